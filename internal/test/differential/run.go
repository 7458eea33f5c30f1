package differential

import (
	"context"
	"fmt"
	"strings"

	"otcheck/internal/bounds"
	"otcheck/internal/check"
	"otcheck/internal/control"
	"otcheck/internal/engine/work"
	"otcheck/internal/search"
	"otcheck/internal/target/algorithm"
)

// FileName is what messages call a trial's file.
const FileName = "mutant.star"

// A Report is what a trial showed.
type Report struct {
	// Reference is what the enumerator gave.
	Reference Outcome
	// Proved: prove showed that the file holds within the trial's bounds, and beyond.
	Proved bool
	// Refused: the solver did not take the file, and did not have to.
	Refused bool
	// Undecided: the solver gave up on bounds with any, as it may.
	Undecided bool
	// Disagreements each start with the command that disagrees.
	Disagreements []string
}

type run struct {
	Trial
	Report
	algorithm *algorithm.Algorithm
}

// Run carries out a trial.
func Run(ctx context.Context, trial Trial) Report {
	r := &run{Trial: trial}
	var err error
	if r.algorithm, err = algorithm.Parse(FileName, trial.File.Source); err != nil {
		return Report{Disagreements: []string{err.Error()}}
	}
	enumerator := check.Options{Engine: work.Enum}
	r.Reference = searcher{r.algorithm, enumerator}.search(ctx, r.Bounds)
	if r.Reference.Ending != Holds && !r.Reference.stops() {
		if !strings.Contains(r.Reference.Detail, "nothing to search") {
			r.disagree("check", r.Bounds, enumerator, r.Reference)
		}
		return r.Report
	}
	for _, variant := range r.Variants {
		got := searcher{r.algorithm, variant}.search(ctx, r.Bounds)
		if !got.agrees(r.Reference) && !r.excused(got, r.Bounds) {
			r.disagree("check", r.Bounds, variant, got)
		}
	}
	if r.Wider != nil {
		r.widen(ctx, *r.Wider)
	}
	if r.Compares {
		r.compare(ctx)
	}
	if r.ProveOps > 0 {
		r.prove(ctx)
	}
	return r.Report
}

func (r *run) disagree(command string, b bounds.Bounds, o check.Options, got any) {
	words := append([]string{command, FileName}, b.Flags()...)
	if o.Engine != "" {
		words = append(words, "--engine", string(o.Engine))
	}
	if o.Solver != "" {
		words = append(words, "--solver", o.Solver)
	}
	for _, name := range SwitchNames() {
		if *o.Off.Switches()[name] {
			words = append(words, "--without", name)
		}
	}
	r.Disagreements = append(r.Disagreements,
		fmt.Sprintf("%s: %v; the enumerator %v", strings.Join(words, " "), got, r.Reference))
}

// excused reports a refusal that is within the solver's rights.
func (r *run) excused(got Outcome, b bounds.Bounds) bool {
	if got.Ending == Refuses && r.File.MayBeRefused {
		r.Refused = true
		return true
	}
	onlyEnumerated := strings.Contains(got.Detail, "strong-list") && (got.Ending == Refuses || got.Ending == Breaks)
	return onlyEnumerated && b.Distinct()
}

// widen requires the wider search to stop no later. What it finds is real, since replay confirms it.
func (r *run) widen(ctx context.Context, wider bounds.Bounds) {
	variants := []check.Options{without(work.SAT), without(work.SAT, "proofs")}
	if system, err := r.algorithm.On(wider); err == nil && system.Enumerable() == nil && wider.DocLen != bounds.Any {
		variants[0] = without(work.Enum)
	}
	var decided []Outcome
	for _, variant := range variants {
		got := searcher{r.algorithm, variant}.once(ctx, wider)
		switch {
		case r.excused(got, wider):
		case got.Ending == GivesUp && ctx.Err() == nil:
			r.Undecided = true
		case got.Ending == Faults: // of unknown size
		case got.Ending != Holds && got.Ending != Fails,
			r.Reference.stops() && (got.Ending == Holds || got.Size.compare(r.Reference.Size) > 0),
			len(decided) > 0 && !got.agrees(decided[0]):
			r.disagree("check", wider, variant, fmt.Sprint(got, decided))
		default:
			decided = append(decided, got)
		}
	}
}

// compare holds the two engines against each other on every trace family, past the first failure.
func (r *run) compare(ctx context.Context) {
	target, o, err := searcher{algorithm: r.algorithm}.prepare(r.Bounds)
	var c *check.Comparison
	if err == nil {
		c, err = check.Compare(ctx, target, o)
	}
	if err != nil {
		got := errorOutcome(err)
		if (got.Ending != Faults || !r.Reference.stops()) && !r.excused(got, r.Bounds) {
			r.disagree("compare", r.Bounds, o, got)
		}
	} else if !c.Agree() || (c.SAT.Verdict() == search.Holds) != (r.Reference.Ending == Holds) {
		r.disagree("compare", r.Bounds, o, fmt.Sprintf("%s %+v %s", c.SAT.Verdict(), c.Disagreement, c.SAT.Reason))
	}
}

// prove must not prove what the enumerator refutes, nor refute what it cannot show.
func (r *run) prove(ctx context.Context) {
	b := r.Bounds
	b.Ops = min(b.Ops, r.ProveOps)
	target, o, err := searcher{algorithm: r.algorithm}.prepare(b)
	var proof *check.Proof
	if err == nil {
		proof, err = check.Prove(ctx, target, o)
	}
	if err != nil {
		// A fault is real, since the interpreter raised it. With strings it may lie past the bounds.
		got := errorOutcome(err)
		if (got.Ending != Faults || !r.Reference.stops() && !r.File.Strings) && !r.excused(got, b) {
			r.disagree("prove", b, o, got)
		}
		return
	}
	r.Proved = covers(proof, b)
	converges := r.Reference.Ending == Holds
	shown := proof.Verdict() == search.Fails && !r.File.Strings && b.Sites == proof.Bounds.Sites
	// Two operations can fail in no other way.
	violatesTP1 := r.Reference.Ending == Fails && r.Reference.Size.Ops == 2 && !b.Distinct()
	if r.Proved && !converges || shown && converges || violatesTP1 && proof.TP1.Verdict != search.Fails {
		r.disagree("prove", b, o, fmt.Sprintf("TP1 %s, TP2 %s, in all %s",
			proof.TP1.Verdict, proof.TP2.Verdict, proof.Verdict()))
	}
}

// covers reports whether the proof claims that nothing within b fails.
func covers(proof *check.Proof, b bounds.Bounds) bool {
	if proof.Verdict() == search.Holds {
		return true
	}
	onlyTP1 := control.Of(b.Control).Needs(b.Sites) == control.TP1
	return onlyTP1 && !b.Distinct() && proof.TP1.Verdict == search.Holds
}
