package encode

import (
	"slices"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/model"
)

// A list is a stringwise form: slots that run in order, each holding a part or none. A delete that
// has crossed one insert has two slots, and the second is filled only if the insert cut it in two.
//
// All parts of a list have one constant kind. The rules for lists recurse on both arguments, so with
// unknown kinds, each side would seem able to split the other without end. With the kinds fixed, an
// insert stays one slot long.
type list []*part

// Limits on one transformation of lists. The first is below the interpreter's, so that a circuit
// within it never stands for a run that the interpreter would give up.
const (
	maxListCalls = 4000
	maxSlots     = 128
)

// against transforms a list against y, and returns the signal for a mistake on the way.
func (b *builder) against(parts list, y *operation) (list, circuit.Lit) {
	if len(parts) == 0 {
		return nil, circuit.False
	}
	t := listTransformer{builder: b}
	afterInsert, insertBreaks := t.lists(parts, y.inserts)
	afterDelete, deleteBreaks := t.lists(parts, y.deletes)
	chosen := make(list, max(len(afterInsert), len(afterDelete)))
	for i := range chosen {
		absent := *parts[0]
		absent.Nop = circuit.True
		slot := func(l list) *part {
			if i < len(l) {
				return l[i]
			}
			return &absent
		}
		chosen[i] = b.ChooseOp(y.Insert, slot(afterInsert), slot(afterDelete))
	}
	return chosen, b.If(y.Insert, insertBreaks, deleteBreaks)
}

// A listTransformer performs one transformation of lists, and counts its calls.
type listTransformer struct {
	*builder
	calls int
	// met lists the pairs of parts that were transformed, with that of the first list first.
	met [][2]*part
	// swapped: the recursion is now transforming the second list against the first.
	swapped bool
}

// lists follows the interpreter's rules, which an empty slot passes through without effect:
//
//	T([a, …A], B) = T(a, B) + T(A, T(B, a))
//	T(a, [b, …B]) = T(T(a, b), B)
func (t *listTransformer) lists(a, b list) (result list, broken circuit.Lit) {
	switch {
	case len(a) == 0 || len(b) == 0 || t.Err() != nil:
		return a, circuit.False
	case t.calls > maxListCalls || len(a) > maxSlots:
		t.err = &model.Incomplete{Reason: "transform can split an operation into more parts than the SAT engine takes"}
		return a, circuit.False
	case len(a) == 1:
		first, firstBreaks := t.parts(a[0], b[0])
		result, broken = t.lists(first, b[1:])
		return result, t.Or(firstBreaks, broken)
	}
	head, headBreaks := t.lists(a[:1], b)
	t.swapped = !t.swapped
	moved, movingBreaks := t.lists(b, a[:1])
	t.swapped = !t.swapped
	tail, tailBreaks := t.lists(a[1:], moved)
	// The interpreter moves B only if a part is left to transform against it.
	movingBreaks = t.And(movingBreaks, t.anyPresent(a[1:]))
	return slices.Concat(head, tail), t.Or(headBreaks, movingBreaks, tailBreaks)
}

// parts transforms one part against another.
func (t *listTransformer) parts(a, b *part) (result list, broken circuit.Lit) {
	t.calls++
	if t.swapped {
		t.met = append(t.met, [2]*part{b, a})
	} else {
		t.met = append(t.met, [2]*part{a, b})
	}
	slots := t.Split(a, b)
	// Where two parts can split each other, as two deletes may, only arithmetic ends the recursion:
	// each cannot lie strictly inside the other. So the solver must say that a new slot is needed.
	oneSided := a.Insert == circuit.False && b.Insert == circuit.True
	for i, slot := range slots {
		if i == 0 || oneSided || t.query.Possible(slot.Nop.Not()) {
			result = append(result, t.unbroken(slot))
		}
	}
	return result, slots[0].Broken
}

// unbroken clears a part's own signal, for in a list the operation keeps track of mistakes.
func (b *builder) unbroken(p *part) *part {
	cleared := *p
	cleared.Broken = circuit.False
	return b.Intern(cleared)
}

func (b *builder) anyPresent(l list) circuit.Lit {
	return b.Or(mapEach(l, func(p *part) circuit.Lit { return p.Nop.Not() })...)
}

// ranks returns how many parts are present before each slot, and last how many in all.
func (b *builder) ranks(l list) []circuit.Int {
	ranks := []circuit.Int{b.Const(0)}
	for i, p := range l {
		ranks = append(ranks, b.Compact(b.Choose(p.Nop, ranks[i], b.Plus(ranks[i], 1))))
	}
	return ranks
}

// listsDiffer compares the parts that are present, in whichever slots they stand.
func (b *builder) listsDiffer(x, y list) circuit.Lit {
	if slices.Equal(x, y) {
		return circuit.False
	}
	xRanks := b.ranks(x)
	yRanks := b.ranks(y)
	ways := []circuit.Lit{b.Equal(xRanks[len(x)], yRanks[len(y)]).Not()}
	for i, p := range x {
		for j, q := range y {
			counterparts := b.And(p.Nop.Not(), q.Nop.Not(), b.Equal(xRanks[i], yRanks[j]))
			for field := 0; field < b.Builder.FieldCount() && counterparts != circuit.False; field++ {
				ways = append(ways, b.And(counterparts, b.Builder.Differs(p, q, field)))
			}
		}
	}
	return b.Or(ways...)
}
