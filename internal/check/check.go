package check

import (
	"context"
	"errors"
	"time"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/sat"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/search"
)

// A Result is a search's result with what was searched, and how.
type Result struct {
	search.Result
	Target About
	// Solver is set if the SAT engine was in play.
	Solver  string
	Elapsed time.Duration
	// Sampled is set if the random engine ran.
	Sampled *Sampled
	// Trials say what a function that fails does under other control algorithms.
	Trials []Trial
	// Refusal says why the SAT engine, which would have been chosen, could not take the file.
	Refusal string
	// Shard and StateDir are those given on the command line.
	Shard, StateDir string
}

// Check searches for the smallest failing scenario. If ctx ends first, its cause becomes the reason.
func Check(ctx context.Context, t *Target, o Options) (*Result, error) {
	start := time.Now()
	var found *search.Result
	var sampled *Sampled
	s, err := newSession(t, o)
	if err == nil && o.Engine == work.Random {
		found, sampled, err = s.sample(ctx)
	} else if err == nil {
		found, err = s.check(ctx)
	}
	if reason, gaveUp := GaveUp(ctx, err); gaveUp {
		return NotStarted(t.About, t.Limit(o.Bounds), o.Engine, reason), nil
	} else if err != nil {
		return nil, err
	}
	result := &Result{Result: *found, Target: t.About, Solver: s.solverName(), Refusal: s.refusal, Sampled: sampled}
	result.Stats.Queries += s.proofs.Queries
	hasFallback := t.Algorithm == nil && s.layout.Control().Fallback != "" && sampled == nil
	if hasFallback && result.Verdict == search.Fails && o.Shard.Count < 2 && ctx.Err() == nil {
		result.Trials, err = tryFallback(ctx, t, o)
	}
	result.Elapsed = time.Since(start)
	return result, err
}

// NotStarted is the result of a search that was given up before its first unit.
func NotStarted(target About, b bounds.Bounds, engine work.Engine, reason string) *Result {
	return &Result{Result: search.Result{Verdict: search.Incomplete, Bounds: b, Engine: engine, Reason: reason}, Target: target}
}

// GaveUp tells an error that leaves the answer open from one that is a mistake.
func GaveUp(ctx context.Context, err error) (reason string, gaveUp bool) {
	switch {
	case err != nil && ctx.Err() != nil && errors.Is(err, ctx.Err()):
		return context.Cause(ctx).Error(), true
	case model.Is[*model.Incomplete](err):
		return err.Error(), true
	}
	return "", false
}

func (s *session) check(ctx context.Context) (*search.Result, error) {
	if s.options.Engine == work.Auto && s.compiled != nil {
		return s.checkWithEither(ctx)
	}
	if err := s.layOut(ctx); err != nil {
		return nil, err
	}
	return s.search(ctx)
}

// layOut tries the proofs, and if they do not cover the search, chooses its engines.
func (s *session) layOut(ctx context.Context) (err error) {
	if s.compiled != nil && !s.options.Off.Proofs {
		if s.proofs, err = sat.ProveFor(ctx, s.compiled, s.solvers, s.layout.Bounds); err != nil {
			return err
		}
	}
	s.layout.Proved = s.proofs.Cover(s.layout.Bounds)
	if s.layout.Proved {
		return nil
	}
	return s.chooseEngines(ctx)
}

func (s *session) search(ctx context.Context) (result *search.Result, err error) {
	o := s.options
	if !s.layout.Proved {
		s.warnIfHopeless()
	}
	var ledger search.Ledger
	if o.OpenLedger != nil {
		if ledger, s.layout, err = o.OpenLedger(o.Engine, s.solverName(), s.layout); err != nil {
			return nil, err
		}
	}
	return search.Search{
		Layout:   s.layout,
		Pool:     s.newPool(),
		Confirm:  s.replay,
		Shard:    o.Shard,
		Ledger:   ledger,
		Observer: o.Observer,
	}.Run(ctx)
}
