package encode

import (
	"context"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/property"
)

// A proof is about operations of one part each. It carries over to lists by tiling: the diamond of
// two lists is a grid of diamonds of parts, and the cube of three lists, for TP2, a stack of cubes.
// That takes two more facts, which this file asks the solver for.
//
// Each part that can arise must be among the free ones. So if transform can leave a delete of no
// characters, the free deletes include that.
//
// And the tiling must end, although each tile may split the parts that go on to the next. It does if
// inserts never multiply, and if against a delete, a delete either never splits, or only into parts
// that are not empty and together no longer. Each step of the recursion then has fewer inserts, or
// as many and fewer or shorter deletes.

// partFacts are those two facts.
type partFacts struct {
	shortestDelete int
	listsEnd       bool
}

func (a *Algorithm) freeParts(ctx context.Context, question property.Question) (partFacts, error) {
	facts := partFacts{shortestDelete: 1, listsEnd: true}
	if !a.source.Strings {
		return facts, nil
	}
	var failure error
	can := func(happens func(b *builder, x, y *operation) circuit.Lit) bool {
		goal := func(b *builder, spares []circuit.Int) circuit.Lit {
			ops := b.freeOperations(2, spares, facts.shortestDelete)
			return happens(b, ops[0], ops[1])
		}
		_, m, err := a.solveFree(ctx, scrapQuery(ctx), question, goal)
		if err != nil {
			failure = err
		}
		return m != nil
	}
	if can((*builder).emptiesDelete) {
		facts.shortestDelete = 0
	}
	deletesWearOut := func() bool { return facts.shortestDelete > 0 && !can((*builder).lengthensDelete) }
	facts.listsEnd = !can((*builder).copiesInsert) && (!can((*builder).splitsDelete) || deletesWearOut())
	return facts, failure
}

// emptiesDelete holds where x is a delete, and T(x, y) has a part of no characters.
func (b *builder) emptiesDelete(x, y *operation) circuit.Lit {
	parts, _ := b.against(x.deletes, y)
	empty := mapEach(parts, func(p *part) circuit.Lit { return b.And(p.Nop.Not(), b.Less(p.Len, b.Const(1))) })
	return b.And(x.Insert.Not(), b.Or(empty...))
}

// copiesInsert holds where x is an insert, and T(x, y) has several parts.
func (b *builder) copiesInsert(x, y *operation) circuit.Lit {
	parts, _ := b.against(x.inserts, y)
	return b.And(x.Insert, b.hasSeveral(parts))
}

// splitsDelete holds where both are deletes, and T(x, y) has several parts.
func (b *builder) splitsDelete(x, y *operation) circuit.Lit {
	return b.And(x.Insert.Not(), y.Insert.Not(), b.hasSeveral(b.Split(x.deletes[0], y.deletes[0])))
}

// lengthensDelete holds where both are deletes, and the parts of T(x, y) add up to more than x.
func (b *builder) lengthensDelete(x, y *operation) circuit.Lit {
	total := b.Const(0)
	for _, p := range b.Split(x.deletes[0], y.deletes[0]) {
		total = b.resize(total, p.Len, p.Nop.Not(), circuit.False)
	}
	return b.And(x.Insert.Not(), y.Insert.Not(), b.Less(x.Len, total))
}

func (b *builder) hasSeveral(l list) circuit.Lit { return b.Less(b.Const(1), b.ranks(l)[len(l)]) }
