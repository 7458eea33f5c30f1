package check

import (
	"context"
	"slices"

	"otcheck/internal/engine/work"
	"otcheck/internal/search"
	"otcheck/internal/trace"
)

// Where each site makes one concurrent operation, the first release's SAT engine never swapped two
// deletes of one cell at the start of a history. That is one unit for each number of operations, so
// instead of dropping a folder of that release, those units are done again.

// redoFirstSwaps corrects a result that came from stored work, if those units hold a smaller failure.
func redoFirstSwaps(ctx context.Context, t *Target, stored work.Layout, result *search.Result) error {
	if !usesSolver(stored) {
		return nil
	}
	claimedOps := result.CoveredOps
	if result.Finding != nil {
		claimedOps = result.Finding.Rank.Ops
	}
	for ops := stored.Bounds.MinOps(); ops <= claimedOps; ops++ {
		finding, err := redoFirstSwap(ctx, t, stored, ops)
		if reason, gaveUp := GaveUp(ctx, err); gaveUp {
			result.CoveredOps = min(result.CoveredOps, ops-1)
			result.Whole = false
			result.Minimal = false
			result.Reason = reason
			if result.Finding == nil {
				result.Verdict = search.Incomplete
			}
			return nil
		} else if err != nil {
			return err
		}
		if finding != nil && (result.Finding == nil || finding.Rank.CompareSize(result.Finding.Rank) < 0) {
			result.Minimal = result.Minimal || result.CoveredOps >= ops
			result.CoveredOps = min(result.CoveredOps, ops-1)
			result.Verdict = search.Fails
			result.Engine = work.SAT
			result.Finding = finding
			return nil
		}
	}
	return nil
}

// redoFirstSwap returns the failure in that unit of so many operations, if there is such a unit.
func redoFirstSwap(ctx context.Context, t *Target, stored work.Layout, ops int) (*search.Finding, error) {
	b := stored.Bounds
	f := trace.Family{Sites: ops, Past: make([]trace.Set, ops)}
	for site := range ops {
		f.Site = append(f.Site, site)
	}
	withinBounds := b.MinSites() <= ops && ops <= b.Sites && !slices.Contains(b.Iter, 0) && len(b.Deps) == 0
	if !withinBounds || stored.Engines[ops] != work.SAT || !stored.BySwaps(f) {
		return nil, nil
	}
	s, err := newSession(t, Options{Bounds: asGiven(b), Engine: work.SAT, Off: stored.Off})
	if err != nil {
		return nil, err
	}
	unit := work.Unit{Rank: work.Rank{Ops: ops, Sites: ops}, Family: f, Parts: s.layout.Parts(work.SAT, f)}
	outcome, err := s.newSolving().Run(ctx, unit)
	if outcome.Found == nil || err != nil {
		return nil, err
	}
	run, err := s.replay(outcome.Found)
	if err != nil {
		return nil, err
	}
	if run.Failure == "" {
		return nil, work.ErrUnconfirmed
	}
	return &search.Finding{Rank: outcome.RankIn(unit), Run: run}, nil
}
