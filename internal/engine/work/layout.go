package work

import (
	"iter"
	"math"
	"math/bits"

	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/model"
	"otcheck/internal/trace"
)

// An Engine is a way to search.
type Engine string

// The engines. Auto is a request, never part of a Layout's levels.
const (
	Auto     Engine = "auto"
	Enum     Engine = "enum"
	SAT      Engine = "sat"
	Concrete Engine = "concrete"
)

// EngineNames lists what --engine takes.
func EngineNames() []string {
	return []string{string(Auto), string(Enum), string(SAT), string(Concrete)}
}

// Off names the reductions that are switched off. None of them changes a result.
type Off struct {
	Symmetry  bool `json:"symmetry,omitempty"`
	Listeners bool `json:"listeners,omitempty"`
	Merging   bool `json:"merging,omitempty"`
	Packing   bool `json:"packing,omitempty"`
	Memo      bool `json:"memo,omitempty"`
	Proofs    bool `json:"proofs,omitempty"`
}

// Switches returns the fields of o by the names that --without takes.
func (o *Off) Switches() map[string]*bool {
	return map[string]*bool{
		"symmetry": &o.Symmetry, "listeners": &o.Listeners, "merging": &o.Merging,
		"packing": &o.Packing, "memo": &o.Memo, "proofs": &o.Proofs,
	}
}

// Limit returns the traits that the remaining reductions may use.
func (o Off) Limit(traits model.Traits) model.Traits {
	traits.SitesUnread = traits.SitesUnread && !o.Symmetry
	traits.SitesOnlyOrdered = traits.SitesOnlyOrdered && !o.Listeners
	return traits
}

// A Layout is everything that the numbering of units depends on.
type Layout struct {
	Bounds bounds.Bounds `json:"bounds"`
	Traits model.Traits  `json:"traits"`
	Off    Off           `json:"off"`
	// Proved: a proof covers every scenario, so there are no units.
	Proved bool `json:"proved,omitempty"`
	// Engines[n] searches the scenarios of n operations.
	Engines []Engine `json:"engines"`
	// Documents is the number of first documents, and Branching the number of edits on the last.
	Documents int `json:"documents"`
	Branching int `json:"branching"`
}

// Units yields the units with so many operations, in order.
func (l Layout) Units(ops int) iter.Seq[Unit] {
	return func(yield func(Unit) bool) {
		engine, index := l.Engines[ops], 0
		firstDoc, lastDoc := 0, l.Documents-1
		if engine == SAT {
			firstDoc, lastDoc = AllDocs, AllDocs
		}
		for doc := firstDoc; doc <= lastDoc; doc++ {
			for sites := l.Bounds.MinSites(); sites <= l.Bounds.Sites; sites++ {
				families := l.Families(ops, sites)
				if engine == Concrete {
					families = func(yield func(trace.Family) bool) { yield(trace.Family{}) }
				}
				for family := range families {
					parts := l.parts(engine, family)
					for part := range parts {
						if !yield(Unit{Rank{ops, doc, sites, index}, family, part, parts}) {
							return
						}
						index++
					}
				}
			}
		}
	}
}

// Control returns the rules of the search's control algorithm.
func (l Layout) Control() control.Rules { return control.Of(l.Bounds.Control) }

// Families yields the trace families to search that have exactly so many operations and sites.
func (l Layout) Families(ops, sites int) iter.Seq[trace.Family] {
	scope := trace.Scope{Most: l.Bounds.Iter, HasServer: l.Control().HasServer(), Traits: l.Traits}
	if l.Bounds.Fixed() {
		pasts, _ := l.Bounds.Pasts() // the bounds are valid
		for _, past := range pasts {
			scope.Pasts = append(scope.Pasts, trace.Set(past))
		}
	}
	return scope.Families(ops, sites)
}

// Merges reports whether an engine may treat the family's histories as one for each set executed,
// provided that its diamonds hold.
func (l Layout) Merges(f trace.Family) bool { return !l.Off.Merging && l.Control().Merges(f) }

// BySwaps reports that the SAT engine's part i of the family stands for swapping the operations at
// i and i+1. Behind a server one order stands for all, and there is nothing to swap.
func (l Layout) BySwaps(f trace.Family) bool { return l.Interchangeable(f) && !l.Control().HasServer() }

// Interchangeable reports whether the SAT engine may treat the family's sites as unknowns, so that
// one order and its adjacent swaps stand for all orders.
func (l Layout) Interchangeable(f trace.Family) bool {
	return !l.Off.Symmetry && !l.Bounds.Count && f.Concurrent() && f.Sites == f.Ops() && l.Control().Merges(f)
}

func (l Layout) parts(engine Engine, f trace.Family) int {
	const (
		leavesPerPart  = 100_000
		diamondBundles = 16
	)
	switch {
	case engine == Enum && l.Bounds.Fixed():
		// A lone family must feed every core and shard.
		return powerOfTwo(l.Leaves(f) * math.Exp2(float64(f.Ops())) / leavesPerPart)
	case engine == Enum:
		return powerOfTwo(l.Leaves(f) / (10 * leavesPerPart))
	case engine == SAT && l.BySwaps(f):
		return f.Ops() - 1
	case engine == SAT && l.Bounds.Fixed() && !l.Bounds.Count && f.Ops() > 5:
		return diamondBundles
	}
	return 1
}

// powerOfTwo rounds a number of parts down. The enumerator spends its bits level by level.
func powerOfTwo(parts float64) int {
	const fewest, most = 4, 1 << 16
	if parts < fewest {
		return 1 // workers would lose more in filling their tables than they gain
	}
	return 1 << (bits.Len(uint(min(most, parts))) - 1)
}

// Leaves estimates the signature assignments that the enumerator visits in one family.
func (l Layout) Leaves(f trace.Family) float64 {
	leaves := 1.0
	for op := range f.Ops() {
		twins := 0.0
		for other := 0; other < op && l.Traits.Symmetric(); other++ {
			if f.Twins(op, other) {
				twins++
			}
		}
		choices := float64(l.Branching)
		if l.Bounds.Window == 0 {
			choices += float64(f.Past[op].Len()) // documents tend to grow
		}
		leaves *= (choices + twins) / (1 + twins)
	}
	return math.Min(leaves, math.MaxFloat32)
}
