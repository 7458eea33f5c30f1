package encode

import (
	"context"
	"math/bits"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/circuit"
	"otcheck/internal/trace"
)

// DiamondHolds reports whether the diamond's property holds for all signatures within b and all
// site numbers, provided that it does for every diamond on a smaller context. Forms and documents
// then depend only on the set executed, so one order stands for all. With symmetry, interchangeable
// operations are taken to be sorted by position.
func (a *Algorithm) DiamondHolds(
	ctx context.Context, q *circuit.Query, b bounds.Bounds, d trace.Diamond, symmetry bool,
) (bool, error) {
	l := lattice{
		world:  a.newWorld(q, b, d.Family, numbering{sites: b.Sites, ids: b.Ops}),
		family: d.Family,
		forms:  map[formKey]*operation{},
	}
	below := d.Context()
	for op, past := range d.Past {
		if !l.blank {
			q.Require(l.canMake(l.document(past), op))
		}
		// Twins are neighbours. Descending positions keep the context's operations from moving.
		sameRole := below.Has(op) || d.Tips > 1 && op == below.Len()+1
		if symmetry && op > 0 && sameRole && d.Twins(op-1, op) {
			q.Require(l.LessEq(l.made[op].Pos, l.made[op-1].Pos))
		}
	}
	var tips []*operation
	for tip := below.Len(); tip < d.Ops(); tip++ {
		tips = append(tips, l.form(tip, below))
	}
	violated := tips[0].Broken
	if len(tips) == 2 {
		x, y := tips[0], tips[1]
		violated = l.newProbe().violatesTP1(x, y, l.Transform(x, y), l.Transform(y, x))
	} else if len(tips) == 3 {
		violated = l.violatesTP2(tips[0], tips[1], tips[2])
	}
	if err := l.Err(); err != nil {
		return false, err
	}
	m, err := q.Solve(ctx, violated)
	return m == nil && err == nil, err
}

type formKey struct {
	op      int
	context trace.Set
}

// A lattice reaches each context by executing its operations in the order of their numbers.
type lattice struct {
	*world
	family trace.Family
	forms  map[formKey]*operation
}

func highest(s trace.Set) int { return bits.Len64(uint64(s)) - 1 }

func (l lattice) form(op int, context trace.Set) *operation {
	if context == l.family.Past[op] {
		return l.made[op]
	}
	key := formKey{op: op, context: context}
	if l.forms[key] == nil {
		last := highest(context &^ l.family.Past[op])
		l.forms[key] = l.Transform(l.form(op, context.Without(last)), l.form(last, context.Without(last)))
	}
	return l.forms[key]
}

func (l lattice) document(context trace.Set) *document {
	if context == 0 {
		return l.first
	}
	before := context.Without(highest(context))
	return l.after(l.document(before), l.form(highest(context), before))
}
