package compiler

import (
	"encoding/binary"
	"slices"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/target/algorithm"
)

// An Op is a form on the circuit. Outside a run they are interned, so equal signals mean
// equal pointers. If it is nop or broken, the other fields mean nothing.
type Op struct {
	Insert         circuit.Lit
	Char, Site, ID circuit.Int

	// Broken: the algorithm file made a mistake on the way to this form.
	Broken, Nop circuit.Lit
	Pos, Len    circuit.Int
	extra       []value
}

// A Builder adds an algorithm's operations to one query's circuit.
type Builder struct {
	*circuit.Circuit
	algorithm *Program
	refusal   error

	operations  map[string]*Op
	transformed map[[2]*Op]*Op
	split       map[[2]*Op][]*Op
	constants   map[class]int
	// Witnesses counts the set elements that could matter: one for each test and each literal.
	Witnesses int
}

func (a *Program) Builder(c *circuit.Circuit) *Builder {
	return &Builder{Circuit: c, algorithm: a, operations: map[string]*Op{}, transformed: map[[2]*Op]*Op{}, split: map[[2]*Op][]*Op{}, constants: map[class]int{}}
}

// Err reports a refusal, or that the circuit grew too large.
func (b *Builder) Err() error {
	if b.refusal != nil {
		return b.refusal
	}
	return b.Circuit.Err()
}

// chooseOp is for two copies of one operation.
func (b *Builder) chooseOp(cond circuit.Lit, yes, no *Op) *Op {
	chosen := *yes
	chosen.Pos, chosen.extra = b.Choose(cond, yes.Pos, no.Pos), b.chooseEach(cond, yes.extra, no.extra)
	chosen.Len = b.Choose(cond, yes.Len, no.Len)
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
	o.Pos, o.Len, o.extra = b.Compact(o.Pos), b.Compact(o.Len), slices.Clone(o.extra)
	var key []byte
	note := func(numbers ...int) {
		for _, n := range numbers {
			key = binary.AppendVarint(key, int64(n))
		}
	}
	note(int(o.Insert), int(o.Char), int(o.Site), int(o.ID), int(o.Broken), int(o.Nop), int(o.Pos), int(o.Len))
	for i := range o.extra {
		o.extra[i] = slices.Clone(o.extra[i])
		note(len(o.extra[i]))
		for j := range o.extra[i] {
			a := &o.extra[i][j]
			a.number = b.Compact(a.number)
			if _, known := b.constants[a.class]; !known {
				b.constants[a.class] = len(b.constants)
			}
			note(b.constants[a.class], int(a.when), int(a.number), int(a.flag), len(a.members))
			for _, m := range a.members {
				note(int(m.Number), int(m.Present))
			}
		}
	}
	if b.operations[string(key)] == nil {
		b.operations[string(key)] = &o
	}
	return b.operations[string(key)]
}

func opValue(o *Op, second int) value {
	return only(datum{class: class{dataType: opType, size: second}, op: o})
}

func (b *Builder) newRun(path circuit.Lit) *run {
	return &run{Builder: b, path: path, failed: circuit.False}
}

// Make gives a signature its extra fields.
func (b *Builder) Make(o Op) *Op {
	o.Nop, o.Broken = circuit.False, circuit.False
	if !b.algorithm.source.Strings {
		o.Len = b.Const(1)
	}
	o.extra = slices.Repeat([]value{missing()}, len(b.algorithm.fields))
	if fields := b.algorithm.source.Fields; fields != nil {
		r, bare := b.newRun(circuit.True), o
		result := r.callFunction(b.algorithm.source.Syntax, fields, []value{opValue(&bare, 0)}, nil)
		dict, isDict := result.find(class{dataType: dictType, size: len(o.extra)})
		if o.Broken = b.Or(r.failed, dict.when.Not()); isDict {
			o.extra = dict.items
		}
	}
	return b.Intern(o)
}

// Transform returns T(x, y).
func (b *Builder) Transform(x, y *Op) *Op {
	if known := b.transformed[[2]*Op{x, y}]; known != nil {
		return known
	}
	called := b.And(x.Nop.Not(), y.Nop.Not())
	r, result := b.newRun(circuit.True), *x
	returned := r.callFunction(b.algorithm.source.Syntax, b.algorithm.source.Transform, []value{opValue(x, 0), opValue(y, 1)}, nil)
	copied, isCopied := returned.find(class{dataType: opType})
	cancelled, _ := returned.find(class{constant: algorithm.Nop})
	if isCopied {
		result = *b.chooseOp(y.Nop, x, copied.op)
	}
	// Asking for the other alternatives, not for the absence of these two, lets the signal fold away.
	wrong := b.where(returned, func(d datum) circuit.Lit {
		return circuit.Bool(d.class != class{dataType: opType} && d.constant != algorithm.Nop)
	})
	result.Nop = b.Or(x.Nop, b.And(y.Nop.Not(), cancelled.when))
	result.Broken = b.Or(x.Broken, y.Broken, b.And(called, b.Or(r.failed, wrong)))
	b.transformed[[2]*Op{x, y}] = b.Intern(result)
	return b.transformed[[2]*Op{x, y}]
}

// The fields in which two forms of one operation can differ. Extra field i is FirstExtraField + i.
const (
	nopField = iota
	posField
	lenField
	FirstExtraField
)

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
	if !b.algorithm.source.Reads(b.algorithm.fields[i].name) {
		return circuit.False
	}
	return b.And(x.Nop.Not(), b.equal(x.extra[i], y.extra[i]).Not())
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

func (b *Builder) FieldCount() int { return FirstExtraField + len(b.algorithm.fields) }
