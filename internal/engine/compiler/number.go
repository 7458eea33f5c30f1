package compiler

import (
	"math"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
)

// A number is an integer signal, with the span of values that it takes on ordinary documents.
type number struct {
	signal circuit.Int
	span
	// choices lists the values of a choice among a few that lie far apart, such as 1 if c else 1000.
	choices []int
}

// maxCases bounds the values of a number that is used where only a constant will do.
const maxCases = 64

// few reports whether n has so few values that each can be tried.
func (n number) few() bool {
	closed := !n.openLow && !n.openHigh
	return n.choices != nil || closed && n.high-n.low < maxCases && math.Abs(n.low) < circuit.Unbounded
}

// values lists them, in rising order.
func (n number) values() []int {
	if n.choices != nil {
		return n.choices
	}
	var all []int
	for k := int(n.low); k <= int(n.high); k++ {
		all = append(all, k)
	}
	return all
}

func (b *Builder) numberOf(n int) number {
	return number{signal: b.Const(n), span: span{low: float64(n), high: float64(n)}}
}

func (b *Builder) intOf(n int) value { return intValue(b.numberOf(n)) }

func (b *Builder) chooseNumber(cond circuit.Lit, yes, no number) number {
	chosen := number{signal: b.Choose(cond, yes.signal, no.signal), span: yes.join(no.span)}
	if !chosen.few() && yes.few() && no.few() {
		choices := slices.Concat(yes.values(), no.values())
		slices.Sort(choices)
		if choices = slices.Compact(choices); len(choices) <= maxCases {
			chosen.choices = choices
		}
	}
	return chosen
}

// oneIf returns 1 where l holds, and 0 elsewhere.
func (b *Builder) oneIf(l circuit.Lit) number {
	return number{signal: b.Choose(l, b.Const(1), b.Const(0)), span: span{high: 1}}
}

// add returns x + factor*y.
func (b *Builder) add(x number, factor int, y number) number {
	return number{signal: b.Add(x.signal, factor, y.signal), span: x.plus(y.times(factor))}
}

func (b *Builder) scale(x number, factor int) number { return b.add(b.numberOf(0), factor, x) }

// quotient and remainder round down, as Starlark's // and % do: -7 // 2 is -4, and 7 % -2 is -1.
func (b *Builder) quotient(x number, divisor int) number {
	return number{signal: b.Div(x.signal, divisor), span: x.over(divisor)}
}

func (b *Builder) remainder(x number, divisor int) number {
	if x.low == x.high && x.signal == b.Const(int(x.low)) {
		return b.numberOf((int(x.low)%divisor + divisor) % divisor)
	}
	possible := span{low: min(0, float64(divisor+1)), high: max(0, float64(divisor-1))}
	return number{signal: b.Mod(x.signal, divisor), span: possible}
}

// cases returns compute(k) where n is k. n must have few values, as a constant or int(x < y) has.
func (r *run) cases(n number, compute func(k int) value) value {
	if k, isConstant := r.Constant(n.signal); isConstant {
		return compute(k)
	}
	var result value
	covered := circuit.False
	for _, k := range slices.Backward(n.values()) {
		matches := r.Equal(n.signal, r.Const(k))
		covered = r.Or(covered, matches)
		r.under(matches, func() { result = r.choose(matches, compute(k), result) })
	}
	// A free site or set can pass its span. The form must then not pass for sound.
	r.fail(covered.Not())
	return result
}

// integerOperator applies a binary operator to two integers.
func (r *run) integerOperator(at syntax.Node, operator syntax.Token, x, y number) value {
	switch operator {
	case syntax.PLUS:
		return intValue(r.add(x, 1, y))
	case syntax.MINUS:
		return intValue(r.add(x, -1, y))
	case syntax.STAR:
		if x.few() && (!y.few() || len(x.values()) < len(y.values())) {
			x, y = y, x
		}
		if !y.few() {
			return r.refuse(at, "a product of two variables", "make one of them a constant")
		}
		return r.cases(y, func(factor int) value { return intValue(r.scale(x, factor)) })
	case syntax.SLASHSLASH, syntax.PERCENT:
		return r.divide(at, operator, x, y)
	case syntax.SLASH:
		return r.refuse(at, "the operator /, which gives a float", "use //")
	}
	if !x.few() || !y.few() {
		return r.refuse(at, "the operator "+operator.String()+" on integers that vary", "use *, // and %")
	}
	return r.cases(x, func(left int) value {
		return r.cases(y, func(right int) value {
			return r.fold(at, operator, starlark.MakeInt(left), starlark.MakeInt(right))
		})
	})
}

func (r *run) divide(at syntax.Node, operator syntax.Token, x, y number) value {
	if !y.few() {
		return r.refuse(at, "the operator "+operator.String()+" by a variable", "divide by a constant")
	}
	return r.cases(y, func(divisor int) value {
		switch {
		case divisor == 0:
			return r.fail(circuit.True)
		case operator == syntax.PERCENT:
			return intValue(r.remainder(x, divisor))
		}
		return intValue(r.quotient(x, divisor))
	})
}

// integer returns the number that v is, and fails where it is of another type.
func (r *run) integer(v value) number {
	found, _ := v.find(class{dataType: intType})
	if !v.is(intType) {
		r.fail(found.when.Not())
	}
	return found.number
}
