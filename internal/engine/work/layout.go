package work

import (
	"iter"
	"math"
	"math/bits"

	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/model"
	"otcheck/internal/question"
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
	// Random samples scenarios. It has no units, so it is never part of a Layout either.
	Random Engine = "random"
)

// EngineNames lists what --engine takes.
func EngineNames() []string {
	return []string{string(Auto), string(Enum), string(SAT), string(Concrete), string(Random)}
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
	// Questions, if not empty, makes the SAT engine's units parts of the lists of these questions.
	// Else they are trace families, as the enumerator's are.
	Questions question.Kind `json:"questions,omitempty"`
	// Documents is the number of first documents, and Branching the number of edits on the last.
	Documents int `json:"documents"`
	Branching int `json:"branching"`
}

// Units yields the units with so many operations, in order.
func (l Layout) Units(ops int) iter.Seq[Unit] {
	if l.Engines[ops] == SAT && l.Questions != "" {
		return l.questionUnits(ops)
	}
	return l.familyUnits(ops)
}

// questionUnits covers the questions about fewer operations too, whose leads must be followed anew.
func (l Layout) questionUnits(ops int) iter.Seq[Unit] {
	return func(yield func(Unit) bool) {
		rank := Rank{Ops: ops, Doc: AllDocs, Sites: l.Bounds.MinSites()}
		for size := 1; size <= ops; size++ {
			parts := l.QuestionScope().Parts(size)
			for part := range parts {
				if !yield(Unit{Rank: rank, Size: size, Part: part, Parts: parts}) {
					return
				}
				rank.Index++
			}
		}
	}
}

func (l Layout) familyUnits(ops int) iter.Seq[Unit] {
	return func(yield func(Unit) bool) {
		engine := l.Engines[ops]
		firstDoc, lastDoc := 0, l.Documents-1
		if engine == SAT {
			firstDoc, lastDoc = AllDocs, AllDocs
		}
		rank := Rank{Ops: ops}
		for rank.Doc = firstDoc; rank.Doc <= lastDoc; rank.Doc++ {
			for rank.Sites = l.Bounds.MinSites(); rank.Sites <= l.Bounds.Sites; rank.Sites++ {
				families := l.Families(ops, rank.Sites)
				if engine == Concrete {
					families = func(yield func(trace.Family) bool) { yield(trace.Family{}) }
				}
				for family := range families {
					parts := l.Parts(engine, family)
					for part := range parts {
						if !yield(Unit{Rank: rank, Family: family, Part: part, Parts: parts}) {
							return
						}
						rank.Index++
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
	return l.TraceScope().Families(ops, sites)
}

// TraceScope says which trace families the search covers.
func (l Layout) TraceScope() trace.Scope {
	scope := trace.Scope{Most: l.Bounds.Iter, HasServer: l.Control().HasServer(), Traits: l.Traits}
	if l.Bounds.Fixed() {
		pasts, _ := l.Bounds.Pasts() // the bounds are valid
		for _, past := range pasts {
			scope.Pasts = append(scope.Pasts, trace.Set(past))
		}
	}
	return scope
}

// QuestionScope says which questions the search covers, if Questions is set.
func (l Layout) QuestionScope() question.Scope {
	return question.Scope{Kind: l.Questions, Sites: l.Bounds.Sites, Most: l.Bounds.Iter}
}

// SoundQuestions returns the kind of question that can stand for all the search's trace sets, if any
// can. With fixed pasts there is only one family, and nothing to share.
func (l Layout) SoundQuestions() question.Kind {
	off := l.Off.Under(l.Bounds.Properties())
	if off.Questions || off.Merging || l.Bounds.Fixed() {
		return ""
	}
	return l.Control().Questions(l.Bounds.Sites)
}

// Merges reports whether an engine may treat the family's histories as one for each set executed,
// provided that its diamonds hold.
func (l Layout) Merges(f trace.Family) bool {
	return !l.Off.Under(l.Bounds.Properties()).Merging && l.Control().Merges(f)
}

// BySwaps reports that the SAT engine's part i of the family stands for swapping the operations at
// i and i+1. Behind a server one order stands for all, and there is nothing to swap.
func (l Layout) BySwaps(f trace.Family) bool { return l.Interchangeable(f) && !l.Control().HasServer() }

// Interchangeable reports whether the SAT engine may treat the family's sites as unknowns, so that
// one order and its adjacent swaps stand for all orders.
func (l Layout) Interchangeable(f trace.Family) bool {
	oneEach := f.Concurrent() && f.Sites == f.Ops()
	// A count needs every order, and a list property the texts on the way through each.
	needsEveryOrder := l.Bounds.Count || l.Bounds.Distinct()
	return oneEach && !needsEveryOrder && !l.Off.Under(l.Bounds.Properties()).Symmetry && l.Control().Merges(f)
}

// Parts says into how many units an engine cuts a family.
func (l Layout) Parts(engine Engine, f trace.Family) int {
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
