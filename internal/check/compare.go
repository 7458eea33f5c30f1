package check

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/work"
	"otcheck/internal/replay"
	"otcheck/internal/scenario"
	"otcheck/internal/search"
)

// A Comparison is the result of Compare.
type Comparison struct {
	Target    About
	Bounds    bounds.Bounds
	Solver    string
	Enum, SAT Side
	// Compared counts the trace families that both engines decided.
	Compared int
	// Disagreement is the first family on which they differ, or nil.
	Disagreement *Disagreement
}

// Agree reports that both engines finished, with the same answer for every family.
func (c *Comparison) Agree() bool {
	return c.Disagreement == nil && c.Enum.Reason == "" && c.SAT.Reason == ""
}

// A Side is one engine's results.
type Side struct {
	Levels []Level
	// Reason says why the engine did not finish.
	Reason string
	// Run is its smallest counterexample, or nil.
	Run *replay.Run

	families map[string]*answer
}

// A Level is one engine's result for one number of operations.
type Level struct {
	Ops     int
	Verdict search.Verdict
	// Smallest is the rank of the smallest failure, if the verdict is Fails.
	Smallest work.Rank
	// Families counts the trace families, of which Failing have a failing scenario.
	Families, Failing int
	Stats             work.Stats
	Elapsed           time.Duration
}

// Verdict sums the levels up.
func (s *Side) Verdict() search.Verdict {
	if slices.ContainsFunc(s.Levels, func(l Level) bool { return l.Verdict == search.Fails }) {
		return search.Fails
	} else if s.Reason != "" {
		return search.Incomplete
	}
	return search.Holds
}

// A Disagreement gives each engine's answer in words, and the scenario that one of them found.
type Disagreement struct {
	Enum, SAT string
	Run       *replay.Run
}

// An answer is what one engine says of one family.
type answer struct {
	first work.Rank // of the family's first unit
	rank  work.Rank
	found *scenario.Scenario
	count uint64
	// unconfirmed: replay sees no failure in found.
	unconfirmed bool
}

func (a *answer) words(counting bool) string {
	switch {
	case a.found == nil:
		return "holds"
	case a.unconfirmed:
		return "fails, which replay does not confirm"
	case counting:
		return fmt.Sprintf("fails for %d signature assignments", a.count)
	}
	return fmt.Sprintf("fails from document length %d", a.rank.Doc)
}

// Compare runs the SAT engine and the enumerator on every trace family within the bounds, without
// proofs and past the first failure. Each engine has half the time until ctx's deadline to itself.
func Compare(ctx context.Context, t *Target, o Options) (*Comparison, error) {
	if o.Bounds.DocLen == bounds.Any {
		return nil, errors.New("compare needs a number for --doc-len, because the enumerator tries each length in turn")
	}
	o.Engine = work.SAT
	s, err := newSession(t, o)
	if err != nil {
		return nil, err
	}
	c := &Comparison{Target: t.About, Bounds: s.layout.Bounds, Solver: s.solvers.Name}
	half, cancel := ctx, func() {}
	if deadline, limited := ctx.Deadline(); limited {
		half, cancel = context.WithTimeoutCause(ctx, time.Until(deadline)/2, errors.New("its half of the time limit ran out"))
	}
	defer cancel()
	if c.SAT, err = s.survey(half, work.SAT); err != nil {
		return nil, err
	}
	if c.Enum, err = s.survey(ctx, work.Enum); err != nil {
		return nil, err
	}
	return c, s.findDisagreement(c)
}

func (s *session) survey(ctx context.Context, engine work.Engine) (side Side, err error) {
	s.options.Engine = engine
	s.useEngine(engine)
	side.families = map[string]*answer{}
	pool := s.newPool()
	for ops := s.layout.Bounds.MinOps(); ops <= s.layout.Bounds.Ops && side.Reason == ""; ops++ {
		if err := s.surveyLevel(ctx, pool, &side, ops); err != nil {
			reason, gaveUp := GaveUp(ctx, err)
			if !gaveUp {
				return side, err
			}
			side.Reason = reason
		}
	}
	var best *answer
	for _, a := range side.families {
		if a.found != nil && !a.unconfirmed && (best == nil || a.rank.Before(best.rank)) {
			best = a
		}
	}
	if best != nil {
		side.Run, err = s.replay(best.found)
	}
	return side, err
}

