package search

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/replay"
	"otcheck/internal/scenario"
)

// A script says what some units give. All others finish with no failure.
type script map[[2]int]answer

type answer struct {
	fails bool
	err   error
}

func (s script) Run(_ context.Context, u work.Unit) (work.Outcome, error) {
	a := s[[2]int{u.Ops, u.Index}]
	outcome := work.Outcome{Stats: work.Stats{States: 1}, Doc: u.Doc}
	if a.fails {
		outcome.Found = &scenario.Scenario{}
	}
	return outcome, a.err
}

// scripted has three levels of four units: documents 0 and 1, each with 2 and then 3 sites.
func scripted(s script) Search {
	b := bounds.Default()
	b.Ops = 3
	return Search{
		Layout:  work.Layout{Bounds: b, Documents: 2, Engines: slices.Repeat([]work.Engine{work.Concrete}, b.Ops+1)},
		Pool:    work.NewPool(2, func(work.Engine) work.Worker { return s }),
		Confirm: func(*scenario.Scenario) (*replay.Run, error) { return &replay.Run{Failure: "diverged"}, nil },
	}
}

// Every way to give one unit a failure and to leave one undone, against the definitions.
func TestVerdictFollowsFromFindingsAndGaps(t *testing.T) {
	layout := scripted(nil).Layout
	units := []*work.Unit{nil}
	for ops := 1; ops <= 3; ops++ {
		for u := range layout.Units(ops) {
			units = append(units, &u)
		}
	}
	for _, failing := range units {
		for _, undone := range units {
			if failing != nil && failing == undone {
				continue
			}
			s := script{}
			want := Result{Verdict: Holds, Whole: true, CoveredOps: 3}
			if failing != nil {
				s[[2]int{failing.Ops, failing.Index}] = answer{fails: true}
				want = Result{Verdict: Fails, Whole: true, Minimal: true, CoveredOps: failing.Ops - 1}
			}
			if undone != nil {
				s[[2]int{undone.Ops, undone.Index}] = answer{err: &model.Incomplete{Reason: "gap", OnlyThisUnit: true}}
			}
			if undone != nil && (failing == nil || undone.Before(failing.Rank)) {
				want = Result{Verdict: Incomplete, CoveredOps: undone.Ops - 1, Reason: "gap"}
				if failing != nil {
					want.Verdict = Fails
				}
			}
			r, err := scripted(s).Run(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			same := r.Verdict == want.Verdict && r.Whole == want.Whole && r.Minimal == want.Minimal
			if !same || r.CoveredOps != want.CoveredOps || r.Reason != want.Reason {
				t.Fatalf("%v: got %+v, want %+v", s, *r, want)
			}
		}
	}
}

func TestSmallestFindingWins(t *testing.T) {
	r, err := scripted(script{{2, 3}: {fails: true}, {2, 1}: {fails: true}, {3, 0}: {fails: true}}).Run(t.Context())
	if want := (work.Rank{Ops: 2, Doc: 0, Sites: 3, Index: 1}); err != nil || r.Finding.Rank != want {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestErrorsNeverHold(t *testing.T) {
	broken := errors.New("broken")
	if _, err := scripted(script{{3, 3}: {err: broken}}).Run(t.Context()); !errors.Is(err, broken) {
		t.Errorf("an engine's error gives %v", err)
	}
	r, err := scripted(script{{3, 3}: {err: &model.Incomplete{Reason: "lost"}}}).Run(t.Context())
	if err != nil || r.Verdict != Incomplete || r.Reason != "lost" {
		t.Errorf("a lost solver gives %+v, %v", r, err)
	}
	unconfirmed := scripted(script{{1, 0}: {fails: true}})
	unconfirmed.Confirm = func(*scenario.Scenario) (*replay.Run, error) { return &replay.Run{}, nil }
	if _, err := unconfirmed.Run(t.Context()); !errors.Is(err, work.ErrUnconfirmed) {
		t.Errorf("a scenario that does not fail gives %v", err)
	}
	engineless := scripted(nil)
	engineless.Layout.Engines = nil
	if r, err := engineless.Run(t.Context()); err == nil {
		t.Errorf("a layout with neither engines nor a proof gives %+v", r)
	}
}

type memoryLedger struct {
	mu      sync.Mutex
	records map[[2]int]Record
	added   int
}

func (l *memoryLedger) Lookup(ops, index int) (work.Stats, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	record, found := l.records[[2]int{ops, index}]
	return record.Stats, found
}

func (l *memoryLedger) Reached(ops int) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.ContainsFunc(slices.Collect(maps.Keys(l.records)), func(key [2]int) bool { return key[0] == ops })
}

func (*memoryLedger) Best() *Finding { return nil }

func (l *memoryLedger) Add(record Record) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.records[[2]int{record.Ops, record.Index}] = record
	l.added++
	return nil
}

func TestShardsDoEachUnitOnceAndHoldOnlyTogether(t *testing.T) {
	const shards, units = 3, 12
	ledger := &memoryLedger{records: map[[2]int]Record{}}
	for index := 1; index <= shards; index++ {
		s := scripted(nil)
		s.Ledger = ledger
		s.Shard = Shard{Index: index, Count: shards}
		if r, err := s.Run(t.Context()); err != nil || !r.ShardDone {
			t.Fatalf("shard %d: %+v, %v", index, r, err)
		}
		merged, err := Search{Layout: s.Layout, Ledger: ledger, Shard: Shard{Count: shards}}.Run(t.Context())
		if err != nil || (merged.Verdict == Holds) != (index == shards) || len(merged.MissingShards) != shards-index {
			t.Fatalf("after shard %d: %+v, %v", index, merged, err)
		}
	}
	if ledger.added != units || len(ledger.records) != units {
		t.Errorf("%d records of %d units", ledger.added, len(ledger.records))
	}
}
