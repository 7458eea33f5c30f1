package enum

import (
	"math/bits"
	"slices"

	"otcheck/internal/model"
	"otcheck/internal/target/text"
)

// A packer holds short text documents in one word, so that applying an operation takes a few
// instructions and no table. The zero packer packs nothing.
//
// Each kind of cell has a code. Code 0 is a blank, or what lies past the end, so a document needs no
// length. With tombstones, code 1 is a hidden cell. The letters and the first document's characters
// follow. Cell 0 takes the lowest bits. The top bit stays clear: it marks an interned document.
//
// For example, with the codes x=1, y=2, a=3, b=4 a cell takes three bits, and "axb" is
//
//	0 000 … 000 100 001 011
//	             b   x   a
type packer struct {
	text     text.Model
	cells    []rune // by code
	bits     int    // for each cell
	capacity int
	lowBits  docID // the lowest bit of each cell
}

// maxPackedLen is how many of the first document's characters get a code.
const maxPackedLen = 12

// docBits is how many bits of a word the cells may take.
const docBits = 63

// newPacker gives codes to these letters, or to the system's alphabet if they are nil.
func newPacker(system model.System, letters []rune) packer {
	textSystem, ok := system.(text.System)
	if !ok {
		return packer{}
	}
	p := packer{text: textSystem.Text(), cells: []rune{text.Blank}}
	if p.text.Tombstones {
		p.cells = append(p.cells, text.Hidden)
	}
	p.cells = append(p.cells, letters...)
	for i := 0; letters == nil && i < p.text.Alphabet; i++ {
		p.cells = append(p.cells, p.text.Letter(i))
	}
	for i := range min(p.text.DocLen, maxPackedLen) {
		p.cells = append(p.cells, text.FirstCell(i))
	}
	p.bits = max(1, bits.Len(uint(len(p.cells)-1)))
	p.capacity = docBits / p.bits
	for cell := range p.capacity {
		p.lowBits |= 1 << (cell * p.bits)
	}
	return p
}

// Packs reports whether the system's longest documents, after so many edits, take the fast way.
func Packs(system model.System, edits int) bool {
	p := newPacker(system, nil)
	return p.text.DocLen <= maxPackedLen && p.text.DocLen+p.text.Window+edits <= p.capacity
}

func (p *packer) pack(doc model.Doc) (docID, bool) {
	if p.capacity == 0 {
		return 0, false
	}
	return p.packCells(text.Cells(doc))
}

func (p *packer) packCells(cells []rune) (packed docID, ok bool) {
	if len(cells) > p.capacity {
		return 0, false
	}
	for i, cell := range cells {
		code := slices.Index(p.cells, cell)
		if code < 0 {
			return 0, false
		}
		packed |= docID(code) << (i * p.bits)
	}
	return packed, true
}

func (p *packer) unpack(doc docID) model.Doc {
	var cells []rune
	for ; doc != 0; doc >>= p.bits {
		cells = append(cells, p.cells[doc&p.below(1)])
	}
	return text.Join(cells)
}

// outline is equal for documents that allow the same edits: it forgets which characters they hold.
// Each cell becomes 1, or with tombstones 1 if it is hidden and 3 if it is visible.
func (p *packer) outline(doc docID) docID {
	if doc >= interned {
		return doc
	}
	var high docID // the lowest bit of each cell whose code is over 1
	for shift := 1; shift < p.bits; shift++ {
		high |= doc >> shift & p.lowBits
	}
	present := doc&p.lowBits | high
	if p.text.Tombstones {
		return present | high<<1 // a hidden cell has code 1
	}
	return present
}

// below masks the cells before a position.
func (p *packer) below(pos int) docID { return 1<<(pos*p.bits) - 1 }

// An effect applies one operation to packed documents. The zero effect applies to none.
//
// It keeps some cells where they are, shifts others, and puts new ones in. For example, ins(1,"y")
// on "axb" keeps cell 0, moves the cells from 1 on up by one, and puts y in the gap:
//
//	doc & keep            000 000 000 011
//	(doc & move) << 3     100 001 000 000
//	put                   000 000 010 000
type effect struct {
	// need covers the last cell that must exist for the operation to fit, or is the top bit if none
	// must. full covers the bits that must be clear for the result to fit a word, the top one among them.
	need, full docID
	keep, move docID
	put        docID
	// rotate is how far the cells of move go: up for an insert, down for a delete.
	rotate int
}

// appliesTo reports whether the fast way is right. If not, the System is asked, and may find op invalid.
func (e *effect) appliesTo(doc docID) bool { return (doc|interned)&e.need != 0 && doc&e.full == 0 }

func (e *effect) apply(doc docID) docID {
	return doc&e.keep | e.put | docID(bits.RotateLeft64(uint64(doc&e.move), e.rotate))
}

func (p *packer) effect(op model.Op) effect {
	if p.capacity == 0 {
		return effect{}
	}
	changes := op.(text.Op).Changes()
	e := effect{need: interned, full: interned, keep: ^docID(0)}
	if len(changes) == 0 || len(changes) == 1 && p.text.Blank && changes[0].Pos < 0 {
		return e
	}
	c := changes[0]
	end := c.Pos + c.Len
	if len(changes) > 1 || c.Pos < 0 || c.Len < 1 || end > p.capacity {
		return effect{}
	}
	e.keep = p.below(c.Pos)
	lastNeeded := end - 1
	written := []rune(c.Text)
	switch {
	case c.IsInsert():
		lastNeeded = c.Pos - 1
		e.full = ^p.below(p.capacity - c.Len)
		e.move = ^p.below(c.Pos)
		e.rotate = c.Len * p.bits
	case p.text.Tombstones:
		e.keep |= ^p.below(end)
		written = slices.Repeat([]rune{text.Hidden}, c.Len)
	default:
		e.move = ^p.below(end)
		e.rotate = -c.Len * p.bits
	}
	if lastNeeded >= 0 && !p.text.Blank {
		e.need = p.below(lastNeeded+1) &^ p.below(lastNeeded)
	}
	put, ok := p.packCells(written)
	if !ok {
		return effect{}
	}
	e.put = put << (c.Pos * p.bits)
	return e
}
