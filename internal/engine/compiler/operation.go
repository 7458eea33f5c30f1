package compiler

import (
	"encoding/binary"
	"slices"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/target/algorithm"
)

// An Op is a form on the circuit, or with strings one part of a form. Outside a run they are interned,
// so equal signals mean equal pointers. If it is Nop or Broken, the other fields mean nothing.
type Op struct {
	Insert         circuit.Lit
	Char, Site, ID circuit.Int

	// Broken: the algorithm file made a mistake on the way to this form.
	Broken, Nop circuit.Lit
	Pos, Len    circuit.Int
	extra       []value

	// The spans of Pos and Len, where those may be more than ordinary.
	posSpan, lenSpan span
}

func (o *Op) pos() number { return number{signal: o.Pos, span: o.posSpan.join(ordinarySpan())} }
func (o *Op) len() number { return number{signal: o.Len, span: o.lenSpan.join(ordinarySpan())} }

// A Builder adds an algorithm's operations to one query's circuit. It never refuses.
type Builder struct {
	*circuit.Circuit
	program *Program
	// survey is nil except in Compile.
	survey *survey

	operations map[string]*Op
	key        []byte
	split      map[[2]*Op][]*Op
	globals    map[string]value
	// classes numbers the classes for keys.
	classes map[class]int
	// shared counts the unlisted elements that two sets have in common.
	shared      map[[2]circuit.Int]circuit.Int
	countedSets bool

	// Witnesses counts the set elements that could matter: one for each test of a set, and one for each
	// number put into a set. A proof is sound once it has at least as many spares as this.
	Witnesses int
}

// Builder returns a builder for c.
func (p *Program) Builder(c *circuit.Circuit) *Builder {
	return &Builder{
		Circuit:    c,
		program:    p,
		operations: map[string]*Op{},
		split:      map[[2]*Op][]*Op{},
		globals:    map[string]value{},
		classes:    map[class]int{},
		shared:     map[[2]circuit.Int]circuit.Int{},
	}
}

// chooseOp chooses the fields that replace can change, for two copies of one operation.
func (b *Builder) chooseOp(cond circuit.Lit, yes, no *Op) *Op {
	if yes == no || cond == circuit.True {
		return yes
	}
	chosen := *yes
	chosen.Pos = b.Choose(cond, yes.Pos, no.Pos)
	chosen.Len = b.Choose(cond, yes.Len, no.Len)
	chosen.extra = b.chooseEach(cond, yes.extra, no.extra)
	chosen.posSpan = yes.posSpan.join(no.posSpan)
	chosen.lenSpan = yes.lenSpan.join(no.lenSpan)
	return &chosen
}

// ChooseOp returns yes where cond holds, and no elsewhere. They must be copies of one operation.
func (b *Builder) ChooseOp(cond circuit.Lit, yes, no *Op) *Op {
	var chosen Op
	switch {
	case yes.Nop == circuit.True:
		chosen = *no
	case no.Nop == circuit.True:
		chosen = *yes
	default:
		chosen = *b.chooseOp(cond, yes, no)
		chosen.Insert = b.If(cond, yes.Insert, no.Insert)
		chosen.Char = b.Choose(cond, yes.Char, no.Char)
	}
	chosen.Nop = b.If(cond, yes.Nop, no.Nop)
	chosen.Broken = b.If(cond, yes.Broken, no.Broken)
	return b.Intern(chosen)
}

// Intern returns the one pointer for these signals.
func (b *Builder) Intern(o Op) *Op {
	o.Pos = b.Compact(o.Pos)
	o.Len = b.Compact(o.Len)
	members := 0
	o.extra = b.compactEach(o.extra, &members)
	if members > maxFieldMembers {
		o.Broken = circuit.True
	}
	b.key = b.key[:0]
	b.note(int(o.Insert), int(o.Char), int(o.Site), int(o.ID), int(o.Broken), int(o.Nop), int(o.Pos), int(o.Len))
	b.noteEach(o.extra)
	interned := b.operations[string(b.key)]
	if interned == nil {
		interned = new(o)
		b.operations[string(b.key)] = interned
	}
	return interned
}

