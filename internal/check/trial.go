package check

import (
	"context"
	"errors"
	"time"

	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/search"
)

// A Trial says what a failing function does under a control algorithm that asks less of it. That
// tells the user whether to change the function, or the system around it.
type Trial struct {
	// Bounds name the control, and may be smaller than those of the search that failed.
	Bounds  bounds.Bounds  `json:"bounds"`
	Verdict search.Verdict `json:"verdict"`
	Proved  bool           `json:"proved,omitempty"`
	// Ops is the size of the failure, or else the most operations with which nothing fails.
	Ops int `json:"ops"`
	// Refused: the SAT engine does not take the file, so no bound can be lifted.
	Refused bool `json:"-"`
	// Impossible: the control cannot produce the pasts that the bounds fix.
	Impossible bool `json:"impossible,omitempty"`
}

// A trial is only a remark, so it may not keep the user waiting for long.
const (
	realCodePatience = 20 * time.Second
	filePatience     = 2 * time.Second
)

// tryFallback tells a limit of a library that is built around a server from a bug in it.
func tryFallback(ctx context.Context, t *Target, o Options) ([]Trial, error) {
	o.Bounds.Control = control.Of(o.Bounds.Control).Fallback
	trial, err := try(ctx, t, o, realCodePatience)
	return []Trial{trial}, err
}

// TryOtherControls runs the trials for an algorithm file that failed within b. A proof covers all
// bounds, and without one they search only the default bounds or less, which takes a moment.
func TryOtherControls(ctx context.Context, t *Target, b bounds.Bounds, workers int) (trials []Trial) {
	failed := control.Of(b.Control)
	small := shrunk(b)
	for _, other := range control.All() {
		need := other.Needs(small.Sites)
		asksLess := need != control.NoProof &&
			(failed.Needs(small.Sites) == control.NoProof || need < failed.Needs(small.Sites))
		if t.Algorithm == nil || !asksLess {
			continue
		}
		small.Control = other.Name
		target, err := FileTarget(t.Name, t.Algorithm, small)
		if err != nil {
			continue
		}
		// A mistake in the file that only the trial meets must not replace the failure that was found.
		if trial, err := try(ctx, target, Options{Bounds: small, Workers: workers}, filePatience); err == nil {
			trials = append(trials, trial)
		}
	}
	return trials
}

// shrunk returns the default bounds, with b's kind of document and its properties.
func shrunk(b bounds.Bounds) bounds.Bounds {
	small := b
	usual := bounds.Default()
	small.Sites = usual.Sites
	small.Ops = usual.Ops
	small.Iter = nil
	small.Deps = nil
	small.Count = false
	small.DocLen = usual.DocLen
	small.Window = min(b.Window, 2*usual.Ops)
	small.Alphabet = usual.Alphabet
	small.MaxLen = usual.MaxLen
	return small
}

func try(ctx context.Context, t *Target, o Options, patience time.Duration) (Trial, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	o.OpenLedger = nil
	o.Warn = nil
	o.Shard = search.Shard{}
	result, err := Check(ctx, t, o)
	if errors.Is(err, errNoServerOrder) {
		return Trial{Bounds: o.Bounds, Verdict: search.Incomplete, Impossible: true}, nil
	} else if err != nil {
		return Trial{}, err
	}
	trial := Trial{Bounds: result.Bounds, Verdict: result.Verdict, Proved: result.Proved, Ops: result.CoveredOps}
	trial.Refused = result.Refusal != ""
	if result.Finding != nil {
		trial.Ops = result.Finding.Rank.Ops
	}
	return trial, nil
}
