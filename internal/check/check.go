package check

import (
	"context"
	"errors"
	"time"

	"otcheck/encode"
	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/engine/concrete"
	"otcheck/internal/engine/enum"
	"otcheck/internal/engine/sat"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/replay"
	"otcheck/internal/scenario"
	"otcheck/internal/search"
	"otcheck/internal/target/text"
)

// A Result is a search's result with what was searched, and how.
type Result struct {
	search.Result
	Target About
	// Solver is set if the SAT engine was in play.
	Solver  string
	Elapsed time.Duration
	// Trials say what a function that fails does under other control algorithms.
	Trials []Trial
	// Refusal says why the SAT engine, which would have been chosen, could not take the file.
	Refusal string
	// Shard and StateDir are those given on the command line.
	Shard, StateDir string
	// Deprecated: reports removes these two once report has its own sentences.
	HoldsBehindServer bool
	Notes             []string
}

// A session is a target made ready for the engines.
type session struct {
	target  *Target
	options Options
	layout  work.Layout
	filter  work.Filter
	// compiled is nil if the SAT engine is not to be used.
	compiled *encode.Algorithm
	solvers  *sat.Solvers
	proofs   sat.Proofs
	refusal  string
}

var errNoServerOrder = errors.New("there is nothing to search: no order of the server gives these --deps")

func newSession(t *Target, o Options) (*session, error) {
	if err := o.validate(); err != nil {
		return nil, err
	}
	if _, err := control.Named(o.Bounds.Control); err != nil {
		return nil, err
	}
	if err := o.Bounds.Properties().Require(t.System); err != nil {
		return nil, err
	}
	o.Off = o.Off.Under(o.Bounds.Properties())
	if o.Engine == "" || o.Engine == work.Auto {
		o.Engine = work.Auto
		if o.Bounds.DocLen == bounds.Any || o.Solver != "" || o.Dimacs != "" {
			o.Engine = work.SAT
		}
	}
	if texts, ok := t.System.(text.System); ok {
		if err := texts.Text().Enumerable(); err != nil {
			if o.Engine != work.Auto && o.Engine != work.SAT {
				return nil, err
			}
			o.Engine = work.SAT
		}
	}
	s := &session{target: t, options: o}
	s.layout = work.Layout{Bounds: t.Limit(o.Bounds), Traits: o.Off.Limit(t.System.Traits()), Off: o.Off, Documents: t.System.FirstDocuments()}
	if b := s.layout.Bounds; b.Fixed() {
		possible := false
		for range s.layout.Families(b.Ops, b.Sites) {
			possible = true
		}
		if !possible {
			return nil, errNoServerOrder
		}
	}
	if err := s.measureBranching(); err != nil {
		return nil, err
	}
	if o.Engine != work.SAT && (o.Engine != work.Auto || t.Algorithm == nil) {
		return s, nil
	}
	compiled, err := t.compile()
	if o.Engine == work.Auto && model.Is[*encode.Refusal](err) {
		if !t.Algorithm.Strings {
			s.refusal = err.Error()
		}
		return s, nil
	} else if err != nil {
		return nil, err
	}
	s.compiled = compiled
	s.solvers, err = sat.FindSolvers(o.Solver, o.Dimacs)
	return s, err
}

func (s *session) measureBranching() error {
	system := s.target.System
	if s.layout.Documents == 0 {
		return errors.New("there is nothing to search: documents() returned no document")
	}
	if texts, ok := system.(text.System); ok {
		s.layout.Branching = texts.Text().Branching()
		return nil
	}
	doc, err := system.Open(system.FirstDocument(s.layout.Documents - 1))
	if err != nil {
		return err
	}
	edits, err := system.Edits(doc, 0)
	s.layout.Branching = max(1, len(edits))
	return err
}

func (s *session) newSolving() *sat.Engine {
	return sat.New(s.target.System.(text.System), s.compiled, s.solvers, s.layout, s.proofs, s.filter)
}

func (s *session) newPool() *work.Pool {
	enumerator := enum.New(s.target.System, s.layout, s.filter)
	var solving *sat.Engine
	if s.compiled != nil {
		solving = s.newSolving()
	}
	return work.NewPool(s.options.workers(), func(engine work.Engine) work.Worker {
		switch engine {
		case work.SAT:
			return solving
		case work.Concrete:
			return concrete.Engine{System: s.target.System, Bounds: s.layout.Bounds}
		default:
			return enumerator.NewWorker()
		}
	})
}

func (s *session) replay(found *scenario.Scenario) (*replay.Run, error) {
	run, err := replay.Replay(s.target.Confirming, found)
	if err != nil {
		return nil, err
	}
	return withVariedLetters(s.target.Confirming, run, s.layout.Bounds), nil
}

// Check searches for the smallest failing scenario. If ctx ends first, its cause becomes the reason.
func Check(ctx context.Context, t *Target, o Options) (*Result, error) {
	start := time.Now()
	var found *search.Result
	s, err := newSession(t, o)
	if err == nil {
		found, err = s.check(ctx)
	}
	if reason, gaveUp := GaveUp(ctx, err); gaveUp {
		return NotStarted(t.About, t.Limit(o.Bounds), o.Engine, reason), nil
	} else if err != nil {
		return nil, err
	}
	result := &Result{Result: *found, Target: t.About, Solver: s.solverName(), Refusal: s.refusal}
	result.Stats.Queries += s.proofs.Queries
	hasFallback := t.Algorithm == nil && s.layout.Control().Fallback != ""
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

func (s *session) check(ctx context.Context) (result *search.Result, err error) {
	o := s.options
	if s.compiled != nil && !o.Off.Proofs {
		if s.proofs, err = sat.ProveFor(ctx, s.compiled, s.solvers, s.layout.Bounds); err != nil {
			return nil, err
		}
	}
	s.layout.Proved = s.proofs.Cover(s.layout.Bounds)
	if !s.layout.Proved {
		if err := s.chooseEngines(ctx); err != nil {
			return nil, err
		}
		s.warnIfHopeless()
	}
	var ledger search.Ledger
	if o.OpenLedger != nil {
		if ledger, s.layout, err = o.OpenLedger(o.Engine, s.solverName(), s.layout); err != nil {
			return nil, err
		}
	}
	return search.Search{Layout: s.layout, Pool: s.newPool(), Confirm: s.replay, Shard: o.Shard, Ledger: ledger, Observer: o.Observer}.Run(ctx)
}

func (s *session) solverName() string {
	if s.solvers == nil {
		return ""
	}
	return s.solvers.Name
}
