// Package differential holds the engines against each other on random algorithm files.
//
// A seed gives one trial: a file, bounds, and some ways to search them. The enumerator is the
// reference. The solver, the concrete model, every --without and prove must all agree with it.
package differential

import (
	"maps"
	"math/rand/v2"
	"slices"

	"otcheck/internal/bounds"
	"otcheck/internal/check"
	"otcheck/internal/control"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/test/mutant"
)

// A Trial is all that is done with one file.
type Trial struct {
	File   mutant.File
	Bounds bounds.Bounds
	// Variants must give what the enumerator gives. Their Bounds are not used.
	Variants []check.Options
	// Wider, if set, has any in place of some bounds. Nothing within Bounds may be missed there.
	Wider *bounds.Bounds
	// Compares asks for compare too. Only it follows the solver's leads in a search this small.
	Compares bool
	// ProveOps bounds prove's search for a scenario. If it is 0, prove is not run.
	ProveOps int
}

// Of the files for single characters, so many are bait, and so many of the rest fail only late.
const (
	baitShare = 0.25
	lateShare = 0.25
)

type planner struct {
	*rand.Rand
	Trial
}

func pick[T any](p *planner, choices ...T) T { return choices[p.IntN(len(choices))] }

func (p *planner) chance(of float64) bool { return p.Float64() < of }

// Plan returns the trial for a seed. The bounds are as small as still shows each kind of fault, and
// costly kinds are rare: a stringwise search of three operations takes as long as fifty of two.
func Plan(seed uint64) Trial {
	p := &planner{Rand: rand.New(rand.NewPCG(seed, 1))}
	language := mutant.Language{Strings: p.chance(0.35), Mistakes: p.chance(0.15)}
	p.Bounds = bounds.Bounds{
		Control:  model.Control(pick(p, control.Names()...)),
		Sites:    pick(p, 2, 3, 3),
		Ops:      3,
		DocLen:   pick[bounds.Length](p, 1, 1, 2),
		Alphabet: pick(p, 1, 2, 2),
		MaxLen:   2,
	}
	if p.isCostly() && p.chance(0.6) {
		p.Bounds.Control = control.Default
	}
	switch {
	case language.Strings && p.chance(0.93):
		p.Bounds.Ops = 2
		p.Bounds.DocLen = pick[bounds.Length](p, 2, 3, 4)
		p.Bounds.MaxLen = pick(p, 2, 3)
	case language.Strings:
		p.Bounds.DocLen = pick[bounds.Length](p, 0, 1, 1)
		language.Late = p.chance(0.4)
	case p.chance(baitShare):
		language = mutant.Language{Bait: true}
		p.Bounds.Sites = 3
		p.Bounds.DocLen = pick[bounds.Length](p, 0, 1)
		p.Bounds.Alphabet = 2
	case p.chance(lateShare):
		language.Late = true
		p.deepen()
	}
	p.File = mutant.New(seed, language)
	if p.File.Doubles && p.isCostly() {
		p.Bounds.Ops = 2 // a whole query on lists that double at each step takes minutes from 3 on
	}
	if p.Bounds.Ops == 3 && p.chance(0.12) {
		p.fixOrder()
	} else if p.Bounds.Ops == 3 && !language.Mistakes && p.chance(0.08) {
		p.share("2,1", "1,1,1", "1,2", "1,0,2", "0,2,1")
	}
	if p.Bounds.Window == 0 && p.Bounds.Ops <= 3 && p.chance(0.15) {
		p.Bounds.Property = []string{pick(p, "weak-list", "weak-list", "strong-list")}
		if p.Bounds.Ops > 2 && p.chance(0.9) {
			p.Bounds.DocLen = min(1, p.Bounds.DocLen)
		}
	}
	if !p.Bounds.Count && p.chance(0.1) {
		p.widen()
	}
	p.Compares = !p.Bounds.Distinct() && p.chance(0.15) && (!language.Strings || p.Bounds.Ops == 2)
	p.chooseVariants()
	p.chooseProof()
	return p.Trial
}

// isCostly reports that the solver has no local questions for the bounds, and must ask whole ones.
func (p *planner) isCostly() bool {
	return control.Of(p.Bounds.Control).Questions(p.Bounds.Sites) == ""
}

