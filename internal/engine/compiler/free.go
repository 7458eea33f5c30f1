package compiler

import (
	"fmt"
	"strings"

	"otcheck/internal/engine/circuit"
)

// FreeIDs is how many operations a property has. Opaque ids are 0, 1 and 2, and spares follow.
const FreeIDs = 3

func (b *Builder) freeSignature(name string, index int) Op {
	natural := func(field string) circuit.Int { return b.Unknown(name+"."+field, 0, circuit.Unbounded) }
	o := Op{Insert: b.Input(name + " is an insert"), Pos: natural("pos"), Site: natural("site"), ID: b.Const(index)}
	o.Char = b.Choose(o.Insert, natural("char"), b.Const(0))
	o.Len = b.Const(1)
	if b.algorithm.source.Strings {
		o.Len = natural("len")
	}
	if !b.algorithm.source.Traits.IDsOpaque {
		o.ID = natural("id")
	}
	return o
}

// Spares returns the numbers that free sets may hold.
func (b *Builder) Spares(count int) []circuit.Int {
	var numbers []circuit.Int
	for i := range count + FreeIDs {
		if b.algorithm.source.Traits.IDsOpaque && b.algorithm.source.SetsHoldOnlyIDs() {
			numbers = append(numbers, b.Const(i))
		} else if i < count {
			numbers = append(numbers, b.Unknown(fmt.Sprintf("spare%d", i), -circuit.Unbounded, circuit.Unbounded))
		}
	}
	return numbers
}

// FreeOperation may have any value of its class in each extra field, reachable or not.
func (b *Builder) FreeOperation(name string, index int, spares []circuit.Int) *Op {
	o := b.freeSignature(name, index)
	o.Nop, o.Broken = circuit.False, circuit.False
	for _, field := range b.algorithm.fields {
		label := name + "." + field.name
		var v value
		for _, c := range field.classes {
			d := datum{class: c}
			switch c.dataType {
			case intType:
				d.number = b.Unknown(label, -circuit.Unbounded, circuit.Unbounded)
			case boolType:
				d.flag = b.Input(label)
			case setType:
				for i, spare := range spares {
					d.members = b.union(d.members, []Member{{spare, b.Input(fmt.Sprintf("%s has element %d", label, i))}})
				}
			default:
			}
			v = b.choose(b.Input(label+" is a "+c.typeName()), only(d), v)
		}
		o.extra = append(o.extra, v)
	}
	return b.Intern(o)
}

func (b *Builder) Describe(m *circuit.Model, o *Op) string {
	source := b.algorithm.source
	kind := "DEL"
	if m.Bool(o.Insert) {
		kind = "INS"
	}
	words := []string{kind, fmt.Sprintf("pos=%d", m.Int(o.Pos))}
	if source.Strings {
		words = append(words, fmt.Sprintf("len=%d", m.Int(o.Len)))
	}
	for i, number := range []circuit.Int{o.Char, o.Site, o.ID} {
		if name := [...]string{"char", "site", "id"}[i]; source.Reads(name) {
			words = append(words, fmt.Sprintf("%s=%d", name, m.Int(number)))
		}
	}
	for i, v := range o.extra {
		for _, a := range v {
			if m.Bool(a.when) && a.dataType != missingType {
				words = append(words, b.algorithm.fields[i].name+"="+describeDatum(m, a.datum))
			}
		}
	}
	return strings.Join(words, " ")
}

func describeDatum(m *circuit.Model, d datum) string {
	switch d.dataType {
	case intType:
		return fmt.Sprint(m.Int(d.number))
	case boolType:
		return map[bool]string{true: "True", false: "False"}[m.Bool(d.flag)]
	case setType:
		var elements []string
		for _, member := range d.members {
			if m.Bool(member.Present) {
				elements = append(elements, fmt.Sprint(m.Int(member.Number)))
			}
		}
		return "{" + strings.Join(elements, ",") + "}"
	default:
		return d.constant.String()
	}
}
