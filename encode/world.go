package encode

import (
	"fmt"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/circuit"
	"otcheck/internal/trace"
)

// A world is a first document and a family's operations as made, with unknown signatures.
type world struct {
	*builder
	bounds bounds.Bounds
	blank  bool
	first  *document
	made   []*operation
	// letters has the operations' first characters, if they must all differ.
	letters []circuit.Int
}

// A numbering makes site numbers and ids unknowns below these counts. The zero numbering keeps
// those of the family.
type numbering struct{ sites, ids int }

func (a *Algorithm) newWorld(q *circuit.Query, b bounds.Bounds, f trace.Family, unknown numbering) *world {
	w := &world{builder: a.builder(q, b.Properties().Shortcuts().Local), bounds: b, blank: b.Window > 0}
	w.first = &document{length: w.Unknown("length", 0, orUnbounded(int(b.DocLen)))}
	sites, ids := w.number(f, unknown)
	for op, past := range f.Past {
		made := w.newOperation(fmt.Sprintf("op%d", op), w.lastPosition(past.Len()), sites[f.Site[op]], ids[op])
		w.made = append(w.made, made)
	}
	return w
}

func orUnbounded(limit int) int {
	if limit == bounds.Any {
		return circuit.Unbounded
	}
	return limit
}

// newOperation returns an operation as made, with any signature that the bounds allow up to lastPos.
func (w *world) newOperation(name string, lastPos int, site, id circuit.Int) *operation {
	s := Signature{Site: site, ID: id}
	s.Insert = w.Input(name + " is an insert")
	s.Pos = w.Unknown(name+".pos", 0, lastPos)
	s.Len = w.Unknown(name+".len", 1, w.longestEdit())
	s.Char = w.Compact(w.Choose(s.Insert, w.newLetter(name), w.Const(0)))
	return w.Make(s)
}

func (w *world) longestEdit() int {
	if !w.strings() {
		return 1
	}
	return orUnbounded(w.bounds.MaxLen)
}

// lastPosition bounds where an operation can be made after so many others, which may all be inserts.
func (w *world) lastPosition(earlier int) int {
	switch {
	case w.blank:
		return w.bounds.Window - 1
	case w.algorithm.copiesInserts:
		return circuit.Unbounded
	}
	return min(circuit.Unbounded, orUnbounded(int(w.bounds.DocLen))+earlier*w.longestEdit())
}

// number returns each site's number and each operation's id. Those that the file cannot tell apart
// stay constants.
func (w *world) number(f trace.Family, unknown numbering) (sites, ids []circuit.Int) {
	traits := w.algorithm.source.Traits
	for site := range f.Sites {
		number := w.Const(site)
		if unknown.sites > 0 && !traits.Symmetric() {
			// An upper bound would add a pigeonhole problem, so leave it out where only order shows.
			highest := unknown.sites - 1
			if traits.SitesOnlyOrdered {
				highest = circuit.Unbounded
			}
			number = w.Unknown(fmt.Sprintf("site%d", site), 0, highest)
			for _, other := range sites {
				w.query.Require(w.Equal(number, other).Not())
			}
		}
		sites = append(sites, number)
	}
	for op, site := range f.Site {
		id := w.Const(op)
		if unknown.ids > 0 && !traits.IDsOpaque {
			id = w.Unknown(fmt.Sprintf("op%d.id", op), 0, unknown.ids-1)
			for earlier, other := range ids {
				// A site's operations come in their order, in a family and in a diamond.
				comesFirst := w.LessEq(sites[f.Site[earlier]], sites[site])
				w.query.Require(w.If(comesFirst, w.Less(other, id), w.Less(id, other)))
			}
		}
		ids = append(ids, id)
	}
	return sites, ids
}

func (w *world) after(d *document, o *operation) *document { return w.apply(d, o, w.blank) }

func (w *world) canMake(d *document, op int) circuit.Lit {
	if w.blank {
		return circuit.True
	}
	return w.makeable(d, w.made[op])
}
