// Package search drives an engine through a layout's units, fewest operations first, and decides
// the verdict. It says "holds" only if it has seen every unit finish.
package search

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"sync"
	"time"

	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/replay"
	"otcheck/internal/scenario"
)

// A Record is one finished unit.
type Record struct {
	Ops     int        `json:"ops"`
	Index   int        `json:"index"`
	Stats   work.Stats `json:"stats"`
	Finding *Finding   `json:"finding,omitempty"`
}

// A Ledger keeps records between runs, and among shards. It is safe for concurrent use.
type Ledger interface {
	// Lookup returns a unit's stats if it is recorded.
	Lookup(ops, index int) (work.Stats, bool)
	// Reached reports whether any unit with so many operations is recorded.
	Reached(ops int) bool
	// Best takes in what others have recorded meanwhile, and returns the smallest finding, or nil.
	Best() *Finding
	Add(Record) error
}

// An Observer follows the progress of a search. Done may be called from any goroutine.
type Observer interface {
	// Level starts a number of operations. units yields those that this run is to do.
	Level(layout work.Layout, ops int, units iter.Seq[work.Unit])
	Done(u work.Unit, resumed bool)
}

// A Search is one run. Only Layout is required: without a Pool it adds up the ledger's records.
type Search struct {
	Layout work.Layout
	Pool   *work.Pool
	// Confirm replays an engine's scenario.
	Confirm  func(*scenario.Scenario) (*replay.Run, error)
	Shard    Shard
	Ledger   Ledger
	Observer Observer
}

type run struct {
	Search
	ctx  context.Context
	stop context.CancelCauseFunc

	mu      sync.Mutex
	result  Result
	running map[work.Rank]context.CancelFunc
	// missing holds, for each shard, the lowest floor among its units that did not finish.
	missing map[int]work.Rank
	fatal   error
}

// Run searches until the result is certain or ctx ends. The cause of ctx becomes the reason.
func (s Search) Run(ctx context.Context) (*Result, error) {
	b := s.Layout.Bounds
	r := &run{Search: s, running: map[work.Rank]context.CancelFunc{}, missing: map[int]work.Rank{}}
	r.result.Bounds = b
	if s.Layout.Proved {
		return &Result{
			Verdict:    Holds,
			Bounds:     b,
			Engine:     work.SAT,
			Proved:     true,
			Whole:      true,
			ShardDone:  true,
			CoveredOps: b.Ops,
		}, nil
	}
	if len(s.Layout.Engines) <= b.Ops {
		return nil, errors.New("internal error: the search has neither a proof nor an engine")
	}
	r.ctx, r.stop = context.WithCancelCause(ctx)
	defer r.stop(nil)
	if s.Ledger != nil {
		r.offer(s.Ledger.Best())
		defer r.watchLedger()()
	}
	for ops := b.MinOps(); ops <= b.Ops; ops++ {
		if best := r.best(); best != nil && best.Rank.Ops < ops {
			break
		}
		r.result.Engine = s.Layout.Engines[ops]
		if !r.level(ops) {
			break
		}
	}
	return r.conclude()
}

// watchLedger lets findings of other shards cut this one's work short.
func (r *run) watchLedger() (stop func()) {
	ticker := time.NewTicker(time.Second)
	stopped := make(chan struct{})
	go func() {
		for {
			select {
			case <-ticker.C:
				r.offer(r.Ledger.Best())
			case <-stopped:
				return
			}
		}
	}()
	return func() {
		ticker.Stop()
		stopped <- struct{}{}
	}
}

// level runs the units with so many operations, and reports whether to go on.
func (r *run) level(ops int) bool {
	abandoned := r.Pool == nil && !r.Ledger.Reached(ops) && len(r.missing) > 0
	if abandoned || r.ctx.Err() != nil {
		r.missAll(work.Rank{Ops: ops})
		return false
	}
	if r.Observer != nil {
		r.Observer.Level(r.Layout, ops, func(yield func(work.Unit) bool) {
			for u := range r.Layout.Units(ops) {
				if r.Shard.owner(u) == r.Shard.Index && !yield(u) {
					return
				}
			}
		})
	}
	if r.Pool == nil {
		for range r.pending(ops) {
		}
	} else {
		r.Pool.Each(r.Layout.Engines[ops], r.pending(ops), r.runUnit)
	}
	return true
}

