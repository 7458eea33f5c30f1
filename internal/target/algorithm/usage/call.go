package usage

import (
	"go.starlark.net/resolve"
	"go.starlark.net/syntax"
)

// maxVisits ends the expansion of helpers, which could take time exponential in their nesting.
const maxVisits = 100_000

// arguments are the classes of one call's arguments.
type arguments struct {
	positional []*class
	named      map[string]*class
	// spread: some come from *args or **kwargs, so the others' places are unknown.
	spread bool
}

func keyword(arg syntax.Expr) (name string, value syntax.Expr, ok bool) {
	if binary, ok := arg.(*syntax.BinaryExpr); ok && binary.Op == syntax.EQ {
		return binary.X.(*syntax.Ident).Name, binary.Y, true
	}
	return "", nil, false
}

func (in *inference) arguments(call *syntax.CallExpr, s scope) arguments {
	args := arguments{named: map[string]*class{}}
	for _, arg := range call.Args {
		if name, value, ok := keyword(arg); ok {
			args.named[name] = in.expr(value, s)
			continue
		}
		if star, ok := arg.(*syntax.UnaryExpr); ok && (star.Op == syntax.STAR || star.Op == syntax.STARSTAR) {
			args.spread = true
		}
		args.positional = append(args.positional, in.expr(arg, s))
	}
	return args
}

func (in *inference) call(call *syntax.CallExpr, s scope) *class {
	args := in.arguments(call, s)
	if args.spread {
		return in.apply(in.expr(call.Fn, s).mark(open), args)
	}
	switch callee := call.Fn.(type) {
	case *syntax.Ident:
		if isBuiltin(callee) {
			return in.builtin(callee, args, s)
		}
		if callee.Binding.(*resolve.Binding).Scope == resolve.Global {
			return in.apply(in.expand(callee.Name), args)
		}
	case *syntax.DotExpr:
		return in.method(call, callee, args, s)
	}
	return in.apply(in.expr(call.Fn, s), args)
}

func (in *inference) apply(function *class, args arguments) *class {
	for i, arg := range args.positional {
		function.adopt(argument(i), arg)
	}
	for name, arg := range args.named {
		function.adopt(namedArgument(name), arg)
	}
	return in.child(function, result)
}

// expand reads a helper anew for one call, so that less(a.pos, b.pos) and less(a.site, b.site)
// do not make sites and positions one type.
func (in *inference) expand(name string) *class {
	helper, isHelper := in.helpers[name]
	if !isHelper || in.expanding[name] || in.visits > maxVisits {
		return in.global(name)
	}
	in.expanding[name] = true
	defer delete(in.expanding, name)
	return in.function(helper, newScope())
}

func (in *inference) builtin(name *syntax.Ident, args arguments, s scope) *class {
	switch {
	case name.Name == "print" || name.Name == "fail":
		return in.fresh(symbol)
	case name.Name == "dict" && len(args.positional) == 0:
		c := in.fresh(dict)
		for key, value := range args.named {
			c.adopt(entry(key), value)
		}
		return c
	case len(args.named) > 0:
	case name.Name == "set":
		return in.include(in.container(set, in.fresh(0)), args.positional)
	case name.Name == "zip":
		var elements []*class
		for _, arg := range args.positional {
			elements = append(elements, in.iterate(arg))
		}
		return in.container(sequence, in.tuple(elements))
	case (name.Name == "min" || name.Name == "max") && len(args.positional) > 1:
		for _, arg := range args.positional {
			unify(args.positional[0], arg)
		}
		return args.positional[0].mark(ordered)
	case len(args.positional) == 1:
		if c := in.unary(name.Name, args.positional[0]); c != nil {
			return c
		}
	}
	return in.apply(in.variable(name, s), args)
}

// unary returns nil for a built-in that has no rule.
func (in *inference) unary(name string, arg *class) *class {
	switch name {
	case "len":
		return in.fresh(number)
	case "bool":
		arg.mark(tested)
		return in.fresh(symbol)
	case "any", "all":
		in.iterate(arg).mark(tested)
		return in.fresh(symbol)
	case "min", "max":
		return in.iterate(arg).mark(ordered)
	case "sorted":
		return in.container(sequence, in.iterate(arg).mark(ordered))
	case "list", "tuple", "reversed":
		return in.container(sequence, in.iterate(arg))
	case "enumerate":
		return in.container(sequence, in.tuple([]*class{in.fresh(number), in.iterate(arg)}))
	}
	return nil
}

// include gives a set's elements the type of those of the others.
func (in *inference) include(c *class, others []*class) *class {
	for _, other := range others {
		unify(in.element(c), in.element(other.mark(searched)))
	}
	return c
}

func (in *inference) method(call *syntax.CallExpr, dot *syntax.DotExpr, args arguments, s scope) *class {
	receiver := in.expr(dot.X, s)
	name := dot.Name.Name
	switch {
	case name == "replace":
		for field, value := range args.named {
			if field == "pos" || field == "len" {
				value.mark(open)
			} else {
				in.extra.adopt(entry(field), value)
			}
		}
		for _, arg := range args.positional {
			arg.mark(open) // strings have a replace too
		}
		return in.fresh(symbol)
	case in.replaced[name] || len(args.named) > 0:
		// It may be a function that replace has just put in a field.
	case name == "get" && len(args.positional) > 0:
		value := in.lookUp(receiver, call.Args[0], args.positional[0]).mark(symbol)
		for _, fallback := range args.positional[1:] {
			unify(value, fallback)
		}
		return value
	default:
		if c := in.containerMethod(receiver, name, args.positional); c != nil {
			return c
		}
	}
	return in.apply(in.attribute(receiver, name), args)
}

// containerMethod returns nil for a method that has no rule.
func (in *inference) containerMethod(receiver *class, name string, args []*class) *class {
	switch name {
	case "union", "intersection", "difference", "symmetric_difference":
		return in.include(receiver, args)
	case "issubset", "issuperset":
		in.include(receiver, args)
		return in.fresh(symbol)
	case "add", "discard", "append", "remove":
		for _, arg := range args {
			unify(in.element(receiver), arg)
		}
		return in.fresh(symbol)
	case "extend":
		for _, arg := range args {
			unify(in.element(receiver), in.iterate(arg))
		}
		return in.fresh(symbol)
	}
	return nil
}
