// Package otcheck checks an Operational Transformation type written in Go. Describe the type by its
// functions, and [Check] tries every editing scenario within some bounds. It returns the smallest
// one in which replicas end up different, or says that there is none.
package otcheck

import (
	"bytes"
	"context"
	"fmt"
	"reflect"

	"otcheck/internal/bounds"
	"otcheck/internal/check"
	"otcheck/internal/engine/work"
	"otcheck/internal/replay"
	"otcheck/internal/report"
	"otcheck/internal/scenario"
	"otcheck/internal/target/adapter"
)

// A Type is an OT type with documents D and operations O.
//
// Values are copied through encoding/json, and one that does not come back as it was is refused. So
// fields must be exported, or their types must marshal and unmarshal themselves, and an interface may
// hold only what JSON gives it. Every call gets fresh copies, which it may change. The functions must
// give the same answer to the same arguments, and are never called concurrently.
type Type[D, O any] struct {
	// Documents are the first documents, smallest first.
	Documents []D
	// Edits returns every operation that the site may make on doc.
	Edits func(doc D, site int) []O
	// Apply returns the new document. An error or a panic is a finding.
	Apply func(doc D, op O) (D, error)
	// Transform adjusts op to run after other. An error or a panic is a finding.
	Transform func(op, other O, side Side) (O, error)
	// View returns what replicas must agree on. If it is nil, that is the whole document.
	View func(doc D) string
	// Control is what the type promises to converge under. If it is empty, that is Peer.
	Control Control

	// The rest is optional, and changes a verdict only if Options ask for it.

	// Text returns the document as a string, for the list properties.
	Text func(doc D) string
	// FreshEdits takes the place of Edits under those. An edit may insert only letters of fresh, each once.
	FreshEdits func(doc D, site int, fresh string) []O
	// Compose returns one operation that does a and then b.
	Compose func(a, b O) (O, error)
	// Invert returns the operation that undoes op, which ran on doc.
	Invert func(op O, doc D) (O, error)
	// Invariant returns nil if doc is well formed.
	Invariant func(doc D) error
	// Label describes an operation in a few words, for reports.
	Label func(op O) string
}

// A Side breaks ties in Transform.
type Side string

// The sides.
const (
	Left  Side = "left"  // op is from the lower site
	Right Side = "right" // other is
)

// A Control is a control algorithm: the rule for which transformations a replica performs.
type Control string

// The control algorithms.
const (
	Peer   Control = "peer"   // sites exchange operations directly; needs TP1 and TP2
	Server Control = "server" // one server orders the operations; needs only TP1
	DOPT   Control = "dopt"   // the flawed original, for study
)

// A Verdict is the answer of a search.
type Verdict string

// The verdicts.
const (
	Holds      Verdict = "holds"      // every scenario within the bounds was tried, and none fails
	Fails      Verdict = "fails"      // a scenario fails
	Incomplete Verdict = "incomplete" // the search was cut short before it found a failure
)

// A Result is what Check or Replay found.
type Result struct {
	Verdict Verdict
	// Counterexample is set if the verdict is Fails.
	Counterexample *Counterexample

	report string
	// sampled: the random engine tried some scenarios.
	sampled bool
}

// String returns the report that the otcheck command would print.
func (r *Result) String() string { return r.report }

// A Counterexample is a failing scenario.
type Counterexample struct {
	// Failure is "diverged", or "error" if a function returned an error or panicked. The list properties
	// add "lost", "ghost", "reordered" and "cycle", and the laws "compose", "invert" and "invariant".
	Failure string
	// Ops and Sites are its size.
	Ops, Sites int
	// Minimal reports that no smaller scenario fails. It is false after Replay.
	Minimal bool
	// Scenario is JSON, as the command's --save writes it and as Replay reads it.
	Scenario []byte
}

// Check searches for the smallest failing scenario. If ctx ends first, the verdict is Incomplete,
// or Fails with a counterexample that may not be minimal. An error means that t or o is unusable.
func Check[D, O any](ctx context.Context, t Type[D, O], o Options) (*Result, error) {
	options, err := o.internal(t.Control)
	if err != nil {
		return nil, err
	}
	if o.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, o.Timeout, fmt.Errorf("the time limit of %s ran out", o.Timeout))
		defer cancel()
	}
	var found *check.Result
	target, err := open(ctx, t, adapter.Options{Bounds: options.Bounds, Sampling: options.Engine == work.Random})
	if err == nil {
		found, err = check.Check(ctx, target, options)
	}
	if reason, gaveUp := check.GaveUp(ctx, err); gaveUp {
		found = check.NotStarted(check.About{Name: typeName[O]()}, options.Bounds, options.Engine, reason)
	} else if err != nil {
		return nil, err
	}
	result := &Result{Verdict: Verdict(found.Verdict), report: render(func(t *report.Terminal) { t.Check(found) })}
	result.sampled = found.Sampled != nil && found.Sampled.Scenarios > 0
	if found.Finding != nil {
		result.Counterexample = counterexample(found.Finding.Run, found.Minimal)
	}
	return result, nil
}

// Replay runs one saved scenario, under the properties that it names. The verdict is Holds if that
// scenario does not fail.
func Replay[D, O any](ctx context.Context, t Type[D, O], saved []byte) (*Result, error) {
	s, err := scenario.Read("scenario", bytes.NewReader(saved))
	if err != nil {
		return nil, err
	}
	target, err := open(ctx, t, adapter.Options{Bounds: bounds.Bounds{Property: s.Property, Compose: s.Compose}})
	if err != nil {
		return nil, err
	}
	run, err := replay.ReplayContext(ctx, target.Confirming, s)
	if err != nil {
		return nil, err
	}
	result := &Result{Verdict: Holds, report: render(func(t *report.Terminal) { t.Replay(target.About, run) })}
	if run.Failure != "" {
		result.Verdict = Fails
		result.Counterexample = counterexample(run, false)
	}
	return result, nil
}

// TB is the part of testing.TB that Verify uses.
type TB interface {
	Context() context.Context
	Helper()
	Fatal(args ...any)
}

// Verify is Check for a test. Unless the verdict is Holds, it fails the test with the report.
// Random never says Holds, so with that engine the test passes if no sample fails in the time given.
func Verify[D, O any](tb TB, t Type[D, O], o Options) {
	tb.Helper()
	result, err := Check(tb.Context(), t, o)
	switch {
	case err != nil:
		tb.Fatal("otcheck: ", err)
	case result.Counterexample != nil:
		tb.Fatal(fmt.Sprintf("\n%s\nThe scenario, for otcheck.Replay:\n%s", result, result.Counterexample.Scenario))
	case result.Verdict != Holds && !result.sampled:
		tb.Fatal("\n" + result.String())
	}
}

func counterexample(run *replay.Run, minimal bool) *Counterexample {
	s := run.Scenario
	return &Counterexample{
		Failure:  string(run.Failure),
		Ops:      len(s.Ops),
		Sites:    len(s.Histories),
		Minimal:  minimal,
		Scenario: s.File(),
	}
}

func render(draw func(*report.Terminal)) string {
	terminal := &report.Terminal{Width: report.DefaultWidth}
	draw(terminal)
	return terminal.String()
}

func typeName[T any]() string { return reflect.TypeFor[T]().String() }
