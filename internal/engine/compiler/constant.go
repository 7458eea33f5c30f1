package compiler

import (
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/target/algorithm"
)

// lift turns a constant of the real interpreter into a value.
func (r *run) lift(at syntax.Node, v starlark.Value) value {
	room := maxWeight
	return r.bounded(at, r.liftWithin(at, v, &room))
}

// liftWithin gives up after room elements, and so also on a list that holds itself.
func (r *run) liftWithin(at syntax.Node, v starlark.Value, room *int) value {
	*room--
	if *room < 0 {
		return r.refuse(at, "so large a value", "")
	}
	switch v := v.(type) {
	case starlark.NoneType, algorithm.Kind, *starlark.Function:
		return constant(v)
	case starlark.Bool:
		return boolValue(circuit.Bool(bool(v)))
	case starlark.Int:
		if n, fits := v.Int64(); fits && n < maxConstant && n > -maxConstant {
			return r.intOf(int(n))
		}
		return r.refuse(at, "so large a number", "")
	case starlark.String:
		if len(v) > maxText {
			return r.refuse(at, "so long a string", "")
		}
		return constant(v)
	case *starlark.Builtin:
		// The sandbox wraps some built-ins. Their meaning is that of the original.
		if original := starlark.Universe[v.Name()]; original != nil && v.Receiver() == nil {
			return constant(original)
		}
		return r.refuse(at, "a method that is not called", "wrap it in a lambda")
	case starlark.Tuple:
		return collection(tupleType, r.liftItems(at, v, room))
	case *starlark.List:
		return collection(listType, r.liftItems(at, v, room))
	case *starlark.Dict:
		return collection(dictType, r.liftItems(at, v, room))
	case *starlark.Set:
		return r.setOf(at, r.liftItems(at, v, room))
	case starlark.Float:
		return r.refuse(at, "floats", "use integers")
	case starlark.Indexable:
		if v.Type() == "range" {
			return r.liftRange(at, v)
		}
	}
	return r.refuse(at, "a value of type "+v.Type(), "")
}

func (r *run) liftItems(at syntax.Node, v starlark.Iterable, room *int) []value {
	var items []value
	for element := range starlark.Elements(v) {
		items = append(items, r.liftWithin(at, element, room))
		if dict, isDict := v.(*starlark.Dict); isDict {
			item, _, _ := dict.Get(element) // the key is in it
			items = append(items, r.liftWithin(at, item, room))
		}
		if *room < 0 {
			break
		}
	}
	return items
}

func (r *run) liftRange(at syntax.Node, v starlark.Indexable) value {
	start, step := r.numberOf(0), r.numberOf(1)
	if v.Len() > 0 {
		start = r.integer(r.lift(at, v.Index(0)))
	}
	if v.Len() > 1 {
		step = r.add(r.integer(r.lift(at, v.Index(1))), -1, start)
	}
	if r.stopped {
		return nil
	}
	return only(rangeDatum(start, r.add(start, v.Len(), step), int(step.low)))
}

// lower is the inverse of lift, for constant numbers, strings, None and kinds, and tuples of them.
// It goes by spans, so that what is a constant in one query is one in all.
func (r *run) lower(v value) (starlark.Value, bool) {
	if len(v) != 1 {
		return nil, false
	}
	switch d := v[0]; d.dataType {
	case constantType:
		_, isFunction := d.constant.(starlark.Callable)
		return d.constant, !isFunction
	case boolType:
		return starlark.Bool(d.flag == circuit.True), d.flag == circuit.True || d.flag == circuit.False
	case intType:
		n, isConstant := r.Constant(d.number.signal)
		return starlark.MakeInt(n), isConstant && d.number.low == d.number.high
	case tupleType:
		tuple := make(starlark.Tuple, len(d.items))
		for i, item := range d.items {
			element, isConstant := r.lower(item)
			if !isConstant {
				return nil, false
			}
			tuple[i] = element
		}
		return tuple, true
	}
	return nil, false
}

// sample returns a real value with the operators and methods of c's type. Operations and ranges
// have no arithmetic, like None.
func (c class) sample() starlark.Value {
	switch c.dataType {
	case constantType:
		return c.constant
	case intType:
		return starlark.MakeInt(1)
	case boolType:
		return starlark.True
	case setType:
		return starlark.NewSet(0)
	case tupleType:
		return starlark.Tuple{}
	case listType:
		return starlark.NewList(nil)
	case dictType:
		return starlark.NewDict(0)
	}
	return starlark.None
}
