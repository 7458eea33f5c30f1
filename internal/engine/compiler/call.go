package compiler

import (
	"slices"

	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
)

func (r *run) call(call *syntax.CallExpr, f *frame) value {
	if name, isBuiltin := builtinName(call.Fn); isBuiltin {
		switch {
		case name == "fail":
			return r.fail(circuit.True) // however its message is built
		case name == "len" && len(call.Args) == 1 && isPlainArgument(call.Args[0]):
			return r.length(r.peek(call.Args[0], f))
		}
	}
	if method, isMethod := call.Fn.(*syntax.DotExpr); isMethod {
		receiver := r.peek(method.X, f)
		r.charge(call, receiver.weight())
		return r.eachArguments(call, f, func(args arguments) value {
			return r.each(receiver, func(d datum) value { return r.method(call, d, method.Name.Name, args) })
		})
	}
	callee := r.eval(call.Fn, f)
	return r.eachArguments(call, f, func(args arguments) value { return r.callValue(call, callee, args) })
}

// isPlainArgument reports whether arg is none of name = x, *x and **x.
func isPlainArgument(arg syntax.Expr) bool {
	switch arg := arg.(type) {
	case *syntax.BinaryExpr:
		return arg.Op != syntax.EQ
	case *syntax.UnaryExpr:
		return arg.Op != syntax.STAR && arg.Op != syntax.STARSTAR
	}
	return true
}

// eachArguments returns the result of compute for a call's arguments. With *x or **x there may be
// several lists of them.
func (r *run) eachArguments(call *syntax.CallExpr, f *frame, compute func(arguments) value) value {
	var args arguments
	var sequence, dict value
	starred := false
	for _, arg := range call.Args {
		if isPlainArgument(arg) {
			args.positional = append(args.positional, r.eval(arg, f))
		} else if named, isNamed := arg.(*syntax.BinaryExpr); isNamed {
			args.named = append(args.named, keyword{name: named.X.(*syntax.Ident).Name, value: r.eval(named.Y, f)})
		} else {
			if !starred {
				sequence, dict = collection(tupleType, nil), collection(dictType, nil)
				starred = true
			}
			if star := arg.(*syntax.UnaryExpr); star.Op == syntax.STAR {
				sequence = r.eval(star.X, f)
			} else {
				dict = r.eval(star.X, f)
			}
		}
	}
	if !starred {
		return compute(args)
	}
	r.charge(call, sequence.weight()+dict.weight())
	return r.eachSequence(call, sequence, func(items []value) value {
		return r.each(dict, func(d datum) value {
			if d.dataType != dictType {
				return r.fail(circuit.True)
			}
			spread := arguments{positional: slices.Concat(args.positional, items), named: args.named}
			return r.eachKeywords(call, spread, d.items, compute)
		})
	})
}

// eachKeywords adds a dict's keys and values to args.
func (r *run) eachKeywords(at syntax.Node, args arguments, items []value, compute func(arguments) value) value {
	r.charge(at, 1)
	if len(items) == 0 {
		return compute(args)
	}
	return r.each(items[0], func(key datum) value {
		name, isText := key.text()
		if !isText {
			return r.fail(circuit.True)
		} else if _, repeated := args.keyword(name); repeated {
			return r.refuse(at, "an argument that is named twice", "")
		}
		more := args
		more.named = append(slices.Clip(args.named), keyword{name: name, value: items[1]})
		return r.eachKeywords(at, more, items[2:], compute)
	})
}
