package property_test

import (
	"slices"
	"strings"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/property"
	"otcheck/internal/trace"
)

func TestPropertyThatDeclaresNothingGetsNoShortcut(t *testing.T) {
	for _, set := range []property.Set{
		nil,
		append(property.Of(nil), property.Property{Name: "fairness"}),
		property.Of([]string{property.WeakList, "fairness"}),
	} {
		if got := set.Shortcuts(); got != (property.Shortcuts{}) {
			t.Errorf("%v permits %+v", set.Names(), got)
		}
		off := work.Off{}.Under(set)
		if !off.Proofs || !off.Merging || !off.Symmetry || !off.Listeners || !off.Packing || !off.Memo {
			t.Errorf("%v switches off only %+v", set.Names(), off)
		}
	}
	concurrent := trace.Family{Sites: 2, Site: []int{0, 1}, Past: []trace.Set{0, 0}}
	layout := work.Layout{Bounds: bounds.Bounds{Control: control.Peer}}
	if !layout.Merges(concurrent) {
		t.Error("convergence is not merged")
	}
	layout.Bounds.Property = []string{"fairness"}
	if layout.Merges(concurrent) {
		t.Error("an unknown property is merged")
	}
}

func TestConvergenceSwitchesNothingOff(t *testing.T) {
	if off := (work.Off{}).Under(property.Of(nil)); off != (work.Off{}) {
		t.Errorf("got %+v", off)
	}
}

func TestSetAsksTheStrongestQuestion(t *testing.T) {
	for names, want := range map[string][2]property.Question{
		"convergence":      {property.Converges, property.Converges},
		"weak-list":        {property.KeepsCells, property.KeepsCells},
		"strong-list":      {property.KeepsTombstones, property.NoQuestion},
		"weak-list,invert": {property.NoQuestion, property.NoQuestion},
	} {
		if got := property.Of(strings.Split(names, ",")).Shortcuts(); got.Proof != want[0] || got.Local != want[1] {
			t.Errorf("%s: got %+v", names, got)
		}
	}
}

func TestUnknownPropertyIsAnError(t *testing.T) {
	if _, err := property.Named([]string{"fairness"}); err == nil {
		t.Error("it has a name")
	}
	if _, err := property.Of([]string{"fairness"}).Judge(texts{}, &property.Execution{}); err == nil {
		t.Error("it is judged")
	}
}

func TestCanonical(t *testing.T) {
	for typed, want := range map[string]string{
		"convergence":                  "",
		"Invert, compose,invert":       "compose,invert",
		"strong-list,weak-list":        "strong-list",
		"invariant,weak-list":          "weak-list,invariant",
		"weaklist":                     `unknown property "weaklist"; did you mean weak-list?`,
		"convergence,weak-list,invert": "weak-list,invert",
	} {
		names, err := property.Canonical(strings.Split(typed, ","))
		got := strings.Join(names, ",")
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", typed, got, want)
		}
	}
}

func TestExports(t *testing.T) {
	err := property.Of([]string{property.WeakList, property.Invert}).Require(texts{})
	if err == nil || !strings.Contains(err.Error(), "needs the export invert") {
		t.Errorf("got %v", err)
	}
	unchecked := property.Of([]string{property.Invert}).Unchecked(counter{})
	if !slices.Equal(unchecked, []string{property.Compose, property.Invariant}) {
		t.Errorf("unchecked: %v", unchecked)
	}
	if model.Offers(counter{}, "undo") {
		t.Error("an export that does not exist is offered")
	}
}
