package random

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/model"
	"otcheck/internal/replay"
	"otcheck/internal/scenario"
	"otcheck/internal/target/algorithm"
	"otcheck/internal/test/mutant"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func builtin(name string, b bounds.Bounds) model.System {
	return must(must(algorithm.Builtin(name)).On(b))
}

func within(name model.Control, ops, docLen int, properties ...string) bounds.Bounds {
	b := bounds.Default()
	b.Control = name
	b.Ops = ops
	b.DocLen = bounds.Length(docLen)
	b.Property = properties
	return b
}

func (e *Engine) sampleNumber(number int) (*outcome, error) {
	return e.play(e.draw(limits{ops: e.bounds.Ops, documents: e.system.FirstDocuments()}, 0, number), whole)
}

// shrunk returns the last scenario that a run reports, and checks that replay confirms each one.
func shrunk(t *testing.T, system model.System, b bounds.Bounds, seed uint64, lanes int) *scenario.Scenario {
	t.Helper()
	var last *scenario.Scenario
	err := New(system, b, seed, lanes).Run(t.Context(), func(found Finding) error {
		last = found.Scenario
		if must(replay.Replay(system, last)).Failure == "" {
			t.Errorf("replay finds no failure in\n%s", last.File())
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return last
}

// Replay shares no code with the engine, and refuses a scenario that could not happen.
func TestEachSampleIsPossibleAndJudgedAsReplayJudgesIt(t *testing.T) {
	properties := [][]string{nil, {"weak-list"}, {"strong-list"}, nil}
	verdicts := map[bool]int{}
	for seed := range uint64(36) {
		b := within(control.All()[seed%3].Name, 5, 3, properties[seed%4]...)
		b.Sites = 4
		system := must(must(algorithm.Parse("mutant.star", mutant.Source(seed))).On(b))
		engine := New(system, b, seed, 1)
		for number := range 60 {
			played, err := engine.sampleNumber(number)
			if model.Is[*model.Fault](err) {
				continue
			}
			s := must(played, err).scenario()
			run, err := replay.Judge(t.Context(), system, s)
			if model.Is[*model.Fault](err) {
				continue // replay also performs transformations whose results no replica executes
			}
			if err != nil || played.fails != (run.Failure != "") {
				t.Fatalf("seed %d: fails is %t, but replay disagrees (%v) on\n%s", seed, played.fails, err, s.File())
			}
			verdicts[played.fails]++
		}
	}
	if verdicts[true] < 100 || verdicts[false] < 100 {
		t.Errorf("the samples are one-sided: %v", verdicts)
	}
}

// possibleTraceSets tries every order at every replica of two sites, and asks the scenario's own checks.
func possibleTraceSets(name model.Control) map[string]bool {
	orders := [][]int{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}}
	servers := [][]int{nil}
	if control.Of(name).HasServer() {
		servers = orders
	}
	possible := map[string]bool{}
	for _, sites := range [][]int{{0, 0, 0}, {0, 0, 1}, {0, 1, 1}, {1, 1, 1}} {
		for choice := range len(orders) * len(orders) * len(servers) {
			s := scenario.New(name, `""`, false, sites, make([]model.Edit, len(sites)))
			s.Histories = [][]int{orders[choice%6], orders[choice/6%6]}
			s.Server = servers[choice/36]
			if order, err := s.Order(); err == nil && slices.IsSorted(order.IDs) {
				possible[traceSet(s)] = true
			}
		}
	}
	return possible
}

func traceSet(s *scenario.Scenario) string {
	return fmt.Sprint(s.Ops[0].Site, s.Ops[1].Site, s.Ops[2].Site, s.Histories, s.Server)
}

func TestEveryTraceSetIsReached(t *testing.T) {
	for _, rules := range control.All() {
		b := within(rules.Name, 3, 0)
		b.Sites = 2
		engine := New(builtin("ttf", b), b, 1, 1)
		missing := possibleTraceSets(rules.Name)
		for number := 0; number < 100_000 && len(missing) > 0; number++ {
			if s := must(engine.sampleNumber(number)).scenario(); len(s.Ops) == 3 {
				delete(missing, traceSet(s))
			}
		}
		if len(missing) > 0 {
			t.Errorf("%s: never sampled: %v", rules.Name, missing)
		}
	}
}

func TestShrinkingReachesTheKnownMinimum(t *testing.T) {
	for _, c := range []struct {
		algorithm string
		bounds    bounds.Bounds
		want      string
	}{
		{"ellis", within(control.Peer, 8, 40), `2 operations on "a" at 2 sites`},
		{"ressel", within(control.Peer, 7, 12), `3 operations on "a" at 3 sites`},
		{"ressel", within(control.Server, 6, 5, "strong-list"), `3 operations on "a" at 3 sites`},
		{"sun-string", within(control.Server, 6, 20), `2 operations on "" at 2 sites`},
	} {
		c.bounds.Sites = 5
		s := shrunk(t, builtin(c.algorithm, c.bounds), c.bounds, 1, 2)
		got := fmt.Sprintf("%d operations on %s at %d sites", len(s.Ops), s.Document, len(s.Histories))
		if got != c.want {
			t.Errorf("%s: got %s, want %s", c.algorithm, got, c.want)
		}
	}
}

func TestASeedGivesOneCounterexampleOnAnyNumberOfLanes(t *testing.T) {
	b := within(control.Peer, 4, 4)
	system := builtin("ellis", b)
	alone := shrunk(t, system, b, 7, 1).File()
	if together := shrunk(t, system, b, 7, 16).File(); !slices.Equal(alone, together) {
		t.Errorf("one lane gives\n%s\nand many give\n%s", alone, together)
	}
}

func TestIterAndDepsAreKept(t *testing.T) {
	for _, rules := range control.All() {
		b := within(rules.Name, 4, 2)
		must(0, b.SetIter("2,0,1,1"))
		capped := New(builtin("ttf", b), b, 1, 1)
		b.Deps = []bounds.Dep{{0, 2}}
		fixed := New(builtin("ttf", b), b, 1, 1)
		for number := range 200 {
			s := must(capped.sampleNumber(number)).scenario()
			made := make([]int, len(s.Histories))
			for _, op := range s.Ops {
				if made[op.Site]++; len(made) != len(b.Iter) || made[op.Site] > b.Iter[op.Site] {
					t.Fatalf("--iter is passed by\n%s", s.File())
				}
			}
			s = must(fixed.sampleNumber(number)).scenario()
			if pasts := fmt.Sprint(must(s.Order()).Before); pasts != "[[] [0] [0] []]" {
				t.Fatalf("the pasts are %s in\n%s", pasts, s.File())
			}
		}
	}
}

// watched is a System that runs a function before each edit, and may have no edits at all.
type watched struct {
	model.System
	hasEdits func() bool
}

func (w watched) Edits(doc model.Doc, site int) ([]model.Edit, error) {
	if !w.hasEdits() {
		return nil, nil
	}
	return w.System.Edits(doc, site)
}

func TestWithoutAFailureARunEndsOnlyInAnError(t *testing.T) {
	b := within(control.Peer, 4, 3)
	report := func(Finding) error { return errors.New("a failure was reported") }
	ctx, cancel := context.WithCancel(t.Context())
	menus := 0
	stopping := watched{System: builtin("ttf", b), hasEdits: func() bool {
		if menus++; menus == 200 {
			cancel()
		}
		return true
	}}
	engine := New(stopping, b, 1, 1)
	err := engine.Run(ctx, report)
	if scenarios, operations := engine.Sampled(); !errors.Is(err, context.Canceled) || operations <= scenarios {
		t.Errorf("got %v after %d scenarios with %d operations", err, scenarios, operations)
	}

	// A run that has met a failure says so, even if that never became a finding.
	failing := New(builtin("sun", b), b, 1, 1)
	if err := failing.Run(t.Context(), report); err == nil || !failing.MetFailure() || engine.MetFailure() {
		t.Errorf("got %v; sun met a failure: %t, and ttf: %t", err, failing.MetFailure(), engine.MetFailure())
	}

	idle := watched{System: builtin("ttf", b), hasEdits: func() bool { return false }}
	if err := New(idle, b, 1, 2).Run(t.Context(), report); !errors.Is(err, errNoEdits) {
		t.Errorf("with no edits, got %v", err)
	}
}

func TestDocumentsAreShelvedByWhatTheyAreMadeOf(t *testing.T) {
	for document, want := range map[model.JSON]ingredient{
		`"[1]"`:          others,
		`{"a":{"1":{}}}`: objects,
		`{"a":"b"}`:      objects | others,
		`[1,[null]]`:     lists | numbers | others,
	} {
		if got := ingredients(document); got != want {
			t.Errorf("%s: got %04b, want %04b", document, got, want)
		}
	}
}
