package compiler

import (
	"slices"

	"go.starlark.net/starlark"

	"otcheck/internal/engine/circuit"
)

// A value is a Starlark value that depends on the circuit's inputs: one alternative for each class
// that it can be of. Where none applies, the run has failed and the value does not matter.
//
// For example, (x if c else None) has two alternatives: the integer x when c, and None when not c.
// (x if c else y) has one, an integer that the circuit chooses. Values are never changed in place.
type value []alternative

type alternative struct {
	when circuit.Lit
	datum
}

type dataType uint8

const (
	constantType dataType = iota // None, a kind, a string or a function
	missingType                  // an unbound variable, or a field that fields(op) left out
	intType
	boolType
	setType
	tupleType
	listType
	dictType
	rangeType
	opType
)

// A class is what two data must share to become one alternative.
type class struct {
	dataType
	// second marks the operation b and its copies.
	second bool
	// size is the number of items.
	size int32
	// constant is the value itself for constantType, and the step for rangeType.
	constant starlark.Value
}

func (c class) typeName() string {
	if c.dataType == constantType {
		return c.constant.Type()
	}
	return [...]string{
		missingType: "missing value", intType: "int", boolType: "bool", setType: "set", tupleType: "tuple",
		listType: "list", dictType: "dict", rangeType: "range", opType: "operation",
	}[c.dataType]
}

func (c class) isSequence() bool { return c.dataType == tupleType || c.dataType == listType }

// text returns the string that c is.
func (c class) text() (string, bool) {
	s, isString := c.constant.(starlark.String)
	return string(s), isString
}

// A datum is a value of one class. The class says which of the other fields counts.
type datum struct {
	class
	number number
	flag   circuit.Lit
	// contents is the weight of the items, and nesting their depth, this level included.
	contents, nesting int16
	// owned: one local variable holds this collection, and nothing else does. See mutation.go.
	owned bool
	set   set
	// items are a sequence's elements; a dict's keys and values in turn; or a range's start and stop.
	items []value
	op    *Op
}

func only(d datum) value { return value{{when: circuit.True, datum: d}} }

func intValue(n number) value         { return only(datum{class: class{dataType: intType}, number: n}) }
func boolValue(l circuit.Lit) value   { return only(datum{class: class{dataType: boolType}, flag: l}) }
func setValue(s set) value            { return only(datum{class: class{dataType: setType}, set: s}) }
func constant(v starlark.Value) value { return only(datum{class: class{constant: v}}) }

func opValue(o *Op, second bool) value {
	return only(datum{class: class{dataType: opType, second: second}, op: o})
}

func collection(t dataType, items []value) value { return only(collectionDatum(t, items)) }

func collectionDatum(t dataType, items []value) datum {
	contents, depth := 0, 0
	for _, item := range items {
		contents += item.weight()
		depth = max(depth, item.depth())
	}
	return datum{
		class: class{dataType: t, size: int32(len(items))}, items: items,
		contents: int16(min(contents, maxWeight)), nesting: int16(min(depth, maxDepth) + 1),
	}
}

// weight counts the elements of all alternatives, at every depth, as far as maxWeight.
func (v value) weight() int {
	total := 0
	for i := range v {
		total += 1 + int(v[i].contents)
		if text, isText := v[i].text(); isText {
			total += len(text) / bytesPerWeight
		} else if v[i].dataType == setType {
			total += setWeight
		}
	}
	return total
}

func (v value) depth() int {
	deepest := 0
	for i := range v {
		deepest = max(deepest, int(v[i].nesting))
	}
	return deepest
}

// find returns the alternative of class c. If there is none, its when is False.
func (v value) find(c class) (alternative, bool) {
	for i := range v {
		if v[i].class == c {
			return v[i], true
		}
	}
	return alternative{when: circuit.False}, false
}

// is reports whether v is of type t on every input.
func (v value) is(t dataType) bool { return len(v) == 1 && v[0].dataType == t }

// holds reports whether v can be or contain a value of type t.
func (v value) holds(t dataType) bool {
	for i := range v {
		if v[i].dataType == t || slices.ContainsFunc(v[i].items, func(item value) bool { return item.holds(t) }) {
			return true
		}
	}
	return false
}

func (v value) whenMissing() circuit.Lit {
	a, _ := v.find(class{dataType: missingType})
	return a.when
}

// choose returns yes where cond holds, and no elsewhere.
func (b *Builder) choose(cond circuit.Lit, yes, no value) value {
	switch {
	case cond == circuit.True || len(no) == 0:
		return yes
	case cond == circuit.False || len(yes) == 0:
		return no
	case &yes[0] == &no[0]:
		return yes
	}
	chosen := make(value, 0, max(len(yes), len(no)))
	for _, y := range yes {
		n, both := no.find(y.class)
		y.when = b.If(cond, y.when, n.when)
		if both {
			y.datum = b.chooseDatum(cond, y.datum, n.datum)
		}
		chosen = append(chosen, y)
	}
	for _, n := range no {
		if _, both := yes.find(n.class); !both {
			n.when = b.And(cond.Not(), n.when)
			chosen = append(chosen, n)
		}
	}
	return slices.DeleteFunc(chosen, func(a alternative) bool { return a.when == circuit.False })
}

// chooseDatum is for two data of one class.
func (b *Builder) chooseDatum(cond circuit.Lit, yes, no datum) datum {
	chosen := yes
	switch yes.dataType {
	case intType:
		chosen.number = b.chooseNumber(cond, yes.number, no.number)
	case boolType:
		chosen.flag = b.If(cond, yes.flag, no.flag)
	case setType:
		chosen.set = b.chooseSet(cond, yes.set, no.set)
	case tupleType, listType, dictType, rangeType:
		chosen = collectionDatum(yes.dataType, b.chooseEach(cond, yes.items, no.items))
		chosen.class = yes.class
	case opType:
		chosen.op = b.chooseOp(cond, yes.op, no.op)
	case constantType, missingType:
	}
	chosen.owned = yes.owned && no.owned
	return chosen
}

func (b *Builder) chooseEach(cond circuit.Lit, yes, no []value) []value {
	if len(yes) == 0 || &yes[0] == &no[0] {
		return yes
	}
	chosen := make([]value, len(yes))
	for i := range yes {
		chosen[i] = b.choose(cond, yes[i], no[i])
	}
	return chosen
}

// where returns the signal for: test holds of the alternative that applies.
func (b *Builder) where(v value, test func(datum) circuit.Lit) circuit.Lit {
	if len(v) == 1 {
		return b.And(v[0].when, test(v[0].datum))
	}
	ways := make([]circuit.Lit, len(v))
	for i, a := range v {
		ways[i] = b.And(a.when, test(a.datum))
	}
	return b.Or(ways...)
}

func (b *Builder) truth(v value) circuit.Lit {
	return b.where(v, func(d datum) circuit.Lit {
		switch d.dataType {
		case constantType:
			return circuit.Bool(bool(d.constant.Truth()))
		case intType:
			return b.Equal(d.number.signal, b.Const(0)).Not()
		case boolType:
			return d.flag
		case setType:
			return b.nonEmpty(d.set.members)
		case tupleType, listType, dictType:
			return circuit.Bool(d.size > 0)
		case rangeType:
			return b.Less(b.Const(0), b.rangeExtent(d).signal)
		case opType, missingType:
		}
		return circuit.True
	})
}

func mapEach[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}
