package check

import (
	"context"
	"slices"
	"time"

	"otcheck/internal/engine/sat"
	"otcheck/internal/engine/work"
	"otcheck/internal/search"
)

const (
	// glanceSeconds is the estimated time below which a level is enumerated, whatever the solver needs.
	glanceSeconds = 0.02
	// leastPatience is how long the solver may take to prepare, even if enumerating would be quicker.
	// A proof is worth a short wait, because it says more.
	leastPatience = 5 * time.Second
)

// checkWithEither is the search under --engine auto, for a file that compiles. The solver is only a
// means there: where it is slow to start or gives up, the enumerator still gives its answer.
func (s *session) checkWithEither(ctx context.Context) (*search.Result, error) {
	// Recorded work must be laid out alike in every run, so no clock may have a say.
	recorded := s.options.OpenLedger != nil
	preparing := ctx
	if !recorded {
		if result, err := s.glance(ctx); result != nil || err != nil {
			return result, err
		}
		var cancel context.CancelFunc
		preparing, cancel = context.WithTimeout(ctx, s.patience())
		defer cancel()
	}
	err := s.layOut(preparing)
	if _, gaveUp := GaveUp(preparing, err); gaveUp && ctx.Err() == nil {
		return s.enumerateInstead(ctx)
	} else if err != nil {
		return nil, err
	}
	result, err := s.search(ctx)
	// One shard cannot change the layout under the others.
	solverGaveUp := err == nil && !result.Whole && ctx.Err() == nil && s.options.Shard.Count < 2 &&
		slices.Contains(s.layout.Engines, work.SAT)
	if solverGaveUp {
		return s.enumerateInstead(ctx)
	}
	return result, err
}

// glancedOps is the most operations that are enumerated in no time.
func (s *session) glancedOps() int {
	b := s.layout.Bounds
	ops := b.MinOps() - 1
	for ops < b.Ops && s.secondsAt(work.Enum, ops+1) < glanceSeconds && !s.hasTooManyOrders(ops+1) {
		ops++
	}
	return ops
}

// glance enumerates the first levels before the solver starts, because most faulty functions fail
// there. It returns nil unless it finds a failure, which is the one that the whole search would.
func (s *session) glance(ctx context.Context) (*search.Result, error) {
	b := s.layout.Bounds
	small := *s
	small.layout.Bounds.Ops = s.glancedOps()
	if small.layout.Bounds.Ops < b.MinOps() || b.Count {
		return nil, nil
	}
	small.useEngine(work.Enum)
	result, err := search.Search{Layout: small.layout, Pool: small.newPool(), Confirm: s.replay}.Run(ctx)
	if err != nil || !result.Whole || result.Verdict != search.Fails {
		return nil, err
	}
	result.Bounds = b
	return result, nil
}

// patience is about as long as the enumerator would need for the whole search.
func (s *session) patience() time.Duration {
	const forever = 365 * 24 * time.Hour
	seconds := 0.0
	for ops := s.layout.Bounds.MinOps(); ops <= s.layout.Bounds.Ops; ops++ {
		seconds += s.secondsAt(work.Enum, ops)
	}
	return max(leastPatience, time.Duration(min(seconds, forever.Seconds())*float64(time.Second)))
}

func (s *session) enumerateInstead(ctx context.Context) (*search.Result, error) {
	s.refusal = s.target.File + ": the SAT engine gave up on it"
	s.compiled = nil
	s.solvers = nil
	s.proofs = sat.Proofs{}
	s.layout.Proved = false
	s.layout.Questions = ""
	s.useEngine(work.Enum)
	return s.search(ctx)
}
