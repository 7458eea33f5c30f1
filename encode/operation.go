package encode

import (
	"encoding/binary"
	"slices"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/target/algorithm"
)

// An operation is a form on the circuit. Outside a run they are interned, so equal signals mean
// equal pointers. If it is nop or broken, the other fields mean nothing.
type operation struct {
	insert         circuit.Lit
	char, site, id circuit.Int

	// broken: the algorithm file made a mistake on the way to this form.
	broken, nop circuit.Lit
	pos         circuit.Int
	extra       []value
}

// A builder adds an algorithm's operations to one query's circuit.
type builder struct {
	*circuit.Circuit
	algorithm *Algorithm
	refusal   error

	operations  map[string]*operation
	transformed map[[2]*operation]*operation
	constants   map[class]int
	// witnesses counts the set elements that could matter: one for each test and each literal.
	witnesses int
}

func (a *Algorithm) builder(c *circuit.Circuit) *builder {
	return &builder{Circuit: c, algorithm: a, operations: map[string]*operation{}, transformed: map[[2]*operation]*operation{}, constants: map[class]int{}}
}

func (b *builder) err() error {
	if b.refusal != nil {
		return b.refusal
	}
	return b.Err()
}

// chooseOp is for two copies of one operation.
func (b *builder) chooseOp(cond circuit.Lit, yes, no *operation) *operation {
	chosen := *yes
	chosen.pos, chosen.extra = b.Choose(cond, yes.pos, no.pos), b.chooseEach(cond, yes.extra, no.extra)
	return &chosen
}

func (b *builder) intern(o operation) *operation {
	o.pos, o.extra = b.Compact(o.pos), slices.Clone(o.extra)
	var key []byte
	note := func(numbers ...int) {
		for _, n := range numbers {
			key = binary.AppendVarint(key, int64(n))
		}
	}
	note(int(o.insert), int(o.char), int(o.site), int(o.id), int(o.broken), int(o.nop), int(o.pos))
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
				note(int(m.number), int(m.present))
			}
		}
	}
	if b.operations[string(key)] == nil {
		b.operations[string(key)] = &o
	}
	return b.operations[string(key)]
}

func opValue(o *operation, second int) value {
	return only(datum{class: class{dataType: opType, size: second}, op: o})
}

func (b *builder) newRun(path circuit.Lit) *run {
	return &run{builder: b, path: path, failed: circuit.False}
}

// make gives a signature its extra fields.
func (b *builder) make(o operation) *operation {
	o.nop, o.broken = circuit.False, circuit.False
	o.extra = slices.Repeat([]value{missing()}, len(b.algorithm.fields))
	if fields := b.algorithm.source.Fields; fields != nil {
		r, bare := b.newRun(circuit.True), o
		result := r.callFunction(b.algorithm.source.Syntax, fields, []value{opValue(&bare, 0)}, nil)
		dict, isDict := result.find(class{dataType: dictType, size: len(o.extra)})
		if o.broken = b.Or(r.failed, dict.when.Not()); isDict {
			o.extra = dict.items
		}
	}
	return b.intern(o)
}

// transform returns T(x, y).
func (b *builder) transform(x, y *operation) *operation {
	if known := b.transformed[[2]*operation{x, y}]; known != nil {
		return known
	}
	called := b.And(x.nop.Not(), y.nop.Not())
	r, result := b.newRun(circuit.True), *x
	returned := r.callFunction(b.algorithm.source.Syntax, b.algorithm.source.Transform, []value{opValue(x, 0), opValue(y, 1)}, nil)
	copied, isCopied := returned.find(class{dataType: opType})
	cancelled, _ := returned.find(class{constant: algorithm.Nop})
	if isCopied {
		result = *b.chooseOp(y.nop, x, copied.op)
	}
	// Asking for the other alternatives, not for the absence of these two, lets the signal fold away.
	wrong := b.where(returned, func(d datum) circuit.Lit {
		return circuit.Bool(d.class != class{dataType: opType} && d.constant != algorithm.Nop)
	})
	result.nop = b.Or(x.nop, b.And(y.nop.Not(), cancelled.when))
	result.broken = b.Or(x.broken, y.broken, b.And(called, b.Or(r.failed, wrong)))
	b.transformed[[2]*operation{x, y}] = b.intern(result)
	return b.transformed[[2]*operation{x, y}]
}

// The fields in which two forms of one operation can differ. Extra field i is firstExtraField + i.
const (
	nopField = iota
	posField
	firstExtraField
)

// differs returns the signal for: replacing this field of x by y's would change x.
func (b *builder) differs(x, y *operation, field int) circuit.Lit {
	switch field {
	case nopField:
		return b.Xor(x.nop, y.nop)
	case posField:
		return b.And(x.nop.Not(), b.Equal(x.pos, y.pos).Not())
	}
	i := field - firstExtraField
	if !b.algorithm.source.Reads(b.algorithm.fields[i].name) {
		return circuit.False
	}
	return b.And(x.nop.Not(), b.equal(x.extra[i], y.extra[i]).Not())
}

// withField returns x with one field of y.
func (b *builder) withField(x, y *operation, field int) *operation {
	merged := *x
	switch field {
	case nopField:
		merged.nop = y.nop
	case posField:
		merged.pos = y.pos
	default:
		merged.extra = slices.Clone(x.extra)
		merged.extra[field-firstExtraField] = y.extra[field-firstExtraField]
	}
	return b.intern(merged)
}

func (b *builder) fieldCount() int { return firstExtraField + len(b.algorithm.fields) }

// violatesTP2 also holds where a transformation breaks.
func (b *builder) violatesTP2(x, y, z *operation) circuit.Lit {
	one := b.transform(b.transform(z, x), b.transform(y, x))
	other := b.transform(b.transform(z, y), b.transform(x, y))
	ways := []circuit.Lit{one.broken, other.broken}
	for field := range b.fieldCount() {
		ways = append(ways, b.differs(one, other, field))
	}
	return b.Or(ways...)
}