// deepen is for files that fail only after several transformations. It looks at up to four
// operations, mostly behind a server or between two sites, where crossings decide everything.
func (p *planner) deepen() {
	b := &p.Bounds
	b.DocLen = pick[bounds.Length](p, 0, 1)
	b.Alphabet = pick(p, 1, 1, 2)
	b.Sites = pick(p, 2, 2, 3)
	byCrossings := control.Of(b.Control).Needs(b.Sites) == control.TP1
	if byCrossings && p.chance(0.7) || !p.isCostly() && p.chance(0.1) {
		b.Ops = 4
	}
}

// share sets --iter to one of the choices.
func (p *planner) share(choices ...string) {
	if err := p.Bounds.SetIter(pick(p, choices...)); err != nil {
		panic(err)
	}
}

// fixOrder gives the operations a random order, on blank or real text.
func (p *planner) fixOrder() {
	b := &p.Bounds
	shares := []string{"1,1,1", "2,1", "1,0,2", "1,1,1,1", "2,1,1", "2,2"}
	if p.File.Strings {
		shares = shares[:3]
	}
	p.share(shares...)
	b.DocLen = 1
	b.Deps = []bounds.Dep{{p.IntN(b.Ops), p.IntN(b.Ops)}}
	if _, cycle := b.Pasts(); cycle != nil || p.chance(0.3) {
		b.Deps = []bounds.Dep{}
	}
	if !p.File.Tombstones && !p.File.Strings && p.chance(0.6) {
		b.Window = 2
		b.Count = b.Ops == 3 && p.chance(0.5)
	}
}

func (p *planner) widen() {
	wider := p.Bounds
	if wider.Window == 0 && p.chance(0.6) {
		wider.DocLen = bounds.Any
	}
	if p.File.Strings && p.chance(0.6) {
		wider.MaxLen = bounds.Any
	}
	if !wider.Distinct() && (wider.DocLen != bounds.Any || p.chance(0.3)) {
		wider.Alphabet = bounds.Any
		// A fourth letter shows whether one letter for each operation was enough.
		if !p.File.Strings && wider.Ops == 3 {
			p.Bounds.Alphabet = 4
			p.Bounds.DocLen = min(1, p.Bounds.DocLen)
		}
	}
	p.Wider = &wider
}

// SwitchNames lists what --without takes.
func SwitchNames() []string { return slices.Sorted(maps.Keys(new(work.Off).Switches())) }

func without(engine work.Engine, names ...string) check.Options {
	o := check.Options{Engine: engine}
	for _, name := range names {
		*o.Off.Switches()[name] = true
	}
	return o
}

func (p *planner) chooseVariants() {
	p.Variants = []check.Options{without(work.SAT, "proofs")}
	if p.chance(0.25) {
		p.Variants[0] = without(work.SAT, "proofs", pick(p, SwitchNames()...))
	}
	// The slow two take no trait on trust, so they are what shows a wrong one.
	var other check.Options
	switch b := p.Bounds; {
	case b.Ops <= 3 && p.chance(0.005), p.isTiny() && p.chance(0.15):
		other = without(work.Concrete)
	case p.chance(0.01), p.isTiny() && p.chance(0.2):
		other = without(work.Enum, SwitchNames()...)
	case p.chance(0.4):
		other = without(work.Enum, "symmetry", "listeners")
	default:
		other = without(work.Enum, pick(p, SwitchNames()...))
	}
	p.Variants = append(p.Variants, other)
}

// chooseProof puts every file before the prover: through prove, through check's own proofs, or both.
func (p *planner) chooseProof() {
	switch {
	case p.Bounds.Iter != nil:
	case p.Bounds.Ops == 2 && p.chance(0.85):
		// TP2 of strings is slow to decide, and two operations could not refute it. Two sites need only TP1.
		p.Bounds.Sites = 2
		if p.Wider != nil {
			p.Wider.Sites = 2
		}
	case !p.File.Strings && p.chance(0.1):
		p.ProveOps = 3
	default:
		p.ProveOps = 2
	}
	if p.ProveOps == 0 || p.chance(0.1) {
		p.Variants = append(p.Variants, without(pick(p, work.SAT, work.SAT, work.SAT, work.Auto)))
	}
}

func (p *planner) isTiny() bool {
	b := p.Bounds
	small := b.Ops == 3 && b.Sites == 2 && b.DocLen <= 1 && b.Alphabet <= 2 && !p.File.Strings
	return small || b.Ops == 2 && b.Sites == 2 && b.DocLen <= 2
}
