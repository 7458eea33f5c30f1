package otcheck_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"otcheck"
)

func counter() otcheck.Type[int, int] {
	return otcheck.Type[int, int]{
		Documents: []int{0},
		Edits:     func(int, int) []int { return []int{1, 10} },
		Apply:     func(doc, op int) (int, error) { return doc + op, nil },
		Transform: func(op, _ int, _ otcheck.Side) (int, error) { return op, nil },
		Compose:   func(a, b int) (int, error) { return a + b, nil },
		Invert:    func(op, _ int) (int, error) { return -op, nil },
		Invariant: func(int) error { return nil },
		Label:     func(op int) string { return fmt.Sprint("add ", op) },
	}
}

// expectFailure checks that a type holds by default, fails under the options, and fails again in Replay.
func expectFailure[D, O any](t *testing.T, ot otcheck.Type[D, O], o otcheck.Options, failure string, ops int) string {
	t.Helper()
	otcheck.Verify(t, ot, otcheck.Options{Ops: 2})
	o.Ops = 2
	result, err := otcheck.Check(t.Context(), ot, o)
	if err != nil || result.Verdict != otcheck.Fails {
		t.Fatalf("got %v, %v", result, err)
	}
	if c := result.Counterexample; c.Failure != failure || c.Ops != ops {
		t.Errorf("got %s with %d operations, want %s with %d", c.Failure, c.Ops, failure, ops)
	}
	again, err := otcheck.Replay(t.Context(), ot, result.Counterexample.Scenario)
	if err != nil || again.Verdict != otcheck.Fails || again.Counterexample.Failure != failure {
		t.Errorf("replay: got %v, %v", again, err)
	}
	return result.String()
}

func TestLaws(t *testing.T) {
	const all = otcheck.Compose | otcheck.Invert | otcheck.Invariant
	otcheck.Verify(t, counter(), otcheck.Options{Ops: 2, Property: all, Compose: 2})

	broken := counter()
	broken.Compose = func(a, _ int) (int, error) { return a, nil }
	expectFailure(t, broken, otcheck.Options{Property: all}, "compose", 2)

	broken = counter()
	broken.Invert = func(int, int) (int, error) { return -1, nil }
	report := expectFailure(t, broken, otcheck.Options{Property: all}, "invert", 1)
	if !strings.Contains(report, "add 10") {
		t.Errorf("no label in\n%s", report)
	}

	broken = counter()
	broken.Invariant = func(doc int) error { return map[bool]error{true: errors.New("")}[doc > 10] }
	expectFailure(t, broken, otcheck.Options{Property: all}, "invariant", 2)
}

func TestComposedEditsAndSampling(t *testing.T) {
	broken := counter()
	broken.Transform = func(op, _ int, _ otcheck.Side) (int, error) { return op % 11, nil }
	expectFailure(t, broken, otcheck.Options{Compose: 2}, "diverged", 2)
	sampling := otcheck.Options{Compose: 2, Engine: otcheck.Random, Seed: 7}
	expectFailure(t, broken, sampling, "diverged", 2)

	sampling.Timeout = 50 * time.Millisecond
	result, err := otcheck.Check(t.Context(), counter(), sampling)
	if err != nil || result.Verdict != otcheck.Incomplete {
		t.Errorf("a sound type: got %v, %v", result, err)
	}
}

func TestListProperty(t *testing.T) {
	text := growingText()
	text.Text = func(doc string) string { return doc }
	text.FreshEdits = func(doc string, _ int, fresh string) (edits []Insert) {
		for pos := range len(doc) + 1 {
			edits = append(edits, Insert{Pos: pos, Text: fresh})
		}
		return edits
	}
	otcheck.Verify(t, text, otcheck.Options{Ops: 2, Property: otcheck.StrongList})

	// Replicas agree on a text that shows only its last two letters.
	text.Text = func(doc string) string { return doc[max(0, len(doc)-2):] }
	text.Documents = []string{""}
	expectFailure(t, text, otcheck.Options{Property: otcheck.WeakList}, "lost", 2)
}

func TestOptionsThatATypeCannotMeetAreErrors(t *testing.T) {
	withText := growingText()
	withText.Text = func(doc string) string { return doc }
	for want, o := range map[string]otcheck.Options{
		"the Type's field Invert is nil":  {Property: otcheck.Invert},
		"the Type's field Compose is nil": {Compose: 2},
		"need the Type's FreshEdits":      {Property: otcheck.WeakList},
		"unknown property":                {Property: 1 << 20},
		"unknown engine":                  {Engine: "sat"},
		"--compose must be from 1":        {Compose: -1},
	} {
		if _, err := otcheck.Check(t.Context(), withText, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %s", o, err, want)
		}
	}
}

func TestServeOffersTheOptionalCalls(t *testing.T) {
	in := `{"id":0,"call":"hello","protocol":1}
{"id":1,"call":"compose","op":1,"other":2}
{"id":2,"call":"invert","op":1,"doc":0}
{"id":3,"call":"text","doc":0}
`
	want := `{"id":0,"result":{"protocol":1,"compose":true,"invariant":true,"invert":true,"label":true}}
{"id":1,"result":3}
{"id":2,"result":-1}
{"id":3,"fatal":"was asked for text, which its Type does not have"}
`
	var out bytes.Buffer
	if err := otcheck.Serve(counter(), strings.NewReader(in), &out); err != nil || out.String() != want {
		t.Errorf("got %s, %v", &out, err)
	}
}

func ExampleCheck_laws() {
	undoesOne := counter()
	undoesOne.Invert = func(int, int) (int, error) { return -1, nil }
	result, err := otcheck.Check(context.Background(), undoesOne, otcheck.Options{Property: otcheck.Invert})
	if err == nil {
		fmt.Println(result.Verdict, result.Counterexample.Failure)
	}
	// Output: fails invert
}
