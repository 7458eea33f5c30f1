package trace

import (
	"iter"
	"slices"
)

// Sharings yields every way in which at most so many sites can make the operations, given only
// their pasts, each of which must hold only lower numbers. Sites are numbered by their first
// operation. It reuses the family's Site.
func (f Family) Sharings(most int) iter.Seq[Family] {
	return func(yield func(Family) bool) {
		makers := make([]int, f.Ops())
		made := make([]Set, most)
		var share func(op, sites int) bool
		share = func(op, sites int) bool {
			if op == f.Ops() {
				return yield(Family{Sites: sites, Site: makers, Past: f.Past})
			}
			for site := range min(sites+1, most) {
				// A site has always seen its own operations.
				if !f.Past[op].Covers(made[site]) {
					continue
				}
				makers[op] = site
				made[site] = made[site].With(op)
				if !share(op+1, max(sites, site+1)) {
					return false
				}
				made[site] = made[site].Without(op)
			}
			return true
		}
		share(0, 0)
	}
}

// A Naming is a family whose sites were given their numbers, and so its operations their ids.
type Naming struct {
	Family
	// IDs gives each operation's id by the number that it had before.
	IDs []int
}

// Namings yields the ways to number f's sites among exactly so many, of which the rest listen. Like
// Families, it leaves out those that the traits show to behave like one that it yields. In f, each
// site's operations must come in the order in which it made them.
func (s Scope) Namings(f Family, sites int) iter.Seq[Naming] {
	return func(yield func(Naming) bool) {
		numbers, worthIt := s.numbersFor(f.Sites, sites)
		if !worthIt {
			return
		}
		chosen := make([]int, 0, f.Sites)
		var name func() bool
		name = func() bool {
			site := len(chosen)
			if site == f.Sites {
				// If sites are symmetric, one naming stands for all.
				return yield(f.named(chosen, sites)) && !s.Traits.Symmetric()
			}
			for number := range numbers {
				tooBusy := s.Most != nil && f.MadeBy(site).Len() > s.Most[number]
				if tooBusy || slices.Contains(chosen, number) {
					continue
				}
				chosen = append(chosen, number)
				if !name() {
					return false
				}
				chosen = chosen[:site]
			}
			return true
		}
		name()
	}
}

// numbersFor says how many of the sites' numbers are worth giving to the makers, and whether so
// many listeners are worth having.
func (s Scope) numbersFor(makers, sites int) (numbers int, worthIt bool) {
	if makers > sites {
		return 0, false
	}
	if !s.dropsListeners() {
		return sites, true
	}
	return makers, s.needsListeners(sites-makers, sites)
}

func (f Family) named(numbers []int, sites int) Naming {
	byID := slices.SortedStableFunc(f.Everything().All(), func(a, b int) int {
		return numbers[f.Site[a]] - numbers[f.Site[b]]
	})
	n := Naming{Family: Family{Sites: sites}, IDs: make([]int, f.Ops())}
	for id, op := range byID {
		n.IDs[op] = id
	}
	for _, op := range byID {
		var past Set
		for earlier := range f.Past[op].All() {
			past = past.With(n.IDs[earlier])
		}
		n.Site = append(n.Site, numbers[f.Site[op]])
		n.Past = append(n.Past, past)
	}
	return n
}
