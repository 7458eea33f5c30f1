package compiler

import (
	"slices"

	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
)

// A dictOrder says whether two dicts with the same entries in another order are equal. They are to
// Starlark's ==, but not as fields of a form, since a later loop can tell them apart.
type dictOrder bool

const (
	anyOrder  dictOrder = false
	sameOrder dictOrder = true
)

// equal is ==, for values that do not both hold operations or ranges.
func (b *Builder) equal(x, y value, order dictOrder) circuit.Lit {
	return b.where(x, func(d datum) circuit.Lit {
		other, sameClass := y.find(d.class)
		if !sameClass {
			return circuit.False
		}
		return b.And(other.when, b.equalData(d, other.datum, order))
	})
}

func (b *Builder) equalData(x, y datum, order dictOrder) circuit.Lit {
	switch x.dataType {
	case intType:
		return b.Equal(x.number.signal, y.number.signal)
	case boolType:
		return b.Xor(x.flag, y.flag).Not()
	case setType:
		if slices.Equal(x.set.members, y.set.members) {
			// Still a test: with too few spares, different sets have the same members.
			return b.nonEmpty(nil).Not()
		}
		return b.nonEmpty(b.symmetricDifference(x.set.members, y.set.members)).Not()
	}
	same := make([]circuit.Lit, 0, len(x.items))
	if x.dataType == dictType && order == anyOrder {
		for key, item := range x.entries() {
			found, present := b.lookUpKey(y, key)
			same = append(same, present, b.equal(item, found, order))
		}
		return b.And(same...)
	}
	for i, item := range x.items {
		same = append(same, b.equal(item, y.items[i], order))
	}
	return b.And(same...)
}

func (r *run) compareEqual(at syntax.Node, x, y value) circuit.Lit {
	switch {
	case x.holds(opType) && y.holds(opType):
		r.refuse(at, "comparisons of whole operations", "compare their fields")
	case x.holds(rangeType) && y.holds(rangeType):
		r.refuse(at, "comparisons of ranges", "compare their ends")
	}
	return r.equal(x, y, anyOrder)
}

// less is < or <=. Values of different types have no order, nor have None, kinds and dicts.
func (r *run) less(at syntax.Node, x, y value, orEqual bool) circuit.Lit {
	if x.is(intType) && y.is(intType) {
		return r.lessNumber(x[0].number, y[0].number, orEqual)
	}
	return r.truth(r.eachPair(x, y, func(x, y datum) value {
		xText, xIsText := x.text()
		yText, yIsText := y.text()
		switch t := x.dataType; {
		case t != y.dataType:
		case t == intType:
			return boolValue(r.lessNumber(x.number, y.number, orEqual))
		case t == boolType:
			return boolValue(r.If(r.Xor(x.flag, y.flag), y.flag, circuit.Bool(orEqual)))
		case t == setType && orEqual:
			return boolValue(r.isSubset(x.set, y.set))
		case t == setType:
			return boolValue(r.And(r.isSubset(x.set, y.set), r.isSubset(y.set, x.set).Not()))
		case x.isSequence():
			return boolValue(r.lexicographic(at, x.items, y.items, orEqual))
		case xIsText && yIsText:
			return boolValue(circuit.Bool(xText < yText || orEqual && xText == yText))
		}
		return r.fail(circuit.True)
	}))
}

func (b *Builder) lessNumber(x, y number, orEqual bool) circuit.Lit {
	if orEqual {
		return b.LessEq(x.signal, y.signal)
	}
	return b.Less(x.signal, y.signal)
}

// lexicographic orders by the first elements that differ. Only those need have an order:
// (None, 1) < (None, 2) holds, and (None, 1) < (0, 2) is an error.
func (r *run) lexicographic(at syntax.Node, x, y []value, orEqual bool) circuit.Lit {
	if len(x) == 0 || len(y) == 0 {
		return circuit.Bool(len(x) < len(y) || orEqual && len(x) == len(y))
	}
	tied := r.compareEqual(at, x[0], y[0])
	byRest, byFirst := circuit.False, circuit.False
	r.under(tied, func() { byRest = r.lexicographic(at, x[1:], y[1:], orEqual) })
	r.under(tied.Not(), func() { byFirst = r.less(at, x[0], y[0], orEqual) })
	return r.If(tied, byRest, byFirst)
}

func (r *run) isIn(at syntax.Node, x, y value) circuit.Lit {
	return r.truth(r.each(y, func(container datum) value {
		switch container.dataType {
		case tupleType, listType:
			matches := mapEach(container.items, func(item value) circuit.Lit { return r.compareEqual(at, x, item) })
			return boolValue(r.Or(matches...))
		case dictType:
			return boolValue(r.Or(r.matchKeys(container, x)...))
		case setType:
			r.fail(r.unhashable(x))
			r.Witnesses++
			element, _ := x.find(class{dataType: intType})
			return boolValue(r.And(element.when, r.Contains(container.set.members, element.number.signal)))
		case rangeType:
			return boolValue(r.inRange(r.integer(x), container))
		}
		return r.each(x, func(element datum) value { return r.otherOperator(at, syntax.IN, element, container) })
	}))
}