// pending yields the units that this run must do, and accounts for the others.
func (r *run) pending(ops int) iter.Seq[work.Unit] {
	return func(yield func(work.Unit) bool) {
		for u := range r.Layout.Units(ops) {
			mine := r.Pool != nil && r.Shard.owner(u) == r.Shard.Index
			switch {
			case r.pointless(u.Floor(), r.best()):
				return
			case r.ctx.Err() != nil:
				r.missAll(u.Floor())
				return
			case r.resume(u):
				if mine && r.Observer != nil {
					r.Observer.Done(u, true)
				}
			case !mine:
				r.miss(r.Shard.owner(u), u.Floor())
			case !yield(u):
				return
			}
		}
	}
}

func (r *run) resume(u work.Unit) bool {
	if r.Ledger == nil {
		return false
	}
	stats, recorded := r.Ledger.Lookup(u.Ops, u.Index)
	if recorded {
		r.count(stats, 1)
	}
	return recorded
}

func (r *run) count(stats work.Stats, resumed int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.result.Stats.Add(stats)
	r.result.Units++
	r.result.Resumed += resumed
}

// pointless reports that nothing from this floor on can change the result.
func (r *run) pointless(floor work.Rank, best *Finding) bool {
	return best != nil && !r.Layout.Bounds.Count && best.Rank.Before(floor)
}

func (r *run) runUnit(worker work.Worker, u work.Unit) {
	ctx, cancel := context.WithCancel(r.ctx)
	defer cancel()
	r.mu.Lock()
	skip := r.pointless(u.Floor(), r.result.Finding)
	r.running[u.Floor()] = cancel
	r.mu.Unlock()

	var outcome work.Outcome
	err := ctx.Err()
	if skip {
		err = context.Canceled
	} else if err == nil {
		outcome, err = worker.Run(ctx, u)
	}
	r.mu.Lock()
	delete(r.running, u.Floor())
	r.mu.Unlock()

	finding, confirmErr := r.confirm(u, outcome)
	r.offer(finding)
	if confirmErr != nil && !errors.Is(err, work.ErrUnconfirmed) {
		err = confirmErr
	}
	if err == nil && r.Ledger != nil && (finding == nil || finding.fault == nil) {
		err = r.Ledger.Add(Record{Ops: u.Ops, Index: u.Index, Stats: outcome.Stats, Finding: finding})
	}
	if err != nil {
		r.miss(r.Shard.Index, u.Floor())
		r.noteError(err, skip || ctx.Err() != nil)
		return
	}
	r.count(outcome.Stats, 0)
	if r.Observer != nil {
		r.Observer.Done(u, false)
	}
}

func (r *run) confirm(u work.Unit, outcome work.Outcome) (*Finding, error) {
	if outcome.Found == nil {
		return nil, nil
	}
	finding := &Finding{Rank: outcome.RankIn(u)}
	var err error
	switch finding.Run, err = r.Confirm(outcome.Found); {
	case model.Is[*model.Fault](err) && !r.Layout.Bounds.Count:
		finding.fault = err // ranked like a failure, so that every run reports the same
	case err != nil:
		return nil, err
	case finding.Run.Failure == "":
		stored, _ := model.Encode(outcome.Found)
		return nil, fmt.Errorf("%w: %s", work.ErrUnconfirmed, stored)
	}
	return finding, nil
}

func (r *run) noteError(err error, stopped bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	incomplete, givenUp := errors.AsType[*model.Incomplete](err)
	switch {
	case stopped && (errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)):
	case givenUp && incomplete.OnlyThisUnit:
		r.result.Reason = incomplete.Reason
	case givenUp:
		r.stop(err)
	default:
		if r.fatal == nil {
			r.fatal = err
		}
		r.stop(err)
	}
}

func (r *run) best() *Finding {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.result.Finding
}

func (r *run) offer(f *Finding) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !f.Beats(r.result.Finding) {
		return
	}
	r.result.Finding = f
	for floor, cancel := range r.running {
		if r.pointless(floor, f) {
			cancel()
		}
	}
}

func (r *run) miss(shard int, floor work.Rank) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if lowest, known := r.missing[shard]; !known || floor.Before(lowest) {
		r.missing[shard] = floor
	}
}

// missAll marks everything from floor on as missing.
func (r *run) missAll(floor work.Rank) {
	r.miss(r.Shard.Index, floor)
	for shard := 1; shard <= r.Shard.Count; shard++ {
		r.miss(shard, floor)
	}
}
