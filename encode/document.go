package encode

import (
	"otcheck/internal/engine/circuit"
	"otcheck/internal/engine/compiler"
)

// A document is never spelt out. It is the first document, of unknown length and with all cells
// different, and the steps run on it. What a cell holds is found by tracing its index back.
type document struct {
	parent *document
	// The last step's effect: what it does, where, to how many cells, and for which operation.
	inserts, deletes circuit.Lit
	pos, size        circuit.Int
	by               *operation
	// length counts hidden cells too.
	length circuit.Int
	// hidden has an entry for each delete so far, if the algorithm has tombstones and no strings.
	hidden []compiler.Member
	// visible keeps the answers of visibleBefore, if it has both.
	visible map[circuit.Int]circuit.Int
}

func (b *builder) apply(d *document, o *operation, blank bool) *document {
	for _, s := range b.steps(o) {
		if blank {
			s.runs = b.And(s.runs, b.LessEq(b.Const(0), s.Pos))
		}
		d = b.applyStep(d, o, s)
	}
	return d
}

func (b *builder) applyStep(d *document, o *operation, s step) *document {
	next := &document{
		parent:  d,
		inserts: b.And(s.runs, s.Insert),
		deletes: b.And(s.runs, s.Insert.Not()),
		pos:     s.Pos,
		size:    s.Len,
		by:      o,
	}
	shortens := b.And(next.deletes, circuit.Bool(!b.tombstones()))
	next.length = b.resize(d.length, s.Len, next.inserts, shortens)
	if b.tombstones() && b.strings() {
		next.visible = map[circuit.Int]circuit.Int{}
	} else if b.tombstones() {
		for _, cell := range d.hidden {
			moves := b.And(next.inserts, b.LessEq(s.Pos, cell.Number))
			cell.Number = b.resize(cell.Number, s.Len, moves, circuit.False)
			next.hidden = append(next.hidden, cell)
		}
		hides := b.And(next.deletes, b.Contains(d.hidden, s.Pos).Not())
		next.hidden = append(next.hidden, compiler.Member{Number: s.Pos, Present: hides})
	}
	return next
}

// resize returns x + by where up holds, else x - by where down does, and else x.
func (b *builder) resize(x, by circuit.Int, up, down circuit.Lit) circuit.Int {
	result := x
	if down != circuit.False {
		result = b.Choose(down, b.Add(x, -1, by), result)
	}
	if up != circuit.False {
		result = b.Choose(up, b.Add(x, 1, by), result)
	}
	return b.Compact(result)
}

// fits returns the signal for: each step of o lies within the document on which it runs.
func (b *builder) fits(d *document, o *operation) circuit.Lit {
	steps := b.steps(o)
	var all []circuit.Lit
	for i, s := range steps {
		end := b.Add(s.Pos, 1, s.Len)
		within := b.If(s.Insert, b.LessEq(s.Pos, d.length), b.LessEq(end, d.length))
		all = append(all, b.Or(s.runs.Not(), b.And(b.isNegative(s).Not(), within)))
		if i+1 < len(steps) {
			d = b.applyStep(d, o, s)
		}
	}
	return b.And(all...)
}

// isNegative returns the signal for a step that fits no document.
func (b *builder) isNegative(s step) circuit.Lit {
	return b.Or(b.Less(s.Pos, b.Const(0)), b.Less(s.Len, b.Const(0)))
}

// makeable always admits an insert at 0, so that a site that has failed can complete the scenario.
func (b *builder) makeable(d *document, o *operation) circuit.Lit {
	visible := circuit.True
	if b.tombstones() {
		_, shown := b.visibleRange(d, o.Pos, o.Len)
		visible = b.Or(o.Insert, b.Equal(shown, o.Len))
	}
	return b.Or(b.And(b.fits(d, o), visible), b.And(o.Insert, b.LessEq(o.Pos, b.Const(0))))
}

// visibleRange returns where some cells of a document with tombstones lie in its visible text, and
// how many of them are there. In "a··d", the cells from 1 to 3 give position 1 and count 1.
func (b *builder) visibleRange(d *document, pos, size circuit.Int) (at, count circuit.Int) {
	if b.strings() {
		at = b.visibleBefore(d, pos)
		return at, b.Add(b.visibleBefore(d, b.Add(pos, 1, size)), -1, at)
	}
	at = pos
	for _, cell := range d.hidden {
		at = b.resize(at, size, circuit.False, b.And(cell.Present, b.Less(cell.Number, pos)))
	}
	return at, b.Choose(b.Contains(d.hidden, pos), b.Const(0), size)
}

// visibleBefore counts the visible cells before a position, by undoing the last step.
func (b *builder) visibleBefore(d *document, pos circuit.Int) circuit.Int {
	if d.parent == nil {
		return pos
	}
	if known, ok := d.visible[pos]; ok {
		return known
	}
	added := b.Const(0)
	if d.inserts != circuit.False {
		added = b.Choose(d.inserts, b.portion(pos, d.pos, d.size), added)
	}
	earlier := b.visibleBefore(d.parent, b.Add(pos, -1, added))
	removed := b.Const(0)
	if d.deletes != circuit.False {
		// However many hidden cells lie among those that a delete hides, in the text they are one range.
		at, count := b.visibleRange(d.parent, d.pos, d.size)
		removed = b.Choose(d.deletes, b.portion(earlier, at, count), removed)
	}
	d.visible[pos] = b.Add(b.Add(earlier, 1, added), -1, removed)
	return d.visible[pos]
}

// portion returns how much of the range with this start and size lies before pos.
func (b *builder) portion(pos, start, size circuit.Int) circuit.Int {
	within := b.Add(pos, -1, start)
	return b.Choose(b.LessEq(within, b.Const(0)), b.Const(0), b.Choose(b.LessEq(size, within), size, within))
}
