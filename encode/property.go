package encode

import (
	"context"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/engine/compiler"
)

// Violation decides TP1, or with three operations TP2, for all values of all fields and documents
// of any length. It returns nil if the property holds, and else describes operations that violate it.
func (a *Algorithm) Violation(ctx context.Context, q *circuit.Query, operations int) ([]string, error) {
	// A set matters only through the elements that its tests find, and those that the file puts in.
	spares := 0
	for {
		trial := a.builder(circuit.New())
		if trial.property(operations, spares); trial.Witnesses <= spares {
			break
		}
		spares = trial.Witnesses
	}
	b := a.builder(q.Circuit)
	ops, violated := b.property(operations, spares)
	if err := b.Err(); err != nil {
		return nil, err
	}
	m, err := q.Solve(ctx, violated)
	if m == nil {
		return nil, err
	}
	described := make([]string, len(ops))
	for i, o := range ops {
		described[i] = b.Describe(m, o)
	}
	return described, nil
}

func (b *builder) property(operations, spareCount int) (ops []*operation, violated circuit.Lit) {
	spares, premises := b.Spares(spareCount), []circuit.Lit{}
	for i := range operations {
		o := b.FreeOperation(string(rune('a'+i)), i, spares)
		for _, other := range ops {
			premises = append(premises, b.fromDifferentSites(o, other))
		}
		ops = append(ops, o)
	}
	if operations == compiler.FreeIDs {
		return ops, b.And(append(premises, b.violatesTP2(ops[0], ops[1], ops[2]))...)
	}
	x, y := ops[0], ops[1]
	xAfterY, yAfterX := b.Transform(x, y), b.Transform(y, x)
	violated = b.Or(b.newProbe().violatesTP1(x, y, xAfterY, yAfterX), b.Make(*x).Broken)
	return ops, b.And(append(premises, violated)...)
}

// fromDifferentSites also says that ids are numbered by site.
func (b *builder) fromDifferentSites(x, y *operation) circuit.Lit {
	lower, higher := b.Less(x.Site, y.Site), b.Less(y.Site, x.Site)
	if b.algorithm.source.Traits.IDsOpaque {
		return b.Or(lower, higher)
	}
	return b.Or(b.And(lower, b.Less(x.ID, y.ID)), b.And(higher, b.Less(y.ID, x.ID)))
}
