// Package trace enumerates who executes what in which order, and turns that into plans. Nothing
// here looks at what an operation does.
package trace

import (
	"iter"
	"math/bits"
	"slices"
)

// A Set is a set of operation ids.
type Set uint64

// Has reports whether op is in s.
func (s Set) Has(op int) bool { return s>>op&1 == 1 }

// With returns s and op.
func (s Set) With(op int) Set { return s | 1<<op }

// Without returns s but for op.
func (s Set) Without(op int) Set { return s &^ (1 << op) }

// Covers reports whether t is a subset of s.
func (s Set) Covers(t Set) bool { return t&^s == 0 }

// Len is the number of operations in s.
func (s Set) Len() int { return bits.OnesCount64(uint64(s)) }

// All yields the operations in rising order.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for ; s != 0 && yield(bits.TrailingZeros64(uint64(s))); s &= s - 1 {
		}
	}
}

// A Family is all the trace sets that agree on who makes each operation and on its past. Within it
// every site chooses its history alone, so engines never take the product over sites.
// Slices are indexed by operation id, and must not be changed.
type Family struct {
	Sites int
	Site  []int
	Past  []Set
}

// Ops is the number of operations.
func (f Family) Ops() int { return len(f.Site) }

// Everything is the set of all operations.
func (f Family) Everything() Set { return 1<<f.Ops() - 1 }

// MadeBy returns the operations of a site.
func (f Family) MadeBy(site int) Set {
	var made Set
	for op, maker := range f.Site {
		if maker == site {
			made = made.With(op)
		}
	}
	return made
}

// Ready returns the operations that can run next after a causally closed context.
func (f Family) Ready(context Set) Set {
	var ready Set
	for op := range (f.Everything() &^ context).All() {
		if context.Covers(f.Past[op]) {
			ready = ready.With(op)
		}
	}
	return ready
}

// Latest returns the operations of a context that can have run last.
func (f Family) Latest(context Set) Set {
	latest := context
	for op := range context.All() {
		latest &^= f.Past[op]
	}
	return latest
}

// Contexts yields every causally closed set, smaller ones first.
func (f Family) Contexts() iter.Seq[Set] {
	return func(yield func(Set) bool) {
		for layer := []Set{0}; len(layer) > 0; {
			var next []Set
			for _, context := range layer {
				if !yield(context) {
					return
				}
				for op := range f.Ready(context).All() {
					// Reach each set once, through the highest of its latest operations.
					if larger := context.With(op); f.Latest(larger)>>op == 1 {
						next = append(next, larger)
					}
				}
			}
			layer = next
		}
	}
}

// Concurrent reports whether no operation has a past.
func (f Family) Concurrent() bool {
	return !slices.ContainsFunc(f.Past, func(past Set) bool { return past != 0 })
}

// Causal lists a set's operations in an order that respects their pasts.
func (f Family) Causal(ops Set) []int {
	return slices.SortedStableFunc(ops.All(), func(a, b int) int { return f.Past[a].Len() - f.Past[b].Len() })
}

// Twins reports whether a and b are the only operations of their sites, with the same past and
// future. Exchanging those two sites then maps the family to itself.
func (f Family) Twins(a, b int) bool {
	if f.Past[a] != f.Past[b] || f.MadeBy(f.Site[a]).Len() != 1 || f.MadeBy(f.Site[b]).Len() != 1 {
		return false
	}
	return !slices.ContainsFunc(f.Past, func(past Set) bool { return past.Has(a) != past.Has(b) })
}
