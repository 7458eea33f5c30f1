package concrete

import (
	"fmt"
	"slices"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/property"
	"otcheck/internal/replay"
	"otcheck/internal/scenario"
	"otcheck/internal/target/algorithm"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// product returns every way to pick one element of each list.
func product[T any](lists ...[]T) [][]T {
	picks := [][]T{nil}
	for _, list := range lists {
		var longer [][]T
		for _, pick := range picks {
			for _, element := range list {
				longer = append(longer, append(slices.Clip(pick), element))
			}
		}
		picks = longer
	}
	return picks
}

// countByReplay writes down every scenario within fixed bounds on blank text, and replays each.
func countByReplay(system model.System, b bounds.Bounds, sites []int) (failing uint64) {
	orders := [][]int{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}}
	replicas := b.Sites
	if control.Of(b.Control).HasServer() {
		replicas++
	}
	var traceSets []*scenario.Scenario
	for _, histories := range product(slices.Repeat([][][]int{orders}, replicas)...) {
		s := scenario.Within(b, `""`, sites, make([]model.Edit, len(sites)))
		s.Histories = histories[:b.Sites]
		if replicas > b.Sites {
			s.Server = histories[b.Sites]
		}
		if order, err := s.Order(); err == nil && hasPasts(order, must(b.Pasts())) {
			traceSets = append(traceSets, s)
		}
	}
	edits := must(system.Edits("", 0))
	for _, chosen := range product(edits, edits, edits) {
		fails := slices.ContainsFunc(traceSets, func(s *scenario.Scenario) bool {
			for i := range s.Ops {
				s.Ops[i].Edit = chosen[i]
			}
			return must(replay.Replay(system, s)).Failure != ""
		})
		if fails {
			failing++
		}
	}
	return failing
}

func hasPasts(order *scenario.Order, pasts []uint64) bool {
	for op, past := range pasts {
		for earlier := range pasts {
			if order.InPast(earlier, op) != (past>>earlier&1 == 1) {
				return false
			}
		}
	}
	return true
}

func TestCountsAreThoseOfReplayingEveryScenario(t *testing.T) {
	total := uint64(0)
	for _, rules := range control.All() {
		for _, c := range []struct {
			algorithm, iter, deps string
			sites                 []int
		}{
			{"ressel", "1,1,1", "none", []int{0, 1, 2}},
			{"ellis", "2,1", "none", []int{0, 0, 1}},
			{"sun", "1,1,1", "2:0", []int{0, 1, 2}},
			{"ressel", "1,0,2", "none", []int{0, 2, 2}},
		} {
			b := bounds.Bounds{Control: rules.Name, Window: 2, Alphabet: 2, MaxLen: 1, Count: true}
			must(0, b.SetIter(c.iter))
			b.Deps = must(bounds.ParseDeps(c.deps))
			system := must(must(algorithm.Builtin(c.algorithm)).On(b))
			unit := work.Unit{Rank: work.Rank{Ops: b.Ops, Sites: b.Sites}}
			got := must(Engine{System: system, Bounds: b}.Run(t.Context(), unit)).Failing
			if want := countByReplay(system, b, c.sites); got != want {
				t.Errorf("%v under %s: %d assignments fail, by replay %d", c, rules.Name, got, want)
			}
			total += got
		}
	}
	if total == 0 {
		t.Error("nothing failed, so the test shows nothing")
	}
}

func TestFindsACycleThatNoWeakerPropertyDoes(t *testing.T) {
	for name, want := range map[string]bool{property.WeakList: false, property.StrongList: true} {
		b := bounds.Default()
		b.Control = control.Server
		b.Property = []string{name}
		must(0, b.SetIter("1,1,1"))
		system := must(must(algorithm.Builtin("ressel")).On(b))
		unit := work.Unit{Rank: work.Rank{Ops: 3, Doc: 1, Sites: 3}}
		found := must(Engine{System: system, Bounds: b}.Run(t.Context(), unit)).Found
		if (found != nil) != want || want && !slices.Equal(found.Property, b.Property) {
			t.Errorf("%s: found %+v", name, found)
		}
	}
}

func TestUnknownControlOrPropertyIsAnError(t *testing.T) {
	system := must(must(algorithm.Builtin("ttf")).On(bounds.Default()))
	for _, b := range []bounds.Bounds{{Control: "ring"}, {Control: control.Peer, Property: []string{"fairness"}}} {
		unit := work.Unit{Rank: work.Rank{Ops: 1, Sites: 2}}
		if _, err := (Engine{System: system, Bounds: b}).Run(t.Context(), unit); err == nil {
			t.Errorf("%+v holds", b)
		}
	}
}

func TestPermutations(t *testing.T) {
	got := ""
	for order := range permutations(3) {
		got += fmt.Sprint(order)
	}
	if want := "[0 1 2][0 2 1][1 0 2][1 2 0][2 0 1][2 1 0]"; got != want {
		t.Errorf("got %s", got)
	}
}
