package encode

import (
	"context"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/circuit"
	"otcheck/internal/trace"
)

// Meetings returns the problem whether TP1 or TP2 fails where some of a plan's forms meet, in a
// scenario whose operations the sites can make. Each meeting lists two or three forms.
//
// That is less than Family asks, and far quicker, because no final document is looked at. The problem
// has no Endings: whether the replicas really come apart is for replay to say.
func (a *Algorithm) Meetings(
	ctx context.Context, q *circuit.Query, b bounds.Bounds, plan *trace.Plan, meetings [][]int,
) (*Problem, error) {
	b.Ops = plan.Ops()
	s := newSweep(a.newWorld(q, b, plan.Family, numbering{}), plan, Options{NoSweeping: true})
	if err := s.run(ctx); err != nil {
		return nil, err
	}
	p := s.newProbe()
	var ways []circuit.Lit
	for _, meeting := range meetings {
		tips := mapEach(meeting, func(form int) *operation { return s.forms[form] })
		// If a tip is not sound, a smaller meeting has failed, and that one is asked about elsewhere.
		sound := s.And(mapEach(tips, s.isSound)...)
		ways = append(ways, s.And(sound, s.Or(p.violations(tips)...)))
	}
	problem := s.newProblem()
	problem.Fails = s.Or(ways...)
	return problem, s.Err()
}
