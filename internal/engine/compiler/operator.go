package compiler

import (
	"slices"

	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
)

func (r *run) binary(at syntax.Node, operator syntax.Token, x, y value) value {
	switch operator {
	case syntax.EQL, syntax.NEQ:
		return boolValue(r.Xor(r.compareEqual(at, x, y), circuit.Bool(operator == syntax.NEQ)))
	case syntax.LT:
		return boolValue(r.less(at, x, y, false))
	case syntax.LE:
		return boolValue(r.less(at, x, y, true))
	case syntax.GT:
		return boolValue(r.less(at, y, x, false))
	case syntax.GE:
		return boolValue(r.less(at, y, x, true))
	case syntax.IN, syntax.NOT_IN:
		return boolValue(r.Xor(r.isIn(at, x, y), circuit.Bool(operator == syntax.NOT_IN)))
	default:
		return r.eachPair(x, y, func(x, y datum) value { return r.arithmetic(at, operator, x, y) })
	}
}

func (r *run) eachPair(x, y value, compute func(x, y datum) value) value {
	return r.each(x, func(x datum) value { return r.each(y, func(y datum) value { return compute(x, y) }) })
}

func (r *run) arithmetic(at syntax.Node, operator syntax.Token, x, y datum) value {
	both := func(t dataType) bool { return x.dataType == t && y.dataType == t }
	switch {
	case both(intType) && operator == syntax.PLUS:
		return intValue(r.Add(x.number, 1, y.number))
	case both(intType) && operator == syntax.MINUS:
		return intValue(r.Add(x.number, -1, y.number))
	case both(intType) && operator == syntax.STAR:
		if factor, ok := r.Constant(x.number); ok {
			return intValue(r.Add(r.Const(0), factor, y.number))
		} else if factor, ok := r.Constant(y.number); ok {
			return intValue(r.Add(r.Const(0), factor, x.number))
		}
		return r.refuse(at, "a product of two variables")
	case both(setType) && operator == syntax.PIPE:
		return setValue(r.union(x.members, y.members))
	case both(setType) && (operator == syntax.AMP || operator == syntax.MINUS):
		return setValue(r.filter(x.members, y.members, operator == syntax.AMP))
	case both(setType) && operator == syntax.CIRCUMFLEX:
		return setValue(r.symmetricDifference(x.members, y.members))
	}
	return r.mismatch(at, "the operator "+operator.String(), x, y)
}

func holdsOperation(v value) bool {
	return slices.ContainsFunc(v, func(a alternative) bool {
		return a.dataType == opType || slices.ContainsFunc(a.items, holdsOperation)
	})
}

func (r *run) compareEqual(at syntax.Node, x, y value) circuit.Lit {
	if holdsOperation(x) && holdsOperation(y) {
		r.refuse(at, "comparisons of whole operations")
	}
	return r.equal(x, y)
}

func (r *run) less(at syntax.Node, x, y value, orEqual bool) circuit.Lit {
	return r.truth(r.eachPair(x, y, func(x, y datum) value {
		switch t := x.dataType; {
		case t != y.dataType:
		case t == intType && orEqual:
			return boolValue(r.LessEq(x.number, y.number))
		case t == intType:
			return boolValue(r.Less(x.number, y.number))
		case t == boolType:
			return boolValue(r.If(r.Xor(x.flag, y.flag), y.flag, circuit.Bool(orEqual)))
		case t == setType:
			strict := r.nonEmpty(r.filter(y.members, x.members, false))
			return boolValue(r.And(r.nonEmpty(r.filter(x.members, y.members, false)).Not(), r.Or(circuit.Bool(orEqual), strict)))
		case t == tupleType || t == listType:
			return boolValue(r.lexicographic(at, x.items, y.items, orEqual))
		}
		return r.mismatch(at, "ordering", x, y)
	}))
}

func (r *run) lexicographic(at syntax.Node, x, y []value, orEqual bool) circuit.Lit {
	if len(x) == 0 || len(y) == 0 {
		return circuit.Bool(len(x) < len(y) || orEqual && len(x) == len(y))
	}
	tied, byRest, byFirst := r.compareEqual(at, x[0], y[0]), circuit.False, circuit.False
	r.under(tied, func() { byRest = r.lexicographic(at, x[1:], y[1:], orEqual) })
	r.under(tied.Not(), func() { byFirst = r.less(at, x[0], y[0], orEqual) })
	return r.If(tied, byRest, byFirst)
}

func (r *run) isIn(at syntax.Node, x, y value) circuit.Lit {
	return r.truth(r.each(y, func(container datum) value {
		if container.dataType == tupleType || container.dataType == listType {
			return boolValue(r.Or(mapEach(container.items, func(item value) circuit.Lit { return r.compareEqual(at, x, item) })...))
		}
		return r.each(x, func(element datum) value {
			if container.dataType != setType || element.dataType != intType {
				if container.dataType == setType {
					return r.refuse(at, "sets of anything but numbers")
				}
				return r.mismatch(at, "in", container)
			}
			r.Witnesses++
			return boolValue(r.Contains(container.members, element.number))
		})
	}))
}
