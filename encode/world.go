package encode

import (
	"fmt"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/circuit"
	"otcheck/internal/target/text"
	"otcheck/internal/trace"
)

// A world is a first document and a family's operations as made, with unknown signatures.
type world struct {
	*builder
	query  *circuit.Query
	bounds bounds.Bounds
	blank  bool
	first  *document
	made   []*operation
}

// A numbering makes site numbers and ids unknowns below these counts. The zero numbering keeps
// those of the family.
type numbering struct{ sites, ids int }

func (a *Algorithm) newWorld(q *circuit.Query, b bounds.Bounds, f trace.Family, unknown numbering) *world {
	w := &world{builder: a.builder(q.Circuit), query: q, bounds: b, blank: b.Window > 0}
	longest := int(b.DocLen)
	if b.DocLen == bounds.Any {
		longest = circuit.Unbounded
	}
	w.first = &document{length: w.Unknown("length", 0, longest)}
	var letters []int
	for i := range b.Alphabet {
		letters = append(letters, int(text.Model{Blank: w.blank}.Letter(i)))
	}
	sites, ids := w.number(f, unknown)
	for op, past := range f.Past {
		name, last := fmt.Sprintf("op%d", op), min(circuit.Unbounded, longest+past.Len())
		if w.blank {
			last = b.Window - 1
		}
		o := operation{Insert: w.Input(name + " is an insert"), Pos: w.Unknown(name+".pos", 0, last), Site: sites[f.Site[op]], ID: ids[op]}
		letter := w.OneOf(letters, func(letter int) string {
			return fmt.Sprintf("%s.char >= %c, if it is at least the letter before", name, letter)
		})
		o.Char = w.Compact(w.Choose(o.Insert, letter, w.Const(0)))
		w.made = append(w.made, w.Make(o))
	}
	return w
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
