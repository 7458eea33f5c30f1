package sat

import (
	"context"
	"errors"
	"iter"
	"slices"

	"otcheck/decode"
	"otcheck/encode"
	"otcheck/internal/engine/circuit"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/question"
	"otcheck/internal/replay"
	"otcheck/internal/scenario"
	"otcheck/internal/trace"
)

// How far confirm goes before it leaves a suspect to the whole query.
const (
	mostPatternsTried  = 8
	mostTraceSetsTried = 500
)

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
	goal := problem.Fails
	for try := range mostPatternsTried {
		m, err := decode.Shortest(ctx, problem, goal)
		if errors.Is(err, encode.ErrInexact) {
			break
		} else if m == nil || err != nil {
			return outcome, try == 0 && err == nil, err
		}
		length := m.Int(problem.Length)
		if found := t.replayAll(ctx, s, problem, m); found != nil {
			return work.Outcome{Found: found, Doc: length}, true, nil
		}
		// Two inserts in the wrong order do not show if they have one letter, so try other letters.
		goal = q.And(goal, q.LessEq(problem.Length, q.Const(length)), samePattern(problem, m).Not())
	}
	return outcome, false, ctx.Err()
}

// samePattern returns the signal for: the operations have the kinds that they have in m, and just
// the same ones share a letter.
func samePattern(problem *encode.Problem, m *circuit.Model) circuit.Lit {
	q := problem.Query
	var same []circuit.Lit
	for op, s := range problem.Signatures {
		same = append(same, q.Xor(s.Insert, circuit.Bool(m.Bool(s.Insert))).Not())
		for _, earlier := range problem.Signatures[:op] {
			shared := circuit.Bool(m.Int(s.Char) == m.Int(earlier.Char))
			same = append(same, q.Xor(q.Equal(s.Char, earlier.Char), shared).Not())
		}
	}
	return q.And(same...)
}

// replayAll returns a scenario of the suspect with m's signatures that fails, or nil if it sees none.
func (t *task) replayAll(ctx context.Context, s suspect, problem *encode.Problem, m *circuit.Model) *scenario.Scenario {
	tried := 0
	for histories := range traceSets(s) {
		candidate := decode.OnTraceSet(problem, m, histories, s.order)
		run, err := replay.Judge(ctx, t.system, candidate)
		// The search replays a mistake in the file again, and raises it in rank order.
		if model.Is[*model.Fault](err) || err == nil && run.Failure != "" {
			return candidate
		}
		if tried++; tried == mostTraceSetsTried || ctx.Err() != nil {
			break
		}
	}
	return nil
}

// placeLeads returns a plan in which every site makes its operations, and the forms in it that meet
// as in a lead.
func (t *task) placeLeads(s suspect) (plan *trace.Plan, meetings [][]int) {
	rules := t.layout.Control()
	plan = rules.PlanNear(s.family, s.order)
	if s.leads != nil {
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
