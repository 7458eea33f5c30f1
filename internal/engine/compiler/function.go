package compiler

import (
	"slices"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
)

// A closure is a function that a run can call.
type closure struct {
	code *resolve.Function
	// A function that the top level made is the real interpreter's. One that the run made has the
	// frame in which it was defined, and its parameters' defaults.
	real     *starlark.Function
	outer    *frame
	defaults map[string]value
}

// A closure is a starlark.Callable only so that it can be a class's constant.

func (c *closure) String() string      { return "<function " + c.Name() + ">" }
func (c *closure) Name() string        { return c.code.Name }
func (*closure) Type() string          { return "function" }
func (*closure) Freeze()               {}
func (*closure) Truth() starlark.Bool  { return true }
func (*closure) Hash() (uint32, error) { return 0, nil }

func (*closure) CallInternal(*starlark.Thread, starlark.Tuple, []starlark.Tuple) (starlark.Value, error) {
	panic("the real interpreter was handed a compiled function")
}

// A frame is one call of a function.
type frame struct {
	*closure
	// vars are the variables, by the resolver's index.
	vars []value
	// captured: an inner function may read vars after the call has returned.
	captured bool
}

// arguments are a call's values.
type arguments struct {
	positional []value
	named      []keyword
}

type keyword struct {
	name  string
	value value
}

func positional(values ...value) arguments { return arguments{positional: values} }

func (args arguments) keyword(name string) (value, bool) {
	for _, k := range args.named {
		if k.name == name {
			return k.value, true
		}
	}
	return nil, false
}

// define evaluates a nested def or a lambda.
func (r *run) define(code *resolve.Function, f *frame) value {
	c := &closure{code: code, outer: f}
	for _, param := range code.Params {
		if optional, hasDefault := param.(*syntax.BinaryExpr); hasDefault {
			if c.defaults == nil {
				c.defaults = map[string]value{}
			}
			c.defaults[optional.X.(*syntax.Ident).Name] = r.eval(optional.Y, f)
		}
	}
	return constant(c)
}

// callValue calls whichever function callee is.
func (r *run) callValue(at syntax.Node, callee value, args arguments) value {
	return r.each(callee, func(d datum) value {
		switch fn := d.constant.(type) {
		case *starlark.Function:
			return r.callReal(at, fn, args)
		case *closure:
			return r.callClosure(at, fn, args)
		case *starlark.Builtin:
			return r.bounded(at, r.builtin(at, fn.Name(), args))
		}
		return r.fail(circuit.True)
	})
}

func (r *run) callReal(at syntax.Node, fn *starlark.Function, args arguments) value {
	code := r.program.functions[placeOf(fn.Position())]
	if code == nil {
		return r.refuse(at, "the function "+fn.Name(), "")
	}
	return r.callClosure(at, &closure{code: code, real: fn}, args)
}

func (r *run) callClosure(at syntax.Node, c *closure, args arguments) value {
	r.charge(at, len(c.code.Locals))
	f := &frame{closure: c, vars: slices.Repeat([]value{r.program.missing}, len(c.code.Locals))}
	if r.stopped || slices.Contains(r.stack, c.code) || !r.bind(at, f, args) {
		return r.fail(circuit.True)
	}
	f.captured = slices.ContainsFunc(c.code.Locals, func(v *resolve.Binding) bool { return v.Scope == resolve.Cell })
	r.stack = append(r.stack, c.code)
	returned := r.block(c.code.Body, f)[returns]
	r.stack = r.stack[:len(r.stack)-1]
	r.land(returned, f)
	return r.choose(returned.taken, returned.result, r.program.none)
}

// bind gives the parameters their values, and reports whether the arguments suit them. The resolver
// puts the named parameters first among the locals, then *args, then **kwargs.
func (r *run) bind(at syntax.Node, f *frame, args arguments) bool {
	code := f.code
	named := 0
	for _, param := range code.Params {
		if _, starred := param.(*syntax.UnaryExpr); !starred {
			named++
		}
	}
	given := copy(f.vars[:named-code.NumKwonlyParams], args.positional)
	next := named
	if code.HasVarargs {
		f.vars[next] = r.bounded(at, collection(tupleType, args.positional[given:]))
		next++
	} else if given < len(args.positional) {
		return false
	}

	var surplus []value
	for _, k := range args.named {
		i := slices.IndexFunc(code.Locals[:named], func(v *resolve.Binding) bool { return v.First.Name == k.name })
		switch {
		case i >= given:
			f.vars[i] = k.value
		case i < 0 && code.HasKwargs:
			surplus = append(surplus, constant(starlark.String(k.name)), k.value)
		default:
			return false
		}
	}
	if code.HasKwargs {
		f.vars[next] = r.bounded(at, collection(dictType, surplus))
	}

	for i := given; i < named; i++ {
		if f.vars[i].is(missingType) {
			f.vars[i] = r.defaultOf(at, f.closure, i)
		}
		if f.vars[i].is(missingType) {
			return false
		}
	}
	return true
}

func (r *run) defaultOf(at syntax.Node, c *closure, param int) value {
	if v, found := c.defaults[c.code.Locals[param].First.Name]; found {
		return v
	}
	if c.real != nil && c.real.ParamDefault(param) != nil {
		return r.lift(at, c.real.ParamDefault(param))
	}
	return r.program.missing
}

// captured reads a variable of an enclosing function, as it is now.
func (r *run) captured(id *syntax.Ident, f *frame) value {
	binding := id.Binding.(*resolve.Binding)
	for binding.Scope == resolve.Free {
		if f.real != nil {
			return r.capturedAtTopLevel(id, f.real)
		}
		binding = f.code.FreeVars[binding.Index]
		f = f.outer
	}
	if r.program.comprehended[binding.First] {
		return r.refuse(id, "a function that reads a comprehension's variable", "pass it as an argument")
	}
	return r.present(f.share(binding.Index))
}

func (r *run) capturedAtTopLevel(id *syntax.Ident, fn *starlark.Function) value {
	for i := range fn.NumFreeVars() {
		if binding, v := fn.FreeVar(i); binding.Name == id.Name && v != nil {
			return r.lift(id, v)
		}
	}
	return r.fail(circuit.True)
}
