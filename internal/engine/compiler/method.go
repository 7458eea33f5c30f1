package compiler

import (
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
)

func hasMethod(c class, name string) bool {
	if c.dataType == opType {
		return name == "replace"
	}
	attributes, hasAny := c.sample().(starlark.HasAttrs)
	return hasAny && slices.Contains(attributes.AttrNames(), name)
}

// method is d.name(args), for the methods that leave d as it is.
func (r *run) method(at syntax.Node, d datum, name string, args arguments) value {
	if d.dataType == opType && name == "replace" {
		return r.replace(at, d, args)
	}
	for _, arg := range args.positional {
		r.charge(at, arg.weight())
	}
	result, known := value(nil), false
	switch {
	case len(args.named) > 0:
	case d.dataType == setType:
		result, known = r.setMethod(at, d.set, name, args.positional)
	case d.dataType == dictType:
		result, known = r.dictMethod(d, name, args.positional)
	case d.dataType == listType && name == "index" && len(args.positional) == 1:
		result, known = r.indexOf(at, d.items, args.positional[0]), true
	}
	switch {
	case known:
		return r.bounded(at, result)
	case !hasMethod(d.class, name):
		return r.fail(circuit.True)
	case d.isMutable() && slices.Contains(mutatingMethods(), name):
		return r.refuseMutation(at, d.class)
	}
	return r.refuse(at, "this use of the "+d.typeName()+" method "+name, "")
}

func mutatingMethods() []string {
	return []string{
		"add", "append", "clear", "discard", "extend", "insert", "pop", "popitem", "remove", "setdefault", "update",
	}
}

func (r *run) setMethod(at syntax.Node, s set, name string, args []value) (result value, known bool) {
	receiver := setValue(s)
	if name == "union" {
		for _, arg := range args {
			receiver = r.binary(at, syntax.PIPE, receiver, r.toSet(at, arg))
		}
		return receiver, true
	} else if len(args) != 1 {
		return nil, false
	}
	var operator syntax.Token
	switch name {
	case "intersection":
		operator = syntax.AMP
	case "difference":
		operator = syntax.MINUS
	case "issubset":
		operator = syntax.LE
	case "issuperset":
		operator = syntax.GE
	case "symmetric_difference":
		return r.toggled(at, receiver, args[0]), true
	default:
		return nil, false
	}
	return r.binary(at, operator, receiver, r.toSet(at, args[0])), true
}

// toggled is s.symmetric_difference(other). The real one takes a list's elements one at a time, so
// that two equal ones cancel.
func (r *run) toggled(at syntax.Node, s, other value) value {
	return r.each(other, func(d datum) value {
		if d.dataType == setType {
			return r.binary(at, syntax.CIRCUMFLEX, s, only(d))
		}
		return r.eachSequence(at, only(d), func(items []value) value {
			result := s
			for _, item := range items {
				result = r.binary(at, syntax.CIRCUMFLEX, result, r.setOf(at, []value{item}))
			}
			return result
		})
	})
}

func (r *run) dictMethod(d datum, name string, args []value) (result value, known bool) {
	if name == "get" && (len(args) == 1 || len(args) == 2) {
		fallback := r.program.none
		if len(args) == 2 {
			fallback = args[1]
		}
		r.fail(r.unhashable(args[0]))
		found, present := r.lookUpKey(d, args[0])
		return r.choose(present, found, fallback), true
	}
	if len(args) > 0 || name != "keys" && name != "values" && name != "items" {
		return nil, false
	}
	var listed []value
	for key, item := range d.entries() {
		switch name {
		case "keys":
			listed = append(listed, key)
		case "values":
			listed = append(listed, item)
		default:
			listed = append(listed, collection(tupleType, []value{key, item}))
		}
	}
	return collection(listType, listed), true
}

func (r *run) indexOf(at syntax.Node, items []value, wanted value) value {
	index, found := r.numberOf(0), circuit.False
	for i, item := range slices.Backward(items) {
		match := r.compareEqual(at, item, wanted)
		index = r.chooseNumber(match, r.numberOf(i), index)
		found = r.Or(found, match)
	}
	r.fail(found.Not())
	return intValue(index)
}

// replace is op.replace(...).
func (r *run) replace(at syntax.Node, d datum, args arguments) value {
	if len(args.positional) > 0 {
		return r.fail(circuit.True)
	}
	changed := *d.op
	for _, k := range args.named {
		r.charge(at, k.value.weight())
		switch i := r.program.fieldIndex(k.name); {
		case k.name == "pos":
			pos := r.integer(k.value)
			r.fail(r.outsideInt32(pos))
			changed.Pos, changed.posSpan = pos.signal, pos.span
		case k.name == "len":
			length := r.integer(k.value)
			fixed := r.Or(changed.Insert, circuit.Bool(!r.program.source.Strings))
			r.fail(r.Or(r.outsideInt32(length), r.And(fixed, r.Equal(length.signal, changed.Len).Not())))
			changed.Len, changed.lenSpan = r.Choose(fixed, changed.Len, length.signal), length.span
		case i >= 0 && i < len(changed.extra):
			r.fail(changed.extra[i].whenMissing())
			changed.extra = slices.Clone(changed.extra)
			changed.extra[i] = k.value
			r.noteReplacement(at, &r.program.fields[i], k.value)
		default:
			r.fail(circuit.True)
		}
	}
	d.op = &changed
	return only(d)
}
