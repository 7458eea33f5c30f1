package compiler

import (
	"slices"

	"go.starlark.net/starlark"

	"otcheck/internal/engine/circuit"
)

// A value is a Starlark value that depends on the circuit's inputs: one alternative for each class
// that it can be of. Where none applies, the run has failed and the value does not matter.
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
	opType
)

func (t dataType) typeName() string {
	return [...]string{"constant", "missing value", "int", "bool", "set", "tuple", "list", "dict", "operation"}[t]
}

// A class is what two data must share to become one alternative.
type class struct {
	dataType
	constant starlark.Value
	// size is a sequence's length. For an operation it is 0 for copies of a, and 1 for those of b.
	size int
}

type datum struct {
	class
	number  circuit.Int
	flag    circuit.Lit
	members []Member
	items   []value // of a sequence, or by field index for a dict
	op      *Op
}

// A Member is a number that is in a set where Present holds. A set may list equal numbers.
type Member struct {
	Number  circuit.Int
	Present circuit.Lit
}

func only(d datum) value { return value{{circuit.True, d}} }

func intValue(n circuit.Int) value    { return only(datum{class: class{dataType: intType}, number: n}) }
func boolValue(l circuit.Lit) value   { return only(datum{class: class{dataType: boolType}, flag: l}) }
func setValue(m []Member) value       { return only(datum{class: class{dataType: setType}, members: m}) }
func constant(v starlark.Value) value { return only(datum{class: class{constant: v}}) }
func missing() value                  { return only(datum{class: class{dataType: missingType}}) }

func collection(t dataType, items []value) value {
	return only(datum{class: class{dataType: t, size: len(items)}, items: items})
}

func (v value) find(c class) (alternative, bool) {
	if i := slices.IndexFunc(v, func(a alternative) bool { return a.class == c }); i >= 0 {
		return v[i], true
	}
	return alternative{when: circuit.False}, false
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
	var chosen value
	for _, y := range yes {
		n, both := no.find(y.class)
		if y.when = b.If(cond, y.when, n.when); both {
			y.datum = b.chooseDatum(cond, y.datum, n.datum)
		}
		chosen = append(chosen, y)
	}
	for _, n := range no {
		if _, both := yes.find(n.class); !both {
			chosen = append(chosen, alternative{b.And(cond.Not(), n.when), n.datum})
		}
	}
	return slices.DeleteFunc(chosen, func(a alternative) bool { return a.when == circuit.False })
}

func (b *Builder) chooseDatum(cond circuit.Lit, yes, no datum) datum {
	yes.number, yes.flag = b.Choose(cond, yes.number, no.number), b.If(cond, yes.flag, no.flag)
	yes.members = pointwise(yes.members, no.members, func(y, n circuit.Lit) circuit.Lit { return b.If(cond, y, n) })
	yes.items = b.chooseEach(cond, yes.items, no.items)
	if yes.op != no.op {
		yes.op = b.chooseOp(cond, yes.op, no.op)
	}
	return yes
}

func (b *Builder) chooseEach(cond circuit.Lit, yes, no []value) []value {
	var chosen []value
	for i := range yes {
		chosen = append(chosen, b.choose(cond, yes[i], no[i]))
	}
	return chosen
}

// pointwise combines two sets' entries for the same signal. Members stay sorted by signal.
func pointwise(x, y []Member, combine func(x, y circuit.Lit) circuit.Lit) []Member {
	var members []Member
	for len(x) > 0 || len(y) > 0 {
		var m Member
		switch {
		case len(y) == 0 || len(x) > 0 && x[0].Number < y[0].Number:
			m, x = Member{x[0].Number, combine(x[0].Present, circuit.False)}, x[1:]
		case len(x) == 0 || y[0].Number < x[0].Number:
			m, y = Member{y[0].Number, combine(circuit.False, y[0].Present)}, y[1:]
		default:
			m, x, y = Member{x[0].Number, combine(x[0].Present, y[0].Present)}, x[1:], y[1:]
		}
		if m.Present != circuit.False {
			members = append(members, m)
		}
	}
	return members
}

func (b *Builder) union(x, y []Member) []Member {
	return pointwise(x, y, func(x, y circuit.Lit) circuit.Lit { return b.Or(x, y) })
}

func (b *Builder) Contains(set []Member, number circuit.Int) circuit.Lit {
	var ways []circuit.Lit
	for _, m := range set {
		ways = append(ways, b.And(m.Present, b.Equal(m.Number, number)))
	}
	return b.Or(ways...)
}

// filter keeps the members of x that are in y, or those that are not.
func (b *Builder) filter(x, y []Member, inY bool) []Member {
	var kept []Member
	for _, m := range x {
		if m.Present = b.And(m.Present, b.Xor(b.Contains(y, m.Number), circuit.Bool(!inY))); m.Present != circuit.False {
			kept = append(kept, m)
		}
	}
	return kept
}

func (b *Builder) symmetricDifference(x, y []Member) []Member {
	return b.union(b.filter(x, y, false), b.filter(y, x, false))
}

func (b *Builder) nonEmpty(set []Member) circuit.Lit {
	b.Witnesses++
	var present []circuit.Lit
	for _, m := range set {
		present = append(present, m.Present)
	}
	return b.Or(present...)
}

// where returns the signal for: test holds of the alternative that applies.
func (b *Builder) where(v value, test func(datum) circuit.Lit) circuit.Lit {
	var ways []circuit.Lit
	for _, a := range v {
		ways = append(ways, b.And(a.when, test(a.datum)))
	}
	return b.Or(ways...)
}

func (b *Builder) truth(v value) circuit.Lit {
	return b.where(v, func(d datum) circuit.Lit {
		switch d.dataType {
		case constantType:
			return circuit.Bool(bool(d.constant.Truth()))
		case intType:
			return b.Equal(d.number, b.Const(0)).Not()
		case boolType:
			return d.flag
		case setType:
			return b.nonEmpty(d.members)
		case tupleType, listType:
			return circuit.Bool(d.size > 0)
		case dictType:
			return b.Or(mapEach(d.items, func(item value) circuit.Lit { return b.isMissing(item).Not() })...)
		case opType, missingType:
		}
		return circuit.True
	})
}

func (b *Builder) isMissing(v value) circuit.Lit {
	a, _ := v.find(class{dataType: missingType})
	return a.when
}

// equal is Starlark's ==, for values that hold no operations.
func (b *Builder) equal(x, y value) circuit.Lit {
	return b.where(x, func(d datum) circuit.Lit {
		other, comparable := y.find(d.class)
		if !comparable {
			return circuit.False
		}
		same := []circuit.Lit{other.when, b.Equal(d.number, other.number), b.Xor(d.flag, other.flag).Not()}
		if d.dataType == setType {
			same = append(same, b.nonEmpty(b.symmetricDifference(d.members, other.members)).Not())
		}
		for i, item := range d.items {
			same = append(same, b.equal(item, other.items[i]))
		}
		return b.And(same...)
	})
}

func mapEach[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}
