package question

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"

	"otcheck/internal/trace"
)

// causalOrders returns the pasts of every causal order of so many operations that the sites can
// make, but for how the operations are numbered. Each past holds only lower numbers. A few orders
// may come twice. The list is cut short if ctx ends.
func (s Scope) causalOrders(ctx context.Context, ops int) [][]trace.Set {
	if ops == 0 {
		return [][]trace.Set{nil}
	}
	var orders [][]trace.Set
	listed := map[string]bool{}
	for _, smaller := range s.causalOrders(ctx, ops-1) {
		if ctx.Err() != nil {
			break
		}
		for past := range unshared(smaller).Contexts() {
			pasts := renumber(append(slices.Clip(smaller), past))
			key := spellPasts(pasts)
			if !listed[key] && s.canShare(pasts) {
				orders = append(orders, pasts)
			}
			listed[key] = true
		}
	}
	return orders
}

// unshared returns a family whose operations are not yet shared out among sites.
func unshared(pasts []trace.Set) trace.Family {
	return trace.Family{Site: make([]int, len(pasts)), Past: pasts}
}

func (s Scope) canShare(pasts []trace.Set) bool {
	for shared := range unshared(pasts).Sharings(s.Sites) {
		if s.allows(shared.Site) {
			return true
		}
	}
	return false
}

func spellPasts(pasts []trace.Set) string {
	var text []byte
	for _, past := range pasts {
		text = binary.AppendUvarint(text, uint64(past))
	}
	return string(text)
}

// renumber sorts the operations by the size of their pasts, which keeps the order causal, and then
// by a colour that does not depend on their numbers. Orders that differ only in numbering then
// mostly come out equal. Where colours tie, both numberings are kept, which costs time only.
func renumber(pasts []trace.Set) []trace.Set {
	colours := colour(pasts)
	sorted := slices.SortedStableFunc(unshared(pasts).Everything().All(), func(a, b int) int {
		return cmp.Or(cmp.Compare(pasts[a].Len(), pasts[b].Len()), cmp.Compare(colours[a], colours[b]))
	})
	renumbered := make([]trace.Set, len(pasts))
	for i, op := range sorted {
		for earlier := range pasts[op].All() {
			renumbered[i] = renumbered[i].With(slices.Index(sorted, earlier))
		}
	}
	return renumbered
}

// colour describes each operation by the colours of those before and after it, a few times over.
func colour(pasts []trace.Set) []uint64 {
	const (
		rounds   = 3
		asPast   = 1
		asFuture = 2
	)
	colours := make([]uint64, len(pasts))
	for range rounds {
		next := slices.Clone(colours)
		for op, past := range pasts {
			for earlier := range past.All() {
				next[op] += scramble(colours[earlier] + asPast)
				next[earlier] += scramble(colours[op] + asFuture)
			}
		}
		colours = next
	}
	return colours
}

// scramble spreads a number's bits, so that sums of different numbers rarely meet.
func scramble(n uint64) uint64 {
	const goldenRatio = 0x9e3779b97f4a7c15
	n *= goldenRatio
	return (n ^ n>>32) * goldenRatio
}
