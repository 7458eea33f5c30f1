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
// appearance, so that diamonds that differ only in numbering come out mostly equal.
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
	const swappableTips = 2
	roles := f.roles(context, tips)
	byRole := func(a, b int) int { return roles[a].compare(roles[b]) }
	order := append(slices.SortedStableFunc(context.All(), byRole), tips...)
	slices.SortStableFunc(order[context.Len():][:min(swappableTips, len(tips))], byRole)

	d := Diamond{Tips: len(tips), Origin: order}
	var sites []int
	for _, op := range order {
		if !slices.Contains(sites, f.Site[op]) {
			sites = append(sites, f.Site[op])
		}
		var past Set
		for earlier := range f.Past[op].All() {
			past = past.With(slices.Index(order, earlier))
		}
		d.Site = append(d.Site, slices.Index(sites, f.Site[op]))
		d.Past = append(d.Past, past)
	}
	d.Sites = len(sites)
	return d
}

// A role describes an operation's place in a diamond without using its id. Sorting by role is causal,
// because an operation's past is larger than that of any in it. The other fields only help equal
// diamonds come out with equal numbers, and so share an answer.
//
// For example, let the context be {a, b}, and the tips x after a, and y. Whichever of a and b has the
// lower id, b comes first, because no tip has seen it.
type role struct {
	past int
	// siblings counts its site's operations in the diamond.
	siblings int
	// These count the operations that have it in their past.
	seenByThirdTip, seenByFirstTips, seenInContext int
}

func (r role) compare(s role) int {
	return cmp.Or(
		cmp.Compare(r.past, s.past),
		cmp.Compare(r.siblings, s.siblings),
		cmp.Compare(r.seenByThirdTip, s.seenByThirdTip),
		cmp.Compare(r.seenByFirstTips, s.seenByFirstTips),
		cmp.Compare(r.seenInContext, s.seenInContext),
	)
}

func (f Family) roles(context Set, tips []int) []role {
	const thirdTip = 2
	cone := context
	for _, tip := range tips {
		cone = cone.With(tip)
	}
	roles := make([]role, f.Ops())
	for op := range cone.All() {
		roles[op].past = f.Past[op].Len()
		roles[op].siblings = (f.MadeBy(f.Site[op]) & cone).Len()
		for earlier := range f.Past[op].All() {
			switch tip := slices.Index(tips, op); {
			case tip == thirdTip:
				roles[earlier].seenByThirdTip++
			case tip >= 0:
				roles[earlier].seenByFirstTips++
			default:
				roles[earlier].seenInContext++
			}
		}
	}
	return roles
}
