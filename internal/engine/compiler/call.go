package compiler

import (
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
)

// arguments are a call's values. names keeps the order of the named ones.
type arguments struct {
	positional []value
	names      []string
	named      map[string]value
}

func (r *run) call(call *syntax.CallExpr, vars locals) value {
	method, isMethod := call.Fn.(*syntax.DotExpr)
	var callee value
	if isMethod {
		callee = r.eval(method.X, vars)
	} else {
		callee = r.eval(call.Fn, vars)
	}
	if len(callee) == 1 && !isMethod && (callee[0].constant == starlark.Universe["fail"]) {
		return r.fail(circuit.True) // however its message is built
	}
	args := arguments{named: map[string]value{}}
	for _, arg := range call.Args {
		if keyword, ok := arg.(*syntax.BinaryExpr); ok && keyword.Op == syntax.EQ {
			name := keyword.X.(*syntax.Ident).Name
			args.names, args.named[name] = append(args.names, name), r.eval(keyword.Y, vars)
		} else {
			args.positional = append(args.positional, r.eval(arg, vars))
		}
	}
	return r.each(callee, func(d datum) value {
		if isMethod {
			if d.dataType != opType || method.Name.Name != "replace" {
				return r.mismatch(call, "the method "+method.Name.Name, d)
			}
			return r.replace(d, args)
		}
		switch fn := d.constant.(type) {
		case *starlark.Function:
			return r.callFunction(call, fn, args.positional, args.named)
		case *starlark.Builtin:
			if fn == starlark.Universe[fn.Name()] && len(args.names) == 0 {
				return r.builtin(call, fn.Name(), args.positional)
			}
			return r.refuse(call, "this use of "+fn.Name())
		}
		return r.mismatch(call, "a call", d)
	})
}

func (r *run) builtin(at syntax.Node, name string, args []value) value {
	switch {
	case name == "print":
		return constant(starlark.None)
	case name == "set" && len(args) == 0:
		return setValue(nil)
	case (name == "min" || name == "max") && len(args) > 1:
		return r.extreme(at, name == "max", args)
	case len(args) != 1:
		return r.refuse(at, "this use of "+name)
	case name == "bool":
		return boolValue(r.truth(args[0]))
	}
	return r.each(args[0], func(d datum) value {
		isSequence := d.dataType == tupleType || d.dataType == listType
		switch {
		case name == "set" && d.dataType == setType, name == "int" && d.dataType == intType:
			return only(d)
		case name == "set" && isSequence:
			return r.setOf(at, d.items)
		case (name == "min" || name == "max") && isSequence && d.size > 0:
			return r.extreme(at, name == "max", d.items)
		case name == "int" && d.dataType == boolType:
			return intValue(r.Choose(d.flag, r.Const(1), r.Const(0)))
		case name == "abs" && d.dataType == intType:
			return intValue(r.Choose(r.Less(d.number, r.Const(0)), r.Add(r.Const(0), -1, d.number), d.number))
		case d.constant == starlark.None && slices.Contains([]string{"abs", "int", "set", "min", "max"}, name):
			return r.fail(circuit.True)
		}
		return r.refuse(at, name+" of a "+d.typeName())
	})
}

// extreme returns the first of the least or greatest values.
func (r *run) extreme(at syntax.Node, greatest bool, candidates []value) value {
	best := candidates[0]
	for _, candidate := range candidates[1:] {
		low, high := candidate, best
		if greatest {
			low, high = high, low
		}
		best = r.choose(r.less(at, low, high, false), candidate, best)
	}
	return best
}

func (r *run) replace(d datum, args arguments) value {
	if len(args.positional) > 0 {
		return r.fail(circuit.True)
	}
	changed := *d.op
	changed.extra = slices.Clone(changed.extra)
	for _, name := range args.names {
		v := args.named[name]
		if i := r.algorithm.fieldIndex(name); i >= 0 {
			r.fail(r.isMissing(changed.extra[i]))
			changed.extra[i] = v
			continue
		}
		number, _ := v.find(class{dataType: intType})
		switch r.fail(number.when.Not()); name {
		case "pos":
			changed.Pos = number.number
		case "len":
			fixed := r.Or(changed.Insert, circuit.Bool(!r.algorithm.source.Strings))
			r.fail(r.And(fixed, r.Equal(number.number, changed.Len).Not()))
			changed.Len = r.Choose(fixed, changed.Len, number.number)
		default:
			r.fail(circuit.True)
		}
	}
	d.op = &changed
	return only(d)
}
