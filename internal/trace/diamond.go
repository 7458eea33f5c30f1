package trace

import (
	"cmp"
	"encoding/binary"
	"iter"
	"slices"
)

// A Diamond is one local question about a family, cut out of it: a context, and one to three
// operations that are ready there. With two it asks for TP1, with three for TP2 of the last, and
// with one only whether the operation can be made.
//
// Its operations are renumbered in a causal order with the tips last, and its sites by first
// appearance, so that diamonds of one shape are mostly equal whichever family they come from.
type Diamond struct {
	Family
	Tips int
	// Origin gives each operation's id in the family that the diamond was cut from.
	Origin []int
}

// Context is the set of operations below the tips.
func (d Diamond) Context() Set { return d.Everything() >> d.Tips }

// Key is equal only for equal diamonds.
func (d Diamond) Key() string {
	key := []byte{byte(d.Tips)}
	for op, past := range d.Past {
		key = binary.AppendUvarint(append(key, byte(d.Site[op])), uint64(past))
	}
	return string(key)
}

// Diamonds yields all the family's diamonds, those on smaller contexts first.
func (f Family) Diamonds() iter.Seq[Diamond] {
	return func(yield func(Diamond) bool) {
		for context := range f.Contexts() {
			ready := f.Ready(context)
			for a := range ready.All() {
				if f.Past[a] == context && !yield(f.Diamond(context, a)) {
					return
				}
				for b := range (ready >> (a + 1) << (a + 1)).All() {
					if !yield(f.Diamond(context, a, b)) {
						return
					}
					for c := range ready.Without(a).Without(b).All() {
						if !yield(f.Diamond(context, a, b, c)) {
							return
						}
					}
				}
			}
		}
	}
}

// Diamond cuts one out. The first two tips may change places.
func (f Family) Diamond(context Set, tips ...int) Diamond {
	cone := context
	for _, tip := range tips {
		cone = cone.With(tip)
	}
	// Any order that respects pasts is right. The rest of this one only helps equal shapes meet.
	shape := make([]int, f.Ops())
	for op := range cone.All() {
		shape[op] += f.Past[op].Len()<<24 + (f.MadeBy(f.Site[op])&cone).Len()<<16
		weight := [...]int{1, 64, 64, 256}[slices.Index(tips, op)+1]
		for earlier := range f.Past[op].All() {
			shape[earlier] += weight
		}
	}
	byShape := func(a, b int) int { return cmp.Compare(shape[a], shape[b]) }
	order := append(slices.SortedStableFunc(context.All(), byShape), tips...)
	slices.SortStableFunc(order[context.Len():][:min(2, len(tips))], byShape)

	d := Diamond{Family{Site: make([]int, len(order)), Past: make([]Set, len(order))}, len(tips), order}
	var sites []int
	for i, op := range order {
		if !slices.Contains(sites, f.Site[op]) {
			sites = append(sites, f.Site[op])
		}
		d.Site[i] = slices.Index(sites, f.Site[op])
		for earlier := range f.Past[op].All() {
			d.Past[i] = d.Past[i].With(slices.Index(order, earlier))
		}
	}
	d.Sites = len(sites)
	return d
}
