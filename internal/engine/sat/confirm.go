package sat

import (
	"context"
	"errors"
	"iter"
	"slices"

	"otcheck/decode"
	"otcheck/encode"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/question"
	"otcheck/internal/replay"
	"otcheck/internal/trace"
)

// mostTraceSetsTried bounds the replays for one set of signatures.
const mostTraceSetsTried = 2000

// confirm looks for the shortest first document on which the leads fail in the suspect, and replays
// those signatures. If a replica then goes wrong, that scenario is the suspect's smallest, for none
// that is smaller meets the leads. If the leads cannot fail at all, the suspect is cleared. Only
// where they fail and the replicas recover is it left unsettled.
func (t *task) confirm(ctx context.Context, s suspect) (outcome work.Outcome, settled bool, err error) {
	plan, meetings := t.placeLeads(s)
	if len(meetings) == 0 {
		return outcome, false, nil
	}
	q, err := t.solvers.newQuery(ctx, func() string {
		return "can a lead fail in this trace family?\n" + describe(s.family)
	})
	if err != nil {
		return outcome, false, err
	}
	defer func() { t.queries += q.Calls }()
	problem, err := t.algorithm.Meetings(ctx, q, t.layout.Bounds, plan, meetings)
	if err != nil {
		return outcome, false, err
	}
	m, err := decode.Shortest(ctx, problem, problem.Fails)
	if errors.Is(err, encode.ErrInexact) {
		return outcome, false, nil
	} else if m == nil || err != nil {
		return outcome, err == nil, err
	}
	tried := 0
	for histories := range traceSets(s) {
		found := decode.OnTraceSet(problem, m, histories, s.order)
		run, err := replay.Judge(ctx, t.system, found)
		// The search replays a mistake in the file again, and raises it in rank order.
		if model.Is[*model.Fault](err) || err == nil && run.Failure != "" {
			return work.Outcome{Found: found, Doc: m.Int(problem.Length)}, true, nil
		}
		if tried++; tried == mostTraceSetsTried || ctx.Err() != nil {
			break
		}
	}
	return outcome, false, ctx.Err()
}

// placeLeads returns a plan in which every site makes its operations, and the forms in it that meet
// as in a lead.
func (t *task) placeLeads(s suspect) (plan *trace.Plan, meetings [][]int) {
	rules := t.layout.Control()
	plan = rules.PlanNear(s.family, s.order)
	if t.layout.Questions == question.Crossings {
		return plan, question.CrossingsIn(plan, s.leads)
	}
	for _, tips := range s.tips {
		context := s.family.Everything()
		for _, tip := range tips {
			context = context.Without(tip)
		}
		meetings = append(meetings, rules.FormsAfter(plan, s.family.Causal(context), tips))
	}
	return plan, meetings
}

// traceSets yields one trace set of the suspect, and then each that differs from it at one site. If
// any two histories end apart, two in one of these do.
func traceSets(s suspect) iter.Seq[[][]int] {
	return func(yield func([][]int) bool) {
		usual := make([][]int, s.family.Sites)
		for site := range usual {
			if s.order != nil {
				usual[site] = s.family.ClientHistory(site, s.order)
			} else {
				usual[site] = s.family.HistoryNear(site, nil)
			}
		}
		if !yield(usual) || s.order != nil {
			return
		}
		for site := range usual {
			for history := range s.family.Histories(site) {
				varied := slices.Clone(usual)
				varied[site] = history
				if !slices.Equal(history, usual[site]) && !yield(varied) {
					return
				}
			}
		}
	}
}
