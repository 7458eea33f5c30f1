package work

import (
	"slices"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/question"
	"otcheck/internal/trace"
)

func TestUnitsAreNumberedInOrderAndCoverEachPartOnce(t *testing.T) {
	const ops = 6
	b := bounds.Default()
	b.Ops = ops
	l := Layout{Bounds: b, Engines: slices.Repeat([]Engine{SAT}, ops+1), Questions: question.Diamonds}
	parts := make([]int, ops+1)
	index := 0
	for u := range l.Units(ops) {
		if u.Index != index || u.Part != parts[u.Size] || u.Floor() != (Rank{Ops: ops, Sites: 2, Index: index}) {
			t.Fatalf("unit %d is %+v", index, u)
		}
		index++
		parts[u.Size]++
	}
	for size := 1; size <= ops; size++ {
		if parts[size] != l.QuestionScope().Parts(size) {
			t.Errorf("%d parts of size %d", parts[size], size)
		}
	}
}

func TestShortcutsNeedTheControlAndThePropertiesToPermitThem(t *testing.T) {
	concurrent := trace.Family{Sites: 2, Site: []int{0, 1}, Past: []trace.Set{0, 0}}
	type permitted struct {
		questions               question.Kind
		merges, interchangeable bool
	}
	for name, c := range map[string]struct {
		change func(*Layout)
		want   permitted
	}{
		"peers":            {func(*Layout) {}, permitted{question.Diamonds, true, true}},
		"server":           {func(l *Layout) { l.Bounds.Control = control.Server }, permitted{question.Crossings, true, true}},
		"unknown control":  {func(l *Layout) { l.Bounds.Control = "new" }, permitted{}},
		"unknown property": {func(l *Layout) { l.Bounds.Property = []string{"new"} }, permitted{}},
		"strong list":      {func(l *Layout) { l.Bounds.Property = []string{"strong-list"} }, permitted{merges: true}},
		"fixed pasts":      {func(l *Layout) { l.Bounds.Deps = []bounds.Dep{} }, permitted{"", true, true}},
		"no questions":     {func(l *Layout) { l.Off.Questions = true }, permitted{"", true, true}},
		"no merging":       {func(l *Layout) { l.Off.Merging = true }, permitted{interchangeable: true}},
	} {
		l := Layout{Bounds: bounds.Default()}
		c.change(&l)
		if got := (permitted{l.SoundQuestions(), l.Merges(concurrent), l.Interchangeable(concurrent)}); got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}