// surveyLevel adds the level's answers to side only if it finishes.
func (s *session) surveyLevel(parent context.Context, pool *work.Pool, side *Side, ops int) error {
	ctx, stop := context.WithCancel(parent)
	defer stop()
	level, start, answers := Level{Ops: ops, Verdict: search.Incomplete}, time.Now(), map[string]*answer{}
	var mu sync.Mutex
	var failure error
	units := func(yield func(work.Unit) bool) {
		for u := range s.layout.Units(ops) {
			if !yield(u) || ctx.Err() != nil {
				return
			}
		}
	}
	if s.options.Observer != nil {
		s.options.Observer.Level(s.layout, ops, s.layout.Units(ops))
	}
	pool.Each(s.options.Engine, units, func(worker work.Worker, u work.Unit) {
		key := fmt.Sprint(u.Family)
		mu.Lock()
		if answers[key] == nil {
			answers[key] = &answer{first: u.Rank}
		}
		a := answers[key]
		settled := a.found != nil && a.rank.Before(u.Floor()) && !s.layout.Bounds.Count
		mu.Unlock()
		var outcome work.Outcome
		var err error
		if !settled {
			outcome, err = worker.Run(ctx, u)
		}
		unconfirmed := false
		if outcome.Found != nil && (err == nil || errors.Is(err, work.ErrUnconfirmed)) {
			var run *replay.Run
			run, err = s.replay(outcome.Found)
			unconfirmed = err == nil && run.Failure == ""
		}
		if s.options.Observer != nil {
			s.options.Observer.Done(u, false)
		}
		mu.Lock()
		defer mu.Unlock()
		if err != nil && failure == nil {
			failure = err
			stop()
		}
		level.Stats.Add(outcome.Stats)
		a.count, a.unconfirmed, u.Doc = a.count+outcome.Failing, a.unconfirmed || unconfirmed, outcome.Doc
		if outcome.Found != nil && (a.found == nil || u.Before(a.rank)) {
			a.found, a.rank = outcome.Found, u.Rank
		}
	})
	if failure == nil {
		failure = parent.Err()
	}
	if level.Elapsed = time.Since(start); failure == nil {
		level.sumUp(answers)
		for key, a := range answers {
			side.families[key] = a
		}
	}
	side.Levels = append(side.Levels, level)
	return failure
}

func (l *Level) sumUp(answers map[string]*answer) {
	l.Verdict, l.Families = search.Holds, len(answers)
	for _, a := range answers {
		if a.found == nil {
			continue
		}
		if l.Failing++; l.Failing == 1 || a.rank.Before(l.Smallest) {
			l.Verdict, l.Smallest = search.Fails, a.rank
		}
	}
}

func (s *session) findDisagreement(c *Comparison) (err error) {
	counting := s.layout.Bounds.Count
	var enumerated, solved *answer
	for key, a := range c.SAT.families {
		other := c.Enum.families[key]
		if other == nil {
			continue
		}
		c.Compared++
		if differ := a.unconfirmed || a.words(counting) != other.words(counting); differ && (solved == nil || a.first.Before(solved.first)) {
			enumerated, solved = other, a
		}
	}
	if solved == nil {
		return nil
	}
	c.Disagreement = &Disagreement{Enum: enumerated.words(counting), SAT: solved.words(counting)}
	shown := enumerated
	if shown.found == nil || solved.found != nil && solved.rank.Doc < shown.rank.Doc {
		shown = solved
	}
	c.Disagreement.Run, err = s.replay(shown.found)
	return err
}
