package encode

import (
	"otcheck/internal/engine/circuit"
	"otcheck/internal/engine/compiler"
)

// A document is never spelt out. It is the first document, of unknown length and with all cells
// different, and the operations run on it. What a cell holds is found by tracing its index back.
type document struct {
	parent *document
	// The last operation's effect: what it does, where, and with which character.
	inserts, deletes circuit.Lit
	pos, char        circuit.Int
	// length counts hidden cells too.
	length circuit.Int
	// hidden has an entry for each delete so far, if the algorithm uses tombstones.
	hidden []compiler.Member
}

func (b *builder) apply(d *document, o *operation, blank bool) *document {
	runs := o.Nop.Not()
	if blank {
		runs = b.And(runs, b.LessEq(b.Const(0), o.Pos))
	}
	next := &document{parent: d, inserts: b.And(runs, o.Insert), deletes: b.And(runs, o.Insert.Not()), pos: o.Pos, char: o.Char}
	shortened := b.Plus(d.length, -1)
	if b.algorithm.source.Tombstones {
		shortened = d.length
		for _, cell := range d.hidden {
			moves := b.And(next.inserts, b.LessEq(o.Pos, cell.Number))
			next.hidden = append(next.hidden, compiler.Member{Number: b.Compact(b.Choose(moves, b.Plus(cell.Number, 1), cell.Number)), Present: cell.Present})
		}
		next.hidden = append(next.hidden, compiler.Member{Number: o.Pos, Present: b.And(next.deletes, b.Contains(d.hidden, o.Pos).Not())})
	}
	next.length = b.Compact(b.Choose(next.inserts, b.Plus(d.length, 1), b.Choose(next.deletes, shortened, d.length)))
	return next
}

func (b *builder) fits(d *document, o *operation) circuit.Lit {
	within := b.If(o.Insert, b.LessEq(o.Pos, d.length), b.Less(o.Pos, d.length))
	return b.Or(o.Nop, b.And(b.LessEq(b.Const(0), o.Pos), within))
}

// makeable always admits an insert at 0, so that a site that has failed can complete the scenario.
func (b *builder) makeable(d *document, o *operation) circuit.Lit {
	visible := b.Or(o.Insert, b.Contains(d.hidden, o.Pos).Not())
	return b.Or(b.And(b.fits(d, o), visible), b.And(o.Insert, b.LessEq(o.Pos, b.Const(0))))
}

// A cell is an inserted character, or else the first document's cell at index.
type cell struct {
	inserted, hidden circuit.Lit
	char, index      circuit.Int
}

// A probe looks at one unknown index. Two documents differ if, and only if, they can differ there:
// the first document counts as endless, so a difference in length shows in the cells past the end.
type probe struct {
	*builder
	index circuit.Int
	// length is that of the document on which a diamond's TP1 is tested.
	length circuit.Int
}

func (b *builder) newProbe() probe {
	return probe{b, b.Unknown("probe", 0, circuit.Unbounded), b.Unknown("diamond length", 0, circuit.Unbounded)}
}

// cell traces the probe back through d. With visibleOnly it skips hidden cells, as a reader does.
func (p probe) cell(d *document, visibleOnly bool) cell {
	c := cell{inserted: circuit.False, hidden: circuit.False, index: p.index}
	for ; d.parent != nil; d = d.parent {
		pos, removes := d.pos, d.deletes
		if p.algorithm.source.Tombstones && visibleOnly {
			pos, removes = p.visiblePos(d), d.hidden[len(d.hidden)-1].Present
		}
		here := p.And(c.inserted.Not(), p.Equal(c.index, pos))
		if p.algorithm.source.Tombstones && !visibleOnly {
			c.hidden, removes = p.Or(c.hidden, p.And(here, d.deletes)), circuit.False
		}
		c.char, c.inserted = p.Compact(p.Choose(p.And(here, d.inserts), d.char, c.char)), p.Or(c.inserted, p.And(here, d.inserts))
		wasLeft, wasRight := p.And(d.inserts, p.Less(pos, c.index)), p.And(removes, p.LessEq(pos, c.index))
		c.index = p.Compact(p.Choose(wasLeft, p.Plus(c.index, -1), p.Choose(wasRight, p.Plus(c.index, 1), c.index)))
	}
	return c
}

// visiblePos is where d's last operation acts in the visible text.
func (p probe) visiblePos(d *document) circuit.Int {
	pos := d.pos
	for _, cell := range d.parent.hidden {
		pos = p.Compact(p.Choose(p.And(cell.Present, p.Less(cell.Number, d.pos)), p.Plus(pos, -1), pos))
	}
	return pos
}

func (p probe) chooseCell(cond circuit.Lit, yes, no cell) cell {
	return cell{
		p.If(cond, yes.inserted, no.inserted), p.If(cond, yes.hidden, no.hidden),
		p.Compact(p.Choose(cond, yes.char, no.char)), p.Compact(p.Choose(cond, yes.index, no.index)),
	}
}

// cellsDiffer treats the first document's cells as all equal if it is blank.
func (p probe) cellsDiffer(x, y cell, blank bool) circuit.Lit {
	otherOrigin := p.And(circuit.Bool(!blank), p.Equal(x.index, y.index).Not())
	return p.Or(p.Xor(x.inserted, y.inserted), p.Xor(x.hidden, y.hidden), p.If(x.inserted, p.Equal(x.char, y.char).Not(), otherOrigin))
}

// violatesTP1 tests a diamond on a document of any length that x and y fit, with all cells
// different and visible. What holds there holds on every such document. The signal also holds where
// a form is broken, or where x or y is at a negative position and so fits no document.
func (p probe) violatesTP1(x, y, xAfterY, yAfterX *operation) circuit.Lit {
	d := &document{length: p.length}
	afterX, afterY := p.apply(d, x, false), p.apply(d, y, false)
	differ := p.cellsDiffer(p.cell(p.apply(afterX, yAfterX, false), false), p.cell(p.apply(afterY, xAfterY, false), false), false)
	fails := p.Or(differ, p.fits(afterX, yAfterX).Not(), p.fits(afterY, xAfterY).Not())
	negative := func(o *operation) circuit.Lit { return p.And(o.Nop.Not(), p.Less(o.Pos, p.Const(0))) }
	return p.Or(p.And(p.fits(d, x), p.fits(d, y), fails), negative(x), negative(y), xAfterY.Broken, yAfterX.Broken)
}
