package differential

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"otcheck/encode"
	"otcheck/internal/bounds"
	"otcheck/internal/check"
	"otcheck/internal/model"
	"otcheck/internal/search"
	"otcheck/internal/target/algorithm"
)

// An Ending is how a search ended.
type Ending string

// The endings.
const (
	Holds Ending = "holds"
	Fails Ending = "fails"
	// Faults: a scenario reaches a run-time error in the file.
	Faults Ending = "faults"
	// Refuses: the solver does not take the file.
	Refuses Ending = "refuses"
	// GivesUp: the result is incomplete, or a failure is not known to be minimal.
	GivesUp Ending = "gives up"
	// Breaks: any other error.
	Breaks Ending = "breaks"
)

// A Size is the three numbers on which all engines agree.
type Size struct{ Ops, Doc, Sites int }

func (s Size) compare(t Size) int {
	return cmp.Or(cmp.Compare(s.Ops, t.Ops), cmp.Compare(s.Doc, t.Doc), cmp.Compare(s.Sites, t.Sites))
}

// An Outcome is what one search gave.
type Outcome struct {
	Ending Ending
	// Size is that of the smallest scenario that fails or faults.
	Size Size
	// Count is the answer to --count.
	Count  uint64
	Detail string
}

func (o Outcome) stops() bool { return o.Ending == Fails || o.Ending == Faults }

func (o Outcome) String() string {
	text := string(o.Ending)
	if o.stops() {
		text += fmt.Sprintf(" at %+v", o.Size)
	}
	if o.Count > 0 {
		text += fmt.Sprintf(" count=%d", o.Count)
	}
	return strings.TrimSpace(text + " " + o.Detail)
}

// agrees allows one thing: if the smallest size has both a failure and a fault, either may be met first.
func (o Outcome) agrees(with Outcome) bool {
	if o.stops() && with.stops() {
		return o.Size == with.Size && o.Count == with.Count
	}
	return o.Ending == Holds && with.Ending == Holds
}

func errorOutcome(err error) Outcome {
	ending := Breaks
	if model.Is[*model.Fault](err) {
		ending = Faults
	} else if model.Is[*encode.Refusal](err) {
		ending = Refuses
	}
	return Outcome{Ending: ending, Detail: err.Error()}
}

// A searcher is one way to search one file.
type searcher struct {
	algorithm *algorithm.Algorithm
	options   check.Options
}

func (s searcher) prepare(b bounds.Bounds) (*check.Target, check.Options, error) {
	o := s.options
	o.Bounds = b
	o.Workers = 1
	target, err := check.FileTarget(s.algorithm.File, s.algorithm, b)
	return target, o, err
}

func (s searcher) once(ctx context.Context, b bounds.Bounds) Outcome {
	target, o, err := s.prepare(b)
	if err != nil {
		return errorOutcome(err)
	}
	r, err := check.Check(ctx, target, o)
	switch {
	case err != nil:
		return errorOutcome(err)
	case r.Verdict == search.Holds:
		return Outcome{Ending: Holds}
	case b.Count && r.Whole:
		return Outcome{Ending: Fails, Count: r.Stats.Failing}
	case r.Verdict != search.Fails || !r.Minimal:
		return Outcome{Ending: GivesUp, Detail: r.Reason}
	}
	found := r.Finding.Run.Scenario
	text, _ := found.Document.Unquote()
	return Outcome{Ending: Fails, Size: Size{Ops: len(found.Ops), Doc: len([]rune(text)), Sites: len(found.Histories)}}
}

// search also finds the size of a fault, which its error does not give. It lowers each bound in turn
// for as long as something is still found. Under a bare --iter there is no such bound, and the
// size stays zero, which no failure matches.
func (s searcher) search(ctx context.Context, b bounds.Bounds) Outcome {
	outcome := s.once(ctx, b)
	if outcome.Ending != Faults || b.Count || b.Iter != nil && !b.Fixed() {
		return outcome
	}
	lower := func(change func(*bounds.Bounds)) bool {
		smaller := b
		change(&smaller)
		if !s.once(ctx, smaller).stops() {
			return false
		}
		b = smaller
		return true
	}
	for !b.Fixed() && b.Ops > 1 && lower(func(b *bounds.Bounds) { b.Ops-- }) {
		continue
	}
	for b.Window == 0 && b.DocLen > 0 && lower(func(b *bounds.Bounds) { b.DocLen-- }) {
		continue
	}
	for !b.Fixed() && b.Sites > 2 && lower(func(b *bounds.Bounds) { b.Sites-- }) {
		continue
	}
	outcome.Size = Size{Ops: b.Ops, Doc: int(b.DocLen), Sites: b.Sites}
	if b.Window > 0 {
		outcome.Size.Doc = 0
	}
	return outcome
}
