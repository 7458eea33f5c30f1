package encode

import (
	"context"
	"errors"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/engine/compiler"
	"otcheck/internal/model"
	"otcheck/internal/property"
	"otcheck/solver"
)

// The errors that leave a proof open, although the solver did its work.
var (
	// ErrInexact says that a solution could be neither confirmed nor refuted.
	ErrInexact error = &model.Incomplete{
		Reason: "the algorithm's arithmetic is beyond what the solver's theory decides; " +
			"check with numbers for all bounds and --engine enum",
		OnlyThisUnit: true,
	}
	// ErrMaySplitForEver says that what holds of single parts need not hold of lists.
	ErrMaySplitForEver = errors.New("transform can copy an insert, or lengthen a delete and split it against " +
		"another, so a transformation of lists may never end")
)

// A Claim is TP1 or TP2, with all fields free.
type Claim struct {
	// Operations is 2 for TP1, and 3 for TP2.
	Operations int
	// Question may ask more of TP1's diamond than convergence. The inserts' characters then differ.
	Question property.Question
}

// Violation decides a claim for all values of all fields, and for documents and edits of any length.
// It returns nil if the claim holds, and else describes operations that violate it.
func (a *Algorithm) Violation(ctx context.Context, q *circuit.Query, claim Claim) ([]string, error) {
	free, err := a.freeParts(ctx, claim.Question)
	if err != nil {
		return nil, err
	}
	isTP2 := claim.Operations == compiler.FreeIDs
	if isTP2 && !free.listsEnd {
		return nil, ErrMaySplitForEver // even three single parts lead to a transformation of lists
	}
	// Where deletes split each other, the cube has very many slots. With short edits most stay empty, so
	// a violation among those is found at once.
	if isTP2 && a.splitsBothWays {
		if violation, _ := a.violationAmong(ctx, scrapQuery(ctx), claim, free, 1); violation != nil {
			return violation, nil
		}
	}
	return a.violationAmong(ctx, q, claim, free, circuit.Unbounded)
}

// violationAmong decides a claim for parts of at most so many characters.
func (a *Algorithm) violationAmong(
	ctx context.Context, q *circuit.Query, claim Claim, free partFacts, longest int,
) ([]string, error) {
	var ops []*operation
	b, m, err := a.solveFree(ctx, q, claim.Question, func(b *builder, spares []circuit.Int) circuit.Lit {
		ops = b.freeOperations(claim.Operations, spares, free.shortestDelete)
		for _, o := range ops {
			if longest != circuit.Unbounded {
				b.query.Require(b.LessEq(o.Len, b.Const(longest)))
			}
		}
		if claim.Operations == compiler.FreeIDs {
			return b.violatesTP2(ops[0], ops[1], ops[2])
		}
		x, y := ops[0], ops[1]
		violated := b.newProbe().violatesTP1(x, y, b.Transform(x, y), b.Transform(y, x))
		return b.Or(violated, b.And(b.Less(b.Const(0), x.Len), b.Make(x.Signature).Broken))
	})
	switch {
	case err != nil:
		return nil, err
	case m == nil && !free.listsEnd:
		return nil, ErrMaySplitForEver
	case m == nil:
		return nil, nil
	case !m.Real:
		return nil, ErrInexact
	}
	return mapEach(ops, func(o *operation) string { return b.describe(m, o) }), nil
}

// Where sets need more than manySpares elements, a proof first looks for a violation with fewSpares.
const (
	manySpares = 16
	fewSpares  = 3
)

// A freeGoal builds a goal about free operations, whose sets may hold the spares.
type freeGoal func(b *builder, spares []circuit.Int) circuit.Lit

// solveFree gives the sets as many spare elements as can matter: those that the goal's tests find,
// and those that the file puts in. It builds the goal on scrap circuits to count them.
func (a *Algorithm) solveFree(ctx context.Context, q *circuit.Query, question property.Question, goal freeGoal,
) (*builder, *circuit.Model, error) {
	build := func(q *circuit.Query, spares int) (*builder, circuit.Lit) {
		b := a.builder(q, question)
		b.spelt = b.strings()
		return b, goal(b, b.Spares(spares))
	}
	spares := 0
	for {
		trial, _ := build(scrapQuery(ctx), spares)
		if err := trial.Err(); err != nil {
			return nil, nil, err
		} else if trial.Witnesses <= spares {
			break
		}
		// A violation with few elements is a violation, and far quicker to find than one with many.
		if spares == 0 && trial.Witnesses > manySpares {
			small := scrapQuery(ctx)
			b, violated := build(small, fewSpares)
			if m, err := small.Solve(ctx, violated); b.Err() == nil && err == nil && m != nil && m.Real {
				return b, m, nil
			}
		}
		spares = trial.Witnesses
	}
	b, violated := build(q, spares)
	if err := b.Err(); err != nil {
		return nil, nil, err
	}
	m, err := q.Solve(ctx, violated)
	return b, m, err
}

// scrapQuery is for the small questions that prepare a proof.
func scrapQuery(ctx context.Context) *circuit.Query {
	q := circuit.NewQuery(func(*circuit.Query) solver.Solver { return solver.Embedded() })
	q.StopWith(ctx)
	return q
}

// freeOperations returns operations of one part each, and requires that they could be concurrent.
func (b *builder) freeOperations(count int, spares []circuit.Int, shortestDelete int) []*operation {
	var ops []*operation
	for i := range count {
		o := b.adopt(b.FreeOperation(string(rune('a'+i)), i, spares))
		b.query.Require(b.LessEq(b.Choose(o.Insert, b.Const(1), b.Const(shortestDelete)), o.Len))
		for _, other := range ops {
			b.query.Require(b.fromDifferentSites(o, other))
			if b.keepsCells {
				b.query.Require(b.And(o.Insert, other.Insert, b.Equal(o.Char, other.Char)).Not())
			}
		}
		ops = append(ops, o)
	}
	return ops
}

// fromDifferentSites also says that ids are numbered by site.
func (b *builder) fromDifferentSites(x, y *operation) circuit.Lit {
	lower := b.Less(x.Site, y.Site)
	higher := b.Less(y.Site, x.Site)
	if b.algorithm.source.Traits.IDsOpaque {
		return b.Or(lower, higher)
	}
	return b.Or(b.And(lower, b.Less(x.ID, y.ID)), b.And(higher, b.Less(y.ID, x.ID)))
}

func (b *builder) describe(m *circuit.Model, free *operation) string {
	steps := b.steps(free)
	if m.Bool(free.Insert) {
		return b.Describe(m, steps[0].part)
	}
	return b.Describe(m, steps[len(steps)-1].part)
}
