package encode

import "otcheck/internal/engine/circuit"

// A cell is a character of an insert, or else the first document's cell at index.
type cell struct {
	inserted, hidden circuit.Lit
	char, index      circuit.Int
	// If strings are spelt out, these say which site typed the string, and where in it the cell is.
	site, offset circuit.Int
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
	return probe{
		builder: b,
		index:   b.Unknown("probe", 0, circuit.Unbounded),
		length:  b.Unknown("diamond length", 0, circuit.Unbounded),
	}
}

// cell finds what d holds at the probe's index, by undoing d's steps from the last to the first.
//
// Take del(0) and then ins(1,"x") on "abc", which leave "bxc". Index 2 lies right of the insert, so
// before that it was 1. That is not left of the delete, so at first it was 2: the cell is "c". Index 1
// meets the insert itself, which settles that the cell is "x", whatever the earlier steps did.
//
// With tombstones a delete moves nothing, and only marks the cell. With visibleOnly the index counts
// visible cells, as a reader does, and a delete takes out those that it is the first to hide.
func (p probe) cell(d *document, visibleOnly bool) cell {
	c := cell{inserted: circuit.False, hidden: circuit.False, index: p.index}
	for ; d.parent != nil; d = d.parent {
		pos, removed, removes := d.pos, d.size, d.deletes
		switch {
		case p.tombstones() && visibleOnly:
			pos, removed = p.visibleRange(d.parent, d.pos, d.size)
		case p.tombstones():
			removes = circuit.False
		}
		notBefore := p.LessEq(pos, c.index)
		past := p.LessEq(p.Add(pos, 1, d.size), c.index)
		within := p.And(c.inserted.Not(), notBefore, past.Not())
		if p.tombstones() && !visibleOnly {
			c.hidden = p.Or(c.hidden, p.And(within, d.deletes))
		}
		c = p.meetInsert(c, d, pos, p.And(within, d.inserts))
		if p.strings() || p.tombstones() {
			c.index = p.resize(c.index, d.size, circuit.False, p.And(d.inserts, past))
			c.index = p.resize(c.index, removed, p.And(removes, notBefore), circuit.False)
		} else {
			c.index = p.resize(c.index, d.size, p.And(removes, notBefore), p.And(d.inserts, past))
		}
	}
	return c
}

// meetInsert makes c a cell of d's last step, which starts at pos, where meets holds.
func (p probe) meetInsert(c cell, d *document, pos circuit.Int, meets circuit.Lit) cell {
	c.inserted = p.Or(c.inserted, meets)
	c.char = p.Compact(p.Choose(meets, d.by.Char, c.char))
	if p.spelt && meets != circuit.False {
		c.site = p.Choose(meets, d.by.Site, c.site)
		c.offset = p.Choose(meets, p.Add(c.index, -1, pos), c.offset)
	}
	return c
}

func (p probe) chooseCell(cond circuit.Lit, yes, no cell) cell {
	return cell{
		inserted: p.If(cond, yes.inserted, no.inserted),
		hidden:   p.If(cond, yes.hidden, no.hidden),
		char:     p.Compact(p.Choose(cond, yes.char, no.char)),
		index:    p.Compact(p.Choose(cond, yes.index, no.index)),
		site:     p.Choose(cond, yes.site, no.site),
		offset:   p.Choose(cond, yes.offset, no.offset),
	}
}

// cellsDiffer treats the first document's cells as all equal if it is blank.
func (p probe) cellsDiffer(x, y cell, blank bool) circuit.Lit {
	otherOrigin := p.And(circuit.Bool(!blank), p.Equal(x.index, y.index).Not())
	// A file sees only the first character of a string, so two strings that start alike may go on otherwise.
	sameString := p.Or(p.Equal(x.offset, p.Const(0)), p.Equal(x.site, y.site))
	sameChar := p.And(p.Equal(x.char, y.char), p.Equal(x.offset, y.offset), sameString)
	return p.Or(p.Xor(x.inserted, y.inserted), p.Xor(x.hidden, y.hidden), p.If(x.inserted, sameChar.Not(), otherOrigin))
}

// violatesTP1 tests a diamond on a document of any length that x and y fit, with all cells
// different and visible. What holds there holds on every such document. The signal also holds where
// a form is broken, or where x or y is at a negative position and so fits no document. Under a list
// property it holds too where the diamond ends with the wrong cells.
//
// With strings it holds where any tile of the diamond fails, even if the others make up for that.
func (p probe) violatesTP1(x, y, xAfterY, yAfterX *operation) circuit.Lit {
	ways := []circuit.Lit{xAfterY.Broken, yAfterX.Broken}
	for _, s := range append(p.steps(x), p.steps(y)...) {
		ways = append(ways, p.And(s.runs, p.isNegative(s)))
	}
	if !p.strings() {
		return p.Or(append(ways, p.diamondFails(x, y, xAfterY, yAfterX))...)
	}
	cases := []circuit.Lit{p.Or(ways...)}
	for _, t := range p.tiles(x, y) {
		fails := p.diamondFails(t.x, t.y, p.Transform(t.x, t.y), p.Transform(t.y, t.x))
		cases = append(cases, p.And(t.occurs, fails))
	}
	return p.Cases(cases...)
}

// diamondFails returns the signal for: x and y fit the probe's document, but their diamond fails.
func (p probe) diamondFails(x, y, xAfterY, yAfterX *operation) circuit.Lit {
	d := &document{length: p.length}
	afterX := p.apply(d, x, false)
	afterY := p.apply(d, y, false)
	oneEnd := p.apply(afterX, yAfterX, false)
	otherEnd := p.apply(afterY, xAfterY, false)
	differ := p.cellsDiffer(p.cell(oneEnd, false), p.cell(otherEnd, false), false)
	fails := p.Or(differ, p.fits(afterX, yAfterX).Not(), p.fits(afterY, xAfterY).Not())
	if p.keepsCells {
		fails = p.Or(fails, p.endsWithWrongCells(x, y, afterX, afterY, oneEnd))
	}
	return p.And(p.fits(d, x), p.fits(d, y), fails)
}
