package compiler

import (
	"fmt"

	"otcheck/internal/engine/circuit"
)

// FreeIDs is how many operations a property has. Opaque ids are 0, 1 and 2, and spares follow.
const FreeIDs = 3

// opaqueIDs reports whether constants can stand for ids. Compile takes none for granted, since what
// folds on those constants need not on others.
func (b *Builder) opaqueIDs() bool { return b.survey == nil && b.program.source.Traits.IDsOpaque }

func (b *Builder) freeSignature(name string, index int) Op {
	unknown := func(field string, low int) circuit.Int { return b.Unknown(name+"."+field, low, circuit.Unbounded) }
	lowest := 0
	if b.survey != nil {
		lowest = -circuit.Unbounded
	}
	o := Op{Insert: b.Input(name + " is an insert"), Pos: unknown("pos", lowest), Site: unknown("site", 0)}
	o.ID = b.Const(index)
	o.Char = b.Choose(o.Insert, unknown("char", 0), b.Const(0))
	o.Len = b.Const(1)
	if b.program.source.Strings {
		o.Len = unknown("len", lowest)
	}
	if !b.opaqueIDs() {
		o.ID = unknown("id", 0)
	}
	return o
}

// Spares returns the numbers that free sets may hold: count unknowns, or if sets hold nothing but
// opaque ids, the free operations' own and count more.
func (b *Builder) Spares(count int) []circuit.Int {
	var numbers []circuit.Int
	if b.opaqueIDs() && b.program.source.SetsHoldOnlyIDs() {
		for id := range FreeIDs + count {
			numbers = append(numbers, b.Const(id))
		}
		return numbers
	}
	for i := range count {
		numbers = append(numbers, b.Unknown(fmt.Sprintf("spare%d", i), -circuit.Unbounded, circuit.Unbounded))
	}
	return numbers
}

// FreeOperation stands for every form of every operation. An extra field that transform can replace
// may have any value of its shape, reachable or not. Any other is as fields(op) made it, at some
// position and length: with {"rank": (op.pos, op.site)}, two sites' ranks are known to differ.
func (b *Builder) FreeOperation(name string, index int, spares []circuit.Int) *Op {
	o := b.freeSignature(name, index)
	o.Nop, o.Broken = circuit.False, circuit.False
	var asMade *Op
	for i, field := range b.program.fields {
		if field.replaced || b.survey != nil {
			o.extra = append(o.extra, b.freeValue(name+"."+field.name, field.shape, spares))
			continue
		}
		if asMade == nil {
			asMade = b.origin(name, o)
		}
		o.extra = append(o.extra, asMade.extra[i])
	}
	return b.Intern(o)
}

// origin returns the operation of which o is a form.
func (b *Builder) origin(name string, o Op) *Op {
	o.Pos = b.Unknown(name+".pos as made", 0, circuit.Unbounded)
	if b.program.source.Strings {
		o.Len = b.Unknown(name+".len as made", 1, circuit.Unbounded)
	}
	return b.Make(o)
}

func (b *Builder) freeValue(label string, of shape, spares []circuit.Int) value {
	var free value
	for i, v := range of {
		applies := circuit.True
		if i > 0 {
			applies = b.Input(label + " is a " + v.typeName())
		}
		free = b.choose(applies, b.freeVariant(label, v, spares), free)
	}
	return free
}

func (b *Builder) freeVariant(label string, v variant, spares []circuit.Int) value {
	switch v.dataType {
	case intType:
		if v.pinned {
			return b.intOf(v.number)
		}
		return intValue(number{signal: b.Unknown(label, -circuit.Unbounded, circuit.Unbounded), span: anySpan()})
	case boolType:
		return boolValue(b.Input(label))
	case setType:
		var s set
		for i, spare := range spares {
			present := b.Input(fmt.Sprintf("%s has element %d", label, i))
			s.members = b.union(s.members, []Member{{Number: spare, Present: present}})
		}
		if b.survey != nil || b.program.countsSets {
			s.unlisted = b.Unknown("further elements of "+label, 0, circuit.Unbounded)
		}
		return setValue(s)
	case tupleType, listType, dictType:
		items := make([]value, len(v.items))
		for i, item := range v.items {
			items[i] = b.freeValue(fmt.Sprintf("%s[%d]", label, i), item, spares)
		}
		return collection(v.dataType, items)
	}
	return only(datum{class: v.class})
}
