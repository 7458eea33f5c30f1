package compiler

import (
	"slices"

	"go.starlark.net/resolve"
	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
)

// A run is one call of transform or fields, on all inputs at once.
type run struct {
	*Builder
	// path holds for the inputs on which the real interpreter would be here.
	path circuit.Lit
	// failed holds for those on which it would have stopped with an error.
	failed circuit.Lit
	// stack lists the functions that are running, since recursion is an error.
	stack []*resolve.Function

	work, budget int
	// stopped: the run has given up, and its results mean nothing.
	stopped bool
}

func (b *Builder) newRun() *run {
	r := &run{Builder: b, path: circuit.True, failed: circuit.False, budget: maxWork}
	if b.survey == nil {
		// Compile has bounded the real work. A query's circuit may fold less, and visit dead paths too.
		r.budget *= 10
	}
	return r
}

// failure returns the signal for: the call ended in an error.
func (r *run) failure() circuit.Lit { return r.Or(r.failed, circuit.Bool(r.stopped)) }

// fail marks the inputs that get here, and on which when holds, as run-time errors.
func (r *run) fail(when circuit.Lit) value {
	if when != circuit.False {
		r.failed = r.Or(r.failed, r.And(r.path, when))
	}
	return nil
}

// refuse gives up on the file, which the enumerator can still run. rewrite may say what to do instead.
//
// Only Compile refuses. A query can get here only on a path that Compile showed to be dead, as under
// a.pos < b.pos and b.pos < a.pos, which its own circuit need not see. The path counts as an error,
// so that it cannot pass unnoticed if it is alive after all.
func (r *run) refuse(at syntax.Node, what, rewrite string) value {
	if r.survey == nil {
		return r.fail(circuit.True)
	}
	if !r.stopped {
		start, _ := at.Span()
		r.survey.refusal = r.program.refusal(start.Line, what, rewrite)
		r.stopped = true
	}
	return nil
}

// under runs do for the inputs on which cond holds, if there are any.
func (r *run) under(cond circuit.Lit, do func()) {
	outer := r.path
	if cond != circuit.True {
		r.path = r.And(outer, cond)
	}
	if r.path != circuit.False && !r.stopped {
		do()
	}
	r.path = outer
}

// each returns the result of compute for the alternative of v that applies.
func (r *run) each(v value, compute func(datum) value) value {
	var result value
	for _, a := range slices.Backward(v) {
		r.under(a.when, func() { result = r.choose(a.when, compute(a.datum), result) })
	}
	return result
}

func (r *run) eachPair(x, y value, compute func(x, y datum) value) value {
	return r.each(x, func(x datum) value {
		return r.each(y, func(y datum) value { return compute(x, y) })
	})
}

// present fails where v is missing.
func (r *run) present(v value) value {
	when := v.whenMissing()
	if when == circuit.False {
		return v
	}
	r.fail(when)
	return slices.DeleteFunc(slices.Clone(v), func(a alternative) bool { return a.dataType == missingType })
}
