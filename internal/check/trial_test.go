package check_test

import (
	"slices"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/check"
	"otcheck/internal/control"
	"otcheck/internal/model"
	"otcheck/internal/search"
	"otcheck/internal/target/algorithm"
)

func builtinTarget(t *testing.T, name string, b bounds.Bounds) *check.Target {
	t.Helper()
	a, err := algorithm.Builtin(name)
	if err != nil {
		t.Fatal(err)
	}
	target, err := check.FileTarget(name, a, b)
	if err != nil {
		t.Fatal(err)
	}
	return target
}

func TestTrialsAskOnlyControlsThatNeedLess(t *testing.T) {
	type outcome struct {
		control model.Control
		verdict search.Verdict
		proved  bool
	}
	for _, c := range []struct {
		name   string
		failed model.Control
		want   []outcome
	}{
		{"ressel", control.Peer, []outcome{{control.Server, search.Holds, true}}},
		{"sun", control.Peer, []outcome{{control.Server, search.Fails, false}}},
		{"sun", control.Server, nil},
		{"ressel", control.DOPT, []outcome{{control.Peer, search.Fails, false}, {control.Server, search.Holds, true}}},
	} {
		b := bounds.Default()
		b.Control = c.failed
		var got []outcome
		for _, trial := range check.TryOtherControls(t.Context(), builtinTarget(t, c.name, b), b, 1) {
			got = append(got, outcome{trial.Bounds.Control, trial.Verdict, trial.Proved})
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s under %s: got %v, want %v", c.name, c.failed, got, c.want)
		}
	}
}

func TestInsertsGetDifferentLettersWithinTheAlphabet(t *testing.T) {
	for alphabet := 2; alphabet <= 3; alphabet++ {
		b := bounds.Default()
		b.Control = control.DOPT
		b.Alphabet = alphabet
		result, err := check.Check(t.Context(), builtinTarget(t, "ttf", b), check.Options{Bounds: b, Workers: 1})
		if err != nil {
			t.Fatal(err)
		}
		var letters []string
		for _, op := range result.Finding.Run.Scenario.Ops {
			letters = append(letters, op.Edit.Insert)
		}
		slices.Sort(letters)
		if want := []string{"x", "y", "z"}[:alphabet]; !slices.Equal(slices.Compact(letters), want) {
			t.Errorf("got %v, want %v", letters, want)
		}
	}
}
