package encode

import (
	"slices"

	"otcheck/internal/engine/circuit"
)

// A tile is a diamond of two single parts. The diamond of two lists is a grid of them:
//
//	·── x1 ──·── x2 ──·
//	y        y'       y''
//	·── x1'──·── x2'──·
//
// If each tile satisfies TP1, then so does the whole. Asking the tiles one by one spares the solver
// from finding that out for itself, which costs it over ten times as much already at 3 operations.
type tile struct {
	x, y *operation
	// occurs: the operations are of the tile's kinds, and both parts are present.
	occurs circuit.Lit
}

// tiles returns those of the diamond of x and y.
func (b *builder) tiles(x, y *operation) []tile {
	var tiles []tile
	for _, ofX := range []list{x.inserts, x.deletes} {
		for _, ofY := range []list{y.inserts, y.deletes} {
			for _, pair := range b.meetings(ofX, ofY) {
				occurs := b.And(b.runs(x, pair[0]), b.runs(y, pair[1]))
				tiles = append(tiles, tile{x: b.alone(x, pair[0]), y: b.alone(y, pair[1]), occurs: occurs})
			}
		}
	}
	return tiles
}

// meetings returns the pairs of parts that T(x, y) or T(y, x) transforms, each once.
func (b *builder) meetings(x, y list) [][2]*part {
	forth := listTransformer{builder: b}
	forth.lists(x, y)
	back := listTransformer{builder: b, swapped: true}
	back.lists(y, x)
	var pairs [][2]*part
	for _, pair := range slices.Concat(forth.met, back.met) {
		if !slices.Contains(pairs, pair) {
			pairs = append(pairs, pair)
		}
	}
	return pairs
}

// alone returns a form of o that is just this part, taken to be present.
func (b *builder) alone(o *operation, p *part) *operation {
	present := *p
	present.Nop = circuit.False
	present.Pos = b.Name(p.Pos)
	present.Len = b.Name(p.Len)
	form := &operation{Signature: o.Signature, number: o.number, Broken: circuit.False}
	form.Insert = p.Insert
	if p.Insert == circuit.True {
		form.inserts = list{b.Intern(present)}
	} else {
		form.deletes = list{b.Intern(present)}
	}
	return form
}
