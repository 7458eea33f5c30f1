package sat

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"otcheck/encode"
	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/engine/concrete"
	"otcheck/internal/engine/work"
	"otcheck/internal/question"
	"otcheck/internal/target/algorithm"
)

func sure[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func engineFor(name string, b bounds.Bounds, off work.Off) *Engine {
	a := sure(algorithm.Builtin(name))
	system := sure(a.On(b))
	layout := work.Layout{
		Bounds:    b,
		Traits:    off.Limit(system.Traits()),
		Off:       off,
		Engines:   slices.Repeat([]work.Engine{work.SAT}, b.Ops+1),
		Documents: system.FirstDocuments(),
	}
	layout.Questions = layout.SoundQuestions()
	return New(system, sure(encode.Compile(a)), sure(FindSolvers("", "")), layout, Proofs{}, nil)
}

// smallestOn returns the size of the smallest failure among a level's units.
func smallestOn(t *testing.T, worker work.Worker, layout work.Layout, ops int) string {
	var best *work.Rank
	for u := range layout.Units(ops) {
		if outcome := sure(worker.Run(t.Context(), u)); outcome.Found != nil {
			if rank := outcome.RankIn(u); best == nil || rank.Before(*best) {
				best = &rank
			}
		}
	}
	if best == nil {
		return "holds"
	}
	return fmt.Sprintf("fails on length %d with %d sites", best.Doc, best.Sites)
}

// Each level is decided by itself, so those past the first failure must follow the smaller leads.
func TestEachLevelMatchesTheConcreteEngine(t *testing.T) {
	for _, name := range []string{"ellis", "ressel"} {
		for _, rules := range control.All() {
			b := bounds.Bounds{Control: rules.Name, Sites: 3, Ops: 3, DocLen: 1, Alphabet: 2, MaxLen: 1}
			for ops := 1; ops <= b.Ops; ops++ {
				e := engineFor(name, b, work.Off{})
				plain := e.layout
				plain.Engines = slices.Repeat([]work.Engine{work.Concrete}, b.Ops+1)
				want := smallestOn(t, concrete.Engine{System: e.system, Bounds: b}, plain, ops)
				for _, off := range []work.Off{{}, {Questions: true}, {Merging: true}} {
					e := engineFor(name, b, off)
					if got := smallestOn(t, e, e.layout, ops); got != want {
						t.Errorf("%s, %s, %d operations, %+v: got %s, want %s", name, rules.Name, ops, off, got, want)
					}
				}
			}
		}
	}
}

func TestSuspectsAreJustTheTraceSetsWithTheLead(t *testing.T) {
	b := bounds.Bounds{Control: control.Server, Sites: 3, Ops: 4, Alphabet: 1, MaxLen: 1}
	e := engineFor("ressel", b, work.Off{Symmetry: true})
	for size := 2; size <= b.Ops; size++ {
		for _, lead := range sure(e.layout.QuestionScope().List(t.Context(), size)).Part(0, 1) {
			var got, want []string
			unit := work.Unit{Rank: work.Rank{Ops: b.Ops}, Size: size}
			for s := range (&task{Engine: e, layout: e.layout, unit: unit}).suspects(t.Context(), []question.Question{lead}) {
				got = append(got, fmt.Sprint(s.family, s.order))
			}
			for sites := 2; sites <= b.Sites; sites++ {
				for f := range e.layout.Families(b.Ops, sites) {
					for order := range f.ServerOrders() {
						plan := e.layout.Control().PlanNear(f, order)
						if len(question.CrossingsIn(plan, map[question.Key]bool{lead.Key: true})) > 0 {
							want = append(want, fmt.Sprint(f, order))
						}
					}
				}
			}
			slices.Sort(got)
			slices.Sort(want)
			if len(want) == 0 || !slices.Equal(got, want) {
				t.Fatalf("%s\n%d suspects, of %d trace sets", lead.Graph, len(got), len(want))
			}
		}
	}
}

func TestStoppedUnitIsNeverDone(t *testing.T) {
	b := bounds.Bounds{Control: control.Peer, Sites: 3, Ops: 3, DocLen: 1, Alphabet: 2, MaxLen: 1}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for _, off := range []work.Off{{}, {Questions: true}} {
		e := engineFor("ressel", b, off)
		for u := range e.layout.Units(b.Ops) {
			if _, err := e.Run(stopped, u); !errors.Is(err, context.Canceled) {
				t.Fatalf("%+v: got %v", u, err)
			}
		}
		if got := smallestOn(t, e, e.layout, b.Ops); got != "fails on length 1 with 3 sites" {
			t.Errorf("%+v: after stopped units, the engine says that it %s", off, got)
		}
	}
}

func TestSharedValueIsComputedOnceAndErrorsAreNotKept(t *testing.T) {
	var values shared[int]
	lost := errors.New("lost")
	if _, err := values.get(t.Context(), "key", func() (int, error) { return 0, lost }); !errors.Is(err, lost) {
		t.Fatalf("got %v", err)
	}
	var computed atomic.Int32
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			got, err := values.get(t.Context(), "key", func() (int, error) { return int(computed.Add(1)), nil })
			if got != 1 || err != nil {
				t.Errorf("got %d, %v", got, err)
			}
		})
	}
	group.Wait()
}
