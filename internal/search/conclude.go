package search

import (
	"context"
	"errors"
	"maps"
	"slices"

	"otcheck/internal/engine/work"
)

// conclude decides the verdict from the best finding and the units that did not finish.
//
// A missing unit matters only if it could hold something smaller than the best finding. For example,
// with a failure of 4 operations on a document of length 2:
//
//   - a missing unit of 4 operations and length 3 changes nothing;
//   - one of the same size, but with a lower index, leaves the finding minimal, though a whole run
//     might report another;
//   - one of 3 operations makes it a failure that may not be minimal.
//
// With no finding, every missing unit matters, and the verdict is Incomplete.
func (r *run) conclude() (*Result, error) {
	if r.Ledger != nil {
		r.offer(r.Ledger.Best()) // a record that was counted may be newer than the last look
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	result := r.result
	best := result.Finding
	if r.fatal != nil {
		return nil, r.fatal
	}
	if best != nil && best.fault != nil {
		return nil, best.fault
	}
	maps.DeleteFunc(r.missing, func(_ int, floor work.Rank) bool { return r.pointless(floor, best) })
	r.describeCoverage(&result)
	switch {
	case best != nil:
		result.Verdict = Fails
		result.Engine = r.Layout.Engines[best.Rank.Ops]
	case !result.Whole:
		result.Verdict = Incomplete
	case r.searchedNothing():
		return nil, errors.New("there is nothing to search: no scenario fits these bounds")
	default:
		result.Verdict = Holds
	}
	return &result, nil
}

// describeCoverage says how far the search got, given the missing units that matter.
func (r *run) describeCoverage(result *Result) {
	best := result.Finding
	result.Whole = len(r.missing) == 0
	result.Reason = r.reason()

	_, shardOpen := r.missing[r.Shard.Index]
	result.ShardDone = !shardOpen
	for _, shard := range slices.Sorted(maps.Keys(r.missing)) {
		if shard != unsharded {
			result.MissingShards = append(result.MissingShards, shard)
		}
	}

	result.Minimal = best != nil
	result.CoveredOps = result.Bounds.Ops
	if best != nil {
		result.CoveredOps = best.Rank.Ops - 1
	}
	for _, floor := range r.missing {
		result.CoveredOps = min(result.CoveredOps, floor.Ops-1)
		result.Minimal = result.Minimal && best.Rank.CompareSize(floor) <= 0
	}
	if result.CoveredOps < result.Bounds.MinOps() {
		result.CoveredOps = 0
	}
}

// unsharded is the Index of the zero Shard.
const unsharded = 0

// reason says why units are missing, if any are.
func (r *run) reason() string {
	cause := context.Cause(r.ctx)
	switch {
	case len(r.missing) == 0:
		return ""
	case cause != nil:
		return cause.Error()
	case r.result.Reason != "":
		return r.result.Reason // a unit gave up by itself
	}
	return "some of the work is not recorded"
}

// searchedNothing catches an adapter that offers no edit. The solver counts no scenarios, but it only
// takes text, in which an insert always fits.
func (r *run) searchedNothing() bool {
	if r.result.Units == 0 {
		return true
	}
	stats := r.result.Stats
	return stats.Assignments+stats.States == 0 && !slices.Contains(r.Layout.Engines, work.SAT)
}
