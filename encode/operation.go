package encode

import (
	"slices"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/engine/compiler"
)

// A part is one insert or delete on the circuit. It is absent where its Nop holds.
type part = compiler.Op

// A Signature is an operation as made.
type Signature struct {
	Insert                   circuit.Lit
	Pos, Len, Char, Site, ID circuit.Int
}

// An operation is a form on the circuit.
type operation struct {
	// Signature is what the operation was when it was made. Transforming leaves it alone.
	Signature
	// number tells the operations of one builder apart.
	number int
	// Broken: the algorithm file made a mistake on the way to this form.
	Broken circuit.Lit

	// only is the whole form, in a file without strings.
	only *part
	// With strings, inserts is the form if the operation is an insert, and deletes if it is not.
	inserts, deletes list
}

// Make gives a signature its extra fields.
func (b *builder) Make(s Signature) *operation {
	bare := part{Insert: s.Insert, Pos: s.Pos, Len: s.Len, Char: s.Char, Site: s.Site, ID: s.ID}
	if !b.strings() {
		return b.adopt(b.Builder.Make(bare))
	}
	insert := b.Builder.Make(b.asKind(bare, circuit.True))
	deletion := b.Builder.Make(b.asKind(bare, circuit.False))
	o := b.newForm(s, b.If(s.Insert, insert.Broken, deletion.Broken))
	o.inserts = list{b.unbroken(insert)}
	o.deletes = list{b.unbroken(deletion)}
	return o
}

// adopt returns the operation as made that consists of one part, whose fields are set already.
func (b *builder) adopt(p *part) *operation {
	o := b.newForm(Signature{Insert: p.Insert, Pos: p.Pos, Len: p.Len, Char: p.Char, Site: p.Site, ID: p.ID}, p.Broken)
	if b.strings() {
		o.inserts = list{b.Intern(b.asKind(*p, circuit.True))}
		o.deletes = list{b.Intern(b.asKind(*p, circuit.False))}
	} else {
		o.only = p
		b.single[p] = o
	}
	return o
}

func (b *builder) newForm(s Signature, broken circuit.Lit) *operation {
	b.numbered++
	return &operation{Signature: s, number: b.numbered, Broken: broken}
}

func (b *builder) asKind(p part, insert circuit.Lit) part {
	p.Insert = insert
	p.Char = b.Choose(insert, p.Char, b.Const(0))
	return p
}

// withOnly returns the form of o that is this part. Equal parts give equal pointers.
func (b *builder) withOnly(o *operation, p *part) *operation {
	if b.single[p] == nil {
		b.single[p] = &operation{Signature: o.Signature, number: o.number, Broken: p.Broken, only: p}
	}
	return b.single[p]
}

// Transform returns T(x, y).
func (b *builder) Transform(x, y *operation) *operation {
	if !b.strings() {
		return b.withOnly(x, b.Builder.Transform(x.only, y.only))
	}
	pair := [2]*operation{x, y}
	if b.transformed[pair] == nil {
		result := *x
		var insertBreaks, deleteBreaks circuit.Lit
		result.inserts, insertBreaks = b.against(x.inserts, y)
		result.deletes, deleteBreaks = b.against(x.deletes, y)
		result.Broken = b.Or(x.Broken, y.Broken, b.If(x.Insert, insertBreaks, deleteBreaks))
		b.transformed[pair] = &result
	}
	return b.transformed[pair]
}

// A step is a part that runs where a signal holds.
type step struct {
	*part
	runs circuit.Lit
}

// steps returns what running o may do, in order.
func (b *builder) steps(o *operation) []step {
	if !b.strings() {
		return []step{{part: o.only, runs: o.only.Nop.Not()}}
	}
	return mapEach(slices.Concat(o.inserts, o.deletes), func(p *part) step { return step{part: p, runs: b.runs(o, p)} })
}

// runs returns the signal for: a part of one of o's lists is present, and o is of that kind.
func (b *builder) runs(o *operation, p *part) circuit.Lit {
	return b.And(p.Nop.Not(), b.Xor(o.Insert, p.Insert).Not())
}

// FieldCount is the number of fields in which two forms of one operation can differ. Lists may hold
// the same parts in different slots, so a list counts as one field.
func (b *builder) FieldCount() int {
	if b.strings() {
		return 1
	}
	return b.Builder.FieldCount()
}

// Differs returns the signal for: replacing this field of x by y's would change x.
func (b *builder) Differs(x, y *operation, field int) circuit.Lit {
	if !b.strings() {
		return b.Builder.Differs(x.only, y.only, field)
	}
	return b.If(x.Insert, b.listsDiffer(x.inserts, y.inserts), b.listsDiffer(x.deletes, y.deletes))
}

// WithField returns x with one field of y.
func (b *builder) WithField(x, y *operation, field int) *operation {
	switch {
	case !b.strings():
		return b.withOnly(x, b.Builder.WithField(x.only, y.only, field))
	case x.Broken == y.Broken:
		return y
	}
	merged := *y
	merged.Broken = x.Broken
	return &merged
}

// violatesTP2 also holds where a transformation breaks.
func (b *builder) violatesTP2(x, y, z *operation) circuit.Lit {
	one := b.Transform(b.Transform(z, x), b.Transform(y, x))
	other := b.Transform(b.Transform(z, y), b.Transform(x, y))
	ways := []circuit.Lit{one.Broken, other.Broken}
	for field := range b.FieldCount() {
		ways = append(ways, b.Differs(one, other, field))
	}
	return b.Or(ways...)
}
