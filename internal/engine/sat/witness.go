package sat

import (
	"context"
	"slices"

	"otcheck/encode"
	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/engine/work"
	"otcheck/internal/trace"
)

// How far quickWitness goes before it leaves a family to its whole query.
const (
	longestQuickDocument = 8
	mostQuickLeads       = 6
	// Interchangeable sites have a whole query that is quick on all but the largest families.
	largestQuickSwap = 3
)

// quickWitness spares most failing families their whole query, which grows with n!. It finds the
// shortest length at which a diamond fails, below which the family holds, and tries the two orders
// around such a diamond. A failure there is minimal. Finding none shows nothing.
func (t *task) quickWitness(ctx context.Context) (work.Outcome, error) {
	f := t.unit.Family
	b := t.layout.Bounds
	if !t.byDiamonds() || b.Count || t.filter != nil {
		return work.Outcome{}, nil
	}
	longest := bounds.Length(longestQuickDocument)
	if b.DocLen != bounds.Any {
		longest = min(longest, b.DocLen)
	}
	leads := 0
	for b.DocLen = 0; b.DocLen <= longest && leads == 0; b.DocLen++ {
		for key, d := range t.unproved(ctx, t.allDiamonds(f.Ops()-tipsOfTP1)) {
			holds, err := t.diamondHolds(ctx, b, key, d)
			if err != nil {
				return work.Outcome{}, err
			}
			if holds {
				continue
			}
			leads++
			if leads > mostQuickLeads || !t.promising(d) {
				return work.Outcome{}, nil
			}
			if outcome, err := t.tryAround(ctx, b, d); outcome.Found != nil || err != nil {
				return outcome, err
			}
		}
	}
	return work.Outcome{}, ctx.Err()
}

// promising reports whether the orders around a failing diamond are worth a query of their own.
func (t *task) promising(d trace.Diamond) bool {
	f := t.unit.Family
	if d.Tips == tipsOfTP2 && t.layout.Control().Needs(f.Sites) == control.TP1 {
		return false
	}
	return d.Ops() <= largestQuickSwap || !t.layout.Interchangeable(f)
}

// tryAround keeps the query small by making every operation outside the diamond an insert at 0.
func (t *task) tryAround(ctx context.Context, b bounds.Bounds, d trace.Diamond) (work.Outcome, error) {
	f := t.unit.Family
	about := func() string { return "can the orders around one diamond fail?\n" + describe(f) }
	q, err := t.solvers.newQuery(ctx, about)
	if err != nil {
		return work.Outcome{}, err
	}
	defer func() { t.queries += q.Calls }()
	options := encode.Options{Interchangeable: t.layout.Interchangeable(f), NoSweeping: true}
	problem, err := t.algorithm.Family(ctx, q, b, t.planAround(d), options)
	if err != nil {
		return work.Outcome{}, err
	}
	for op, s := range problem.Signatures {
		if !slices.Contains(d.Origin, op) {
			q.Require(q.And(s.Insert, q.Equal(s.Pos, q.Const(0))))
		}
	}
	return t.find(ctx, problem, problem.Fails)
}

func (t *task) planAround(d trace.Diamond) *trace.Plan {
	f := t.unit.Family
	rules := t.layout.Control()
	if t.layout.Interchangeable(f) {
		return planOfSwap(f, rules, d.Context().Len())
	}
	swapped := slices.Clone(d.Origin)
	tips := swapped[d.Context().Len():]
	slices.Reverse(tips[:min(tipsOfTP1, len(tips))])
	return rules.PlanNear(f, d.Origin, swapped)
}
