package trace

import (
	"iter"
	"slices"

	"otcheck/internal/model"
)

// A Scope is the part of a search's bounds that decides which families there are.
type Scope struct {
	// Most, if not nil, limits the operations of each site.
	Most []int
	// Pasts, if not nil, leaves one family: each site makes Most operations, with these pasts.
	Pasts []Set
	// HasServer leaves only the families that some order of a server gives.
	HasServer bool
	// Traits show which families behave alike.
	Traits model.Traits
}

// Families yields, in a fixed order, the families that have exactly so many operations and sites.
// It leaves out those that the traits show to behave like one that it yields.
func (s Scope) Families(ops, sites int) iter.Seq[Family] {
	return func(yield func(Family) bool) {
		if s.Pasts != nil {
			f := newFamily(s.Most)
			copy(f.Past, s.Pasts)
			if s.possible(f) {
				yield(f)
			}
			return
		}
		for counts := range s.shares(ops, sites) {
			if !s.worthSearching(counts) {
				continue
			}
			for f := range withPasts(counts) {
				mirrored := s.Traits.Symmetric() && hasSmallerImage(f, counts)
				if mirrored || !s.possible(f) {
					continue
				}
				if !yield(Family{Sites: f.Sites, Site: f.Site, Past: slices.Clone(f.Past)}) {
					return
				}
			}
		}
	}
}

func (s Scope) possible(f Family) bool { return !s.HasServer || f.ServerOrderNear(nil) != nil }

func newFamily(counts []int) Family {
	f := Family{Sites: len(counts)}
	for site, count := range counts {
		f.Site = append(f.Site, slices.Repeat([]int{site}, count)...)
	}
	f.Past = make([]Set, len(f.Site))
	return f
}

// shares yields every way to share the operations out among the sites. It reuses the slice.
func (s Scope) shares(ops, sites int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		counts := make([]int, sites)
		var share func(site, left int) bool
		share = func(site, left int) bool {
			if site == sites {
				return left > 0 || yield(counts)
			}
			most := left
			if s.Most != nil {
				most = min(most, s.Most[site])
			}
			for counts[site] = most; counts[site] >= 0; counts[site]-- {
				if !share(site+1, left-counts[site]) {
					return false
				}
			}
			return true
		}
		share(0, ops)
	}
}

// worthSearching drops shares whose listeners add nothing, and shares that mirror an earlier one.
func (s Scope) worthSearching(counts []int) bool {
	if s.Traits.Symmetric() {
		for i := range counts {
			for j := i + 1; j < len(counts); j++ {
				if counts[i] < counts[j] && (s.Most == nil || counts[j] <= s.Most[i]) {
					return false
				}
			}
		}
	}
	makers := slices.Index(counts, 0)
	if makers < 0 || !s.dropsListeners() {
		return true
	}
	listenersComeLast := slices.Max(counts[makers:]) == 0
	return listenersComeLast && s.needsListeners(len(counts)-makers, len(counts))
}

// dropsListeners reports that a listener's number cannot matter, so that it may as well be the last.
func (s Scope) dropsListeners() bool { return s.Most == nil && s.Traits.SitesOnlyOrdered }

// needsListeners reports whether so many listeners among the sites can show what fewer cannot.
// If two listeners differ, one of them differs from a maker. Behind a server, a listener executes
// just what the server does, and only makes up the two sites that a scenario must have.
func (s Scope) needsListeners(listeners, sites int) bool {
	return listeners == 0 || listeners == 1 && (!s.HasServer || sites == 2)
}

// withPasts yields every choice of pasts. It reuses the family's Past.
//
// It adds one operation at a time, and builds each choice only in the one causal order that puts
// lower sites as early as possible.
func withPasts(counts []int) iter.Seq[Family] {
	return func(yield func(Family) bool) {
		f := newFamily(counts)
		var order []int
		var extend func(made Set) bool
		extend = func(made Set) bool {
			if made == f.Everything() {
				return yield(f)
			}
			for op := range (f.Everything() &^ made).All() {
				var least Set
				if op > 0 && f.Site[op-1] == f.Site[op] {
					if !made.Has(op - 1) {
						continue
					}
					least = f.Past[op-1].With(op - 1)
				}
				for _, past := range f.closedSupersets(least, order) {
					if f.couldComeEarlier(op, past, order) {
						continue
					}
					f.Past[op] = past
					order = append(order, op)
					if !extend(made.With(op)) {
						return false
					}
					order = order[:len(order)-1]
				}
			}
			return true
		}
		extend(0)
	}
}

func (f Family) closedSupersets(least Set, order []int) []Set {
	sets := []Set{least}
	for _, op := range order {
		if least.Has(op) {
			continue
		}
		for _, set := range sets {
			if set.Covers(f.Past[op]) {
				sets = append(sets, set.With(op))
			}
		}
	}
	return sets
}

func (f Family) couldComeEarlier(op int, past Set, order []int) bool {
	for i := len(order) - 1; i >= 0 && !past.Has(order[i]); i-- {
		if f.Site[order[i]] > f.Site[op] {
			return true
		}
	}
	return false
}

// hasSmallerImage reports whether exchanging two sites with equal shares gives smaller pasts.
// The least family of each class never has, so every class keeps at least one.
func hasSmallerImage(f Family, counts []int) bool {
	image := make([]Set, f.Ops())
	for i, count := range counts {
		for j := i + 1; j < len(counts) && count > 0; j++ {
			if counts[j] != count {
				continue
			}
			from := slices.Index(f.Site, i)
			to := slices.Index(f.Site, j)
			for op, past := range f.Past {
				// Exchange the two sites' runs of bits within the past, and then the pasts themselves.
				differing := (past>>from ^ past>>to) & (1<<count - 1)
				switch f.Site[op] {
				case i:
					op += to - from
				case j:
					op -= to - from
				}
				image[op] = past ^ differing<<from ^ differing<<to
			}
			if slices.Compare(image, f.Past) < 0 {
				return true
			}
		}
	}
	return false
}
