package encode

import (
	"context"
	"fmt"
	"strings"

	"otcheck/internal/engine/circuit"
)

// freeIDs is how many operations a property has. Opaque ids are 0, 1 and 2, and spares follow.
const freeIDs = 3

func (b *builder) freeSignature(name string, index int) operation {
	natural := func(field string) circuit.Int { return b.Unknown(name+"."+field, 0, circuit.Unbounded) }
	o := operation{insert: b.Input(name + " is an insert"), pos: natural("pos"), site: natural("site"), id: b.Const(index)}
	o.char = b.Choose(o.insert, natural("char"), b.Const(0))
	if !b.algorithm.source.Traits.IDsOpaque {
		o.id = natural("id")
	}
	return o
}

// spares returns the numbers that free sets may hold.
func (b *builder) spares(count int) []circuit.Int {
	var numbers []circuit.Int
	for i := range count + freeIDs {
		if b.algorithm.source.Traits.IDsOpaque && b.algorithm.source.SetsHoldOnlyIDs() {
			numbers = append(numbers, b.Const(i))
		} else if i < count {
			numbers = append(numbers, b.Unknown(fmt.Sprintf("spare%d", i), -circuit.Unbounded, circuit.Unbounded))
		}
	}
	return numbers
}

// freeOperation may have any value of its class in each extra field, reachable or not.
func (b *builder) freeOperation(name string, index int, spares []circuit.Int) *operation {
	o := b.freeSignature(name, index)
	o.nop, o.broken = circuit.False, circuit.False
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
					d.members = b.union(d.members, []member{{spare, b.Input(fmt.Sprintf("%s has element %d", label, i))}})
				}
			default:
			}
			v = b.choose(b.Input(label+" is a "+c.typeName()), only(d), v)
		}
		o.extra = append(o.extra, v)
	}
	return b.intern(o)
}

// Violation decides TP1, or with three operations TP2, for all values of all fields and documents
// of any length. It returns nil if the property holds, and else describes operations that violate it.
func (a *Algorithm) Violation(ctx context.Context, q *circuit.Query, operations int) ([]string, error) {
	// A set matters only through the elements that its tests find, and those that the file puts in.
	spares := 0
	for {
		trial := a.builder(circuit.New())
		if trial.property(operations, spares); trial.witnesses <= spares {
			break
		}
		spares = trial.witnesses
	}
	b := a.builder(q.Circuit)
	ops, violated := b.property(operations, spares)
	if err := b.err(); err != nil {
		return nil, err
	}
	m, err := q.Solve(ctx, violated)
	if m == nil {
		return nil, err
	}
	described := make([]string, len(ops))
	for i, o := range ops {
		described[i] = b.describe(m, o)
	}
	return described, nil
}

func (b *builder) property(operations, spareCount int) (ops []*operation, violated circuit.Lit) {
	spares, premises := b.spares(spareCount), []circuit.Lit{}
	for i := range operations {
		o := b.freeOperation(string(rune('a'+i)), i, spares)
		for _, other := range ops {
			premises = append(premises, b.fromDifferentSites(o, other))
		}
		ops = append(ops, o)
	}
	if operations == freeIDs {
		return ops, b.And(append(premises, b.violatesTP2(ops[0], ops[1], ops[2]))...)
	}
	x, y := ops[0], ops[1]
	xAfterY, yAfterX := b.transform(x, y), b.transform(y, x)
	violated = b.Or(b.newProbe().violatesTP1(x, y, xAfterY, yAfterX), b.make(*x).broken)
	return ops, b.And(append(premises, violated)...)
}

// fromDifferentSites also says that ids are numbered by site.
func (b *builder) fromDifferentSites(x, y *operation) circuit.Lit {
	lower, higher := b.Less(x.site, y.site), b.Less(y.site, x.site)
	if b.algorithm.source.Traits.IDsOpaque {
		return b.Or(lower, higher)
	}
	return b.Or(b.And(lower, b.Less(x.id, y.id)), b.And(higher, b.Less(y.id, x.id)))
}

func (b *builder) describe(m *circuit.Model, o *operation) string {
	source := b.algorithm.source
	kind := "DEL"
	if m.Bool(o.insert) {
		kind = "INS"
	}
	words := []string{kind, fmt.Sprintf("pos=%d", m.Int(o.pos))}
	for i, number := range []circuit.Int{o.char, o.site, o.id} {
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
			if m.Bool(member.present) {
				elements = append(elements, fmt.Sprint(m.Int(member.number)))
			}
		}
		return "{" + strings.Join(elements, ",") + "}"
	default:
		return d.constant.String()
	}
}
