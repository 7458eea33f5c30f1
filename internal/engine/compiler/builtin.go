package compiler

import (
	"slices"
	"unicode/utf8"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
)

// builtin calls one of Starlark's own functions. Any use that is not listed here is refused.
func (r *run) builtin(at syntax.Node, name string, args arguments) value {
	for _, arg := range args.positional {
		r.charge(at, arg.weight())
	}
	given := args.positional
	switch {
	case name == "fail":
		return r.fail(circuit.True)
	case name == "dict" && len(given) <= 1:
		return r.makeDict(at, args)
	case (name == "min" || name == "max") && len(given) > 0 && args.namedOnly("key"):
		return r.extreme(at, name == "max", args)
	case name == "sorted" && len(given) == 1 && args.namedOnly("key", "reverse"):
		return r.sorted(at, args)
	case len(args.named) > 0:
	case name == "print":
		return r.program.none
	case name == "zip":
		return r.zip(at, given, nil)
	case name == "range" && len(given) >= 1 && len(given) <= 3:
		return r.makeRange(at, given)
	case name == "enumerate" && len(given) == 1:
		return r.enumerate(at, given[0], r.numberOf(0))
	case name == "enumerate" && len(given) == 2:
		return r.enumerate(at, given[0], r.integer(given[1]))
	case len(given) == 0 && (name == "set" || name == "list" || name == "tuple" || name == "bool"):
		return r.builtinOfOne(at, name, collection(tupleType, nil))
	case len(given) == 1:
		return r.builtinOfOne(at, name, given[0])
	}
	return r.refuseBuiltin(at, name)
}

func (r *run) refuseBuiltin(at syntax.Node, name string) value {
	rewrite := map[string]string{
		"getattr": "name the field after a dot", "hasattr": "give every operation the field",
		"chr": "compare code points, as in a.char == ord(\"x\")", "float": "use integers",
	}
	return r.refuse(at, "this use of "+name, rewrite[name])
}

// namedOnly reports whether every named argument has one of these names.
func (args arguments) namedOnly(names ...string) bool {
	return !slices.ContainsFunc(args.named, func(k keyword) bool { return !slices.Contains(names, k.name) })
}

func (r *run) builtinOfOne(at syntax.Node, name string, arg value) value {
	switch name {
	case "bool":
		return boolValue(r.truth(arg))
	case "len":
		return r.length(arg)
	case "set":
		return r.toSet(at, arg)
	case "abs":
		n := r.integer(arg)
		size := r.chooseNumber(r.Less(n.signal, r.Const(0)), r.scale(n, -1), n)
		size.span = size.raisedTo(span{})
		return intValue(size)
	case "int":
		return r.each(arg, func(d datum) value { return r.toInt(at, d) })
	case "ord":
		return r.each(arg, r.codePoint)
	case "list", "tuple", "reversed", "any", "all":
		return r.eachSequence(at, arg, func(items []value) value { return r.ofSequence(name, items) })
	}
	return r.refuseBuiltin(at, name)
}

func (r *run) ofSequence(name string, items []value) value {
	switch name {
	case "any":
		return boolValue(r.Or(mapEach(items, r.truth)...))
	case "all":
		return boolValue(r.And(mapEach(items, r.truth)...))
	case "tuple":
		return collection(tupleType, items)
	case "reversed":
		items = slices.Clone(items)
		slices.Reverse(items)
	}
	return collection(listType, items)
}

func (r *run) length(v value) value {
	return r.each(v, func(d datum) value {
		if text, isText := d.text(); isText {
			return r.intOf(len(text))
		}
		switch d.dataType {
		case tupleType, listType:
			return r.intOf(len(d.items))
		case dictType:
			return r.intOf(len(d.items) / 2)
		case rangeType:
			return intValue(r.rangeLength(d))
		case setType:
			return intValue(r.setLength(d.set))
		}
		return r.fail(circuit.True)
	})
}

func (r *run) toInt(at syntax.Node, d datum) value {
	if _, isText := d.text(); isText {
		return r.refuse(at, "int of a string", "write the number")
	} else if d.dataType == boolType {
		return intValue(r.oneIf(d.flag))
	}
	return intValue(r.integer(only(d)))
}

func (r *run) codePoint(d datum) value {
	text, _ := d.text()
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 || size != len(text) {
		return r.fail(circuit.True)
	}
	return r.intOf(int(first))
}

func (r *run) makeDict(at syntax.Node, args arguments) value {
	dict := collection(dictType, nil)
	if len(args.positional) == 1 {
		dict = r.merged(at, dict, args.positional[0])
	}
	for _, k := range args.named {
		dict = r.withEntry(at, dict, constant(starlark.String(k.name)), k.value)
	}
	return dict
}

// zip takes one sequence at a time from remaining, and gathers their elements in columns.
func (r *run) zip(at syntax.Node, remaining []value, columns [][]value) value {
	r.charge(at, 1)
	if len(remaining) > 0 {
		return r.eachSequence(at, remaining[0], func(items []value) value {
			return r.zip(at, remaining[1:], append(slices.Clip(columns), items))
		})
	}
	var rows []value
	for i := 0; len(columns) > 0 && !slices.ContainsFunc(columns, func(c []value) bool { return len(c) == i }); i++ {
		rows = append(rows, collection(tupleType, mapEach(columns, func(c []value) value { return c[i] })))
	}
	return collection(listType, rows)
}

func (r *run) enumerate(at syntax.Node, sequence value, start number) value {
	if !start.few() {
		return r.refuse(at, "enumerate from a number that varies", "add it to each index")
	}
	return r.eachSequence(at, sequence, func(items []value) value {
		pairs := make([]value, len(items))
		for i, item := range items {
			pairs[i] = collection(tupleType, []value{intValue(r.add(start, 1, r.numberOf(i))), item})
		}
		return collection(listType, pairs)
	})
}
