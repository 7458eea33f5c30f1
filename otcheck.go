// Package otcheck checks an Operational Transformation type written in Go. Describe the type by its
// functions, and [Check] tries every editing scenario within some bounds. It returns the smallest
// one in which replicas end up different, or says that there is none.
package otcheck

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"reflect"

	"otcheck/internal/bounds"
	"otcheck/internal/check"
	"otcheck/internal/model"
	"otcheck/internal/replay"
	"otcheck/internal/report"
	"otcheck/internal/scenario"
	"otcheck/internal/suggest"
)

// A Type is an OT type with documents D and operations O.
//
// Values are copied through encoding/json, so their fields must be exported, or the types must
// marshal themselves. Every call gets fresh copies, which it may change. The functions must give the
// same answer to the same arguments, and are never called concurrently.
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

// Options bound a search. A zero field takes its default.
type Options struct {
	// Sites and Ops are the most sites and operations in a scenario. The defaults are 3 and 4.
	Sites, Ops int
	// Control overrides the Type's.
	Control Control
	// Workers is the number of goroutines. The default is one for each core.
	Workers int
}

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
}

// String returns the report that the otcheck command would print.
func (r *Result) String() string { return r.report }

// A Counterexample is a failing scenario.
type Counterexample struct {
	// Failure is "diverged", or "error" if a function returned an error or panicked.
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
	b := bounds.Default()
	control, err := suggest.Choose("control", string(cmp.Or(o.Control, t.Control, Peer)), model.ControlNames())
	if err != nil {
		return nil, err
	}
	b.Control, b.Sites, b.Ops = model.Control(control), cmp.Or(o.Sites, b.Sites), cmp.Or(o.Ops, b.Ops)
	var found *check.Result
	target, err := open(ctx, t)
	if err == nil {
		found, err = check.Check(ctx, target, check.Options{Bounds: b, Workers: o.Workers})
	}
	if reason, gaveUp := check.GaveUp(ctx, err); gaveUp {
		found = check.NotStarted(check.About{Name: typeName[O]()}, b, "", reason)
	} else if err != nil {
		return nil, err
	}
	result := &Result{Verdict: Verdict(found.Verdict), report: render(func(t *report.Terminal) { t.Check(found) })}
	if found.Finding != nil {
		result.Counterexample = counterexample(found.Finding.Run, found.Minimal)
	}
	return result, nil
}

// Replay runs one saved scenario. The verdict is Holds if that scenario does not fail.
func Replay[D, O any](ctx context.Context, t Type[D, O], saved []byte) (*Result, error) {
	s, err := scenario.Read("scenario", bytes.NewReader(saved))
	if err != nil {
		return nil, err
	}
	target, err := open(ctx, t)
	if err != nil {
		return nil, err
	}
	run, err := replay.Replay(target.Confirming, s)
	if err != nil {
		return nil, err
	}
	result := &Result{Verdict: Holds, report: render(func(t *report.Terminal) { t.Replay(target.About, run) })}
	if run.Failure != "" {
		result.Verdict, result.Counterexample = Fails, counterexample(run, false)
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
func Verify[D, O any](tb TB, t Type[D, O], o Options) {
	tb.Helper()
	result, err := Check(tb.Context(), t, o)
	switch {
	case err != nil:
		tb.Fatal("otcheck: ", err)
	case result.Counterexample != nil:
		tb.Fatal(fmt.Sprintf("\n%s\nThe scenario, for otcheck.Replay:\n%s", result, result.Counterexample.Scenario))
	case result.Verdict != Holds:
		tb.Fatal("\n" + result.String())
	}
}

func counterexample(run *replay.Run, minimal bool) *Counterexample {
	s := run.Scenario
	return &Counterexample{Failure: string(run.Failure), Ops: len(s.Ops), Sites: len(s.Histories), Minimal: minimal, Scenario: s.File()}
}

func render(draw func(*report.Terminal)) string {
	terminal := &report.Terminal{Width: report.DefaultWidth}
	draw(terminal)
	return terminal.String()
}

func typeName[T any]() string { return reflect.TypeFor[T]().String() }
