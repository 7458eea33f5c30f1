package compiler

import (
	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/target/algorithm"
)

// makeRange is range(...). Its ends may vary, and its step may not.
func (r *run) makeRange(at syntax.Node, args []value) value {
	start, step := r.numberOf(0), r.numberOf(1)
	stop := r.integer(args[min(1, len(args)-1)])
	if len(args) > 1 {
		start = r.integer(args[0])
	}
	if len(args) > 2 {
		step = r.integer(args[2])
	}
	stride, isConstant := r.Constant(step.signal)
	switch {
	case !isConstant || step.low != step.high:
		return r.refuse(at, "a range whose step varies", "")
	case max(stride, -stride) > algorithm.MaxElements:
		return r.refuse(at, "a range with so large a step", "")
	case stride == 0:
		return r.fail(circuit.True)
	}
	r.fail(r.Or(r.outside(start, -maxRangeEnd, maxRangeEnd), r.outside(stop, -maxRangeEnd, maxRangeEnd)))
	made := rangeDatum(start, stop, stride)
	if !r.program.searchedRanges[at] {
		longest := algorithm.MaxElements * max(stride, -stride)
		if extent := r.rangeExtent(made); extent.high > float64(longest) {
			r.fail(r.Less(r.Const(longest), extent.signal))
		}
	}
	return only(made)
}

// searchedRanges finds the calls in x in range(...), on whose length the sandbox sets no limit unless
// the file has a variable named range.
func searchedRanges(file *syntax.File) map[syntax.Node]bool {
	calls := map[syntax.Node]bool{}
	shadowed := false
	syntax.Walk(file, func(node syntax.Node) bool {
		switch node := node.(type) {
		case *syntax.Ident:
			binding, isBound := node.Binding.(*resolve.Binding)
			shadowed = shadowed || isBound && binding.First != nil && node.Name == "range"
		case *syntax.BinaryExpr:
			call, isCall := withoutParentheses(node.Y).(*syntax.CallExpr)
			if isCall && (node.Op == syntax.IN || node.Op == syntax.NOT_IN) {
				name, _ := builtinName(call.Fn)
				calls[call] = name == "range"
			}
		}
		return true
	})
	if shadowed {
		return nil
	}
	return calls
}

func withoutParentheses(expr syntax.Expr) syntax.Expr {
	if paren, isParen := expr.(*syntax.ParenExpr); isParen {
		return withoutParentheses(paren.X)
	}
	return expr
}

// A rangeStep is the constant of a range's class.
type rangeStep struct {
	starlark.NoneType
	by int
}

func rangeDatum(start, stop number, step int) datum {
	d := collectionDatum(rangeType, []value{intValue(start), intValue(stop)})
	d.constant = rangeStep{by: step}
	return d
}

func rangeParts(d datum) (start, stop number, step int) {
	return d.items[0][0].number, d.items[1][0].number, d.constant.(rangeStep).by
}

// rangeExtent returns the distance from start to stop, in the direction of the step.
func (b *Builder) rangeExtent(d datum) number {
	start, stop, step := rangeParts(d)
	if step < 0 {
		return b.add(start, -1, stop)
	}
	return b.add(stop, -1, start)
}

// rangeLength returns the number of elements.
func (b *Builder) rangeLength(d datum) number {
	_, _, step := rangeParts(d)
	stride := max(step, -step)
	count := b.rangeExtent(d)
	if stride > 1 {
		count = b.quotient(b.add(count, 1, b.numberOf(stride-1)), stride)
	}
	return number{
		signal: b.Choose(b.Less(count.signal, b.Const(0)), b.Const(0), count.signal),
		span:   count.greater(span{}),
	}
}

func (r *run) eachRange(at syntax.Node, d datum, compute func(items []value) value) value {
	start, _, step := rangeParts(d)
	length := r.rangeLength(d)
	if !length.few() {
		return r.refuse(at, "going through a range whose size varies", "use a constant range with an if inside")
	}
	return r.cases(length, func(count int) value {
		r.charge(at, count)
		if r.stopped {
			return nil
		}
		items := make([]value, count)
		for i := range items {
			items[i] = intValue(r.add(start, 1, r.numberOf(i*step)))
		}
		return compute(items)
	})
}

func (r *run) inRange(n number, d datum) circuit.Lit {
	start, stop, step := rangeParts(d)
	within := r.And(r.LessEq(start.signal, n.signal), r.Less(n.signal, stop.signal))
	if step < 0 {
		within = r.And(r.LessEq(n.signal, start.signal), r.Less(stop.signal, n.signal))
	}
	if stride := max(step, -step); stride > 1 {
		within = r.And(within, r.Equal(r.remainder(r.add(n, -1, start), stride).signal, r.Const(0)))
	}
	// Starlark finds no number beyond 32 bits in any range.
	return r.And(within, r.outsideInt32(n).Not())
}
