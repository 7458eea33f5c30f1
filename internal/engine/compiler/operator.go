package compiler

import (
	"slices"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
)

// binary applies any binary operator but and and or.
func (r *run) binary(at syntax.Node, operator syntax.Token, x, y value) value {
	r.charge(at, x.weight()+y.weight())
	switch operator {
	case syntax.EQL, syntax.NEQ:
		return boolValue(r.Xor(r.compareEqual(at, x, y), circuit.Bool(operator == syntax.NEQ)))
	case syntax.LT, syntax.LE:
		return boolValue(r.less(at, x, y, operator == syntax.LE))
	case syntax.GT, syntax.GE:
		return boolValue(r.less(at, y, x, operator == syntax.GE))
	case syntax.IN, syntax.NOT_IN:
		return boolValue(r.Xor(r.isIn(at, x, y), circuit.Bool(operator == syntax.NOT_IN)))
	}
	return r.bounded(at, r.eachPair(x, y, func(x, y datum) value { return r.arithmetic(at, operator, x, y) }))
}

func (r *run) arithmetic(at syntax.Node, operator syntax.Token, x, y datum) value {
	both := func(t dataType) bool { return x.dataType == t && y.dataType == t }
	switch {
	case both(intType):
		return r.integerOperator(at, operator, x.number, y.number)
	case both(setType) && isSetOperator(operator):
		return setValue(r.combineSets(operator, x.set, y.set))
	case operator == syntax.PLUS && (both(tupleType) || both(listType)):
		return collection(x.dataType, slices.Concat(x.items, y.items))
	case operator == syntax.PIPE && both(dictType):
		return r.merged(at, collection(dictType, x.items), only(y))
	case operator == syntax.STAR && x.isSequence() && y.dataType == intType:
		return r.repeat(at, x, y.number)
	case operator == syntax.STAR && y.isSequence() && x.dataType == intType:
		return r.repeat(at, y, x.number)
	}
	return r.otherOperator(at, operator, x, y)
}

func isSetOperator(operator syntax.Token) bool {
	return slices.Contains([]syntax.Token{syntax.PIPE, syntax.AMP, syntax.MINUS, syntax.CIRCUMFLEX}, operator)
}

func (r *run) repeat(at syntax.Node, sequence datum, count number) value {
	if !count.few() {
		return r.refuse(at, "a "+sequence.typeName()+" whose size varies", "repeat it a constant number of times")
	}
	r.fail(r.outsideInt32(count))
	return r.cases(count, func(times int) value {
		if times*len(sequence.items) > maxWeight {
			return r.refuse(at, "so large a value", "")
		}
		return collection(sequence.dataType, slices.Repeat(sequence.items, max(0, times)))
	})
}

// otherOperator is for the operands that have no circuit. It asks the real interpreter: for the
// result, if they are constants, and else whether their types make this an error. None + a.pos is
// one, and "%s" % a.pos is not.
func (r *run) otherOperator(at syntax.Node, operator syntax.Token, x, y datum) value {
	left, leftIsConstant := r.lower(only(x))
	right, rightIsConstant := r.lower(only(y))
	// A product could be of any size.
	if leftIsConstant && rightIsConstant && operator != syntax.STAR {
		return r.fold(at, operator, left, right)
	}
	_, err := starlark.Binary(operator, x.sample(), y.sample())
	if err != nil && strings.HasPrefix(err.Error(), "unknown binary op") {
		return r.fail(circuit.True)
	}
	if _, isText := x.text(); isText && operator == syntax.PERCENT {
		return r.refuse(at, "formatting of values that vary", `pass them as arguments, as in print("pos", a.pos)`)
	}
	return r.refuse(at, "the operator "+operator.String()+" on "+x.typeName()+" and "+y.typeName(), "")
}

// fold lets the real interpreter apply an operator to constants.
func (r *run) fold(at syntax.Node, operator syntax.Token, x, y starlark.Value) value {
	result, err := starlark.Binary(operator, x, y)
	if err != nil {
		return r.fail(circuit.True)
	}
	return r.lift(at, result)
}

func (r *run) unary(expr *syntax.UnaryExpr, f *frame) value {
	if expr.Op == syntax.NOT {
		return boolValue(r.condition(expr.X, f).Not())
	}
	operand := r.integer(r.eval(expr.X, f))
	switch expr.Op {
	case syntax.MINUS:
		return intValue(r.scale(operand, -1))
	case syntax.TILDE:
		return intValue(r.add(r.numberOf(-1), -1, operand))
	}
	return intValue(operand)
}

// shortCircuit evaluates the right side of and or or only for the inputs that need it.
func (r *run) shortCircuit(expr *syntax.BinaryExpr, f *frame) value {
	left := r.eval(expr.X, f)
	stopsAt := circuit.Bool(expr.Op == syntax.OR)
	goesOn := r.Xor(r.truth(left), stopsAt)
	if left.is(boolType) {
		left = boolValue(stopsAt)
	}
	if expr.Op == syntax.OR {
		// In "c and n or 1", the False that stands for "not c" is never the result, which is an integer.
		left = slices.DeleteFunc(slices.Clone(left), func(a alternative) bool {
			return a.dataType == boolType && a.flag == circuit.False ||
				a.dataType == constantType && a.constant == starlark.None
		})
	}
	return r.choose(goesOn, r.evalUnder(goesOn, expr.Y, f), left)
}