// compactEach compacts every number in the values, and counts the members of their sets.
func (b *Builder) compactEach(values []value, members *int) []value {
	return mapEach(values, func(v value) value {
		*members += countMembers(v)
		if !v.holds(intType) && !slices.ContainsFunc(v, func(a alternative) bool { return a.size > 0 }) {
			return v
		}
		v = slices.Clone(v)
		for i := range v {
			v[i].number.signal = b.Compact(v[i].number.signal)
			v[i].items = b.compactEach(v[i].items, members)
		}
		return v
	})
}

func countMembers(v value) int {
	count := 0
	for i := range v {
		count += len(v[i].set.members)
	}
	return count
}

func (b *Builder) note(numbers ...int) {
	for _, n := range numbers {
		b.key = binary.AppendVarint(b.key, int64(n))
	}
}

func (b *Builder) noteEach(values []value) {
	for _, v := range values {
		b.note(len(v))
		for _, a := range v {
			id, known := b.classes[a.class]
			if !known {
				id = len(b.classes)
				b.classes[a.class] = id
			}
			b.note(id, int(a.when), int(a.number.signal), int(a.flag), int(a.set.unlisted), len(a.set.members))
			for _, m := range a.set.members {
				b.note(int(m.Number), int(m.Present))
			}
			b.noteEach(a.items)
		}
	}
}

// Make gives a signature its extra fields. Without strings it also sets Len.
func (b *Builder) Make(o Op) *Op {
	source := b.program.source
	o.Nop, o.Broken = circuit.False, circuit.False
	o.extra = nil
	if !source.Strings {
		o.Len = b.Const(1)
	}
	if source.Fields != nil {
		r := b.newRun()
		result := r.callReal(source.Syntax, source.Fields, positional(opValue(new(o), false)))
		o.extra = r.extraFields(result)
		o.Broken = r.failure()
	}
	return b.Intern(o)
}

// extraFields reads what fields(op) returned.
func (r *run) extraFields(result value) []value {
	extra := slices.Repeat([]value{r.program.missing}, len(r.program.fields))
	for _, dict := range result {
		if dict.dataType != dictType {
			r.fail(dict.when)
			continue
		}
		for key, item := range dict.entries() {
			for _, name := range key {
				applies := r.And(dict.when, name.when)
				i := r.fieldNamed(name.class)
				if i < 0 {
					r.fail(applies)
					continue
				} else if i == len(extra) {
					extra = append(extra, r.program.missing)
				}
				extra[i] = r.choose(applies, item, extra[i])
			}
		}
	}
	return extra
}

// fieldNamed returns the index of an extra field, or -1 if the key cannot name one. Compile's first
// run declares them.
func (r *run) fieldNamed(key class) int {
	name, isText := key.text()
	if !isText || name == "replace" || slices.Contains(algorithm.CoreFields(), name) {
		return -1
	}
	if r.survey != nil && r.program.fieldIndex(name) < 0 {
		r.program.fields = append(r.program.fields, extraField{name: name})
	}
	return r.program.fieldIndex(name)
}

// The fields in which two forms of one operation can differ. Extra field i is FirstExtraField + i.
const (
	nopField = iota
	posField
	lenField
	FirstExtraField
)

// FieldCount returns the number of fields in which two forms of one operation can differ.
func (b *Builder) FieldCount() int { return FirstExtraField + len(b.program.fields) }

// Differs returns the signal for: replacing this field of x by y's would change x.
func (b *Builder) Differs(x, y *Op, field int) circuit.Lit {
	switch field {
	case nopField:
		return b.Xor(x.Nop, y.Nop)
	case posField:
		return b.And(x.Nop.Not(), b.Equal(x.Pos, y.Pos).Not())
	case lenField:
		return b.And(x.Nop.Not(), b.Equal(x.Len, y.Len).Not())
	}
	i := field - FirstExtraField
	if !b.program.source.Reads(b.program.fields[i].name) {
		return circuit.False
	}
	return b.And(x.Nop.Not(), b.equal(x.extra[i], y.extra[i], sameOrder).Not())
}

// WithField returns x with one field of y.
func (b *Builder) WithField(x, y *Op, field int) *Op {
	merged := *x
	switch field {
	case nopField:
		merged.Nop = y.Nop
	case posField:
		merged.Pos = y.Pos
	case lenField:
		merged.Len = y.Len
	default:
		merged.extra = slices.Clone(x.extra)
		merged.extra[field-FirstExtraField] = y.extra[field-FirstExtraField]
	}
	return b.Intern(merged)
}
