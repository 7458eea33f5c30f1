package check

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/work"
	"otcheck/internal/replay"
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
	// asked is the smallest failure that the SAT engine's questions led to, or nil.
	asked *answer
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
	if err := cmp.Or(s.enumerable(), s.solverSearches()); err != nil {
		return nil, fmt.Errorf("compare needs both engines: %w", err)
	}
	c := &Comparison{Target: t.About, Bounds: s.layout.Bounds, Solver: s.solvers.Name}
	half := ctx
	if deadline, limited := ctx.Deadline(); limited {
		var cancel context.CancelFunc
		outOfTime := errors.New("its half of the time limit ran out")
		half, cancel = context.WithTimeoutCause(ctx, time.Until(deadline)/2, outOfTime)
		defer cancel()
	}
	if c.SAT, err = s.survey(half, work.SAT); err != nil {
		return nil, err
	}
	if c.Enum, err = s.survey(ctx, work.Enum); err != nil {
		return nil, err
	}
	return c, s.findDisagreement(c)
}

func (s *session) findDisagreement(c *Comparison) error {
	counting := s.layout.Bounds.Count
	var enumerated, solved *answer
	for key, a := range c.SAT.families {
		other := c.Enum.families[key]
		if other == nil {
			continue
		}
		c.Compared++
		differ := a.unconfirmed || a.words(counting) != other.words(counting)
		if differ && (solved == nil || a.first.Before(solved.first)) {
			enumerated = other
			solved = a
		}
	}
	if solved != nil {
		return s.disagree(c, enumerated.words(counting), solved.words(counting), enumerated, solved)
	}
	// The families agree. The questions must have led to a failure as small as any of theirs.
	solved = c.SAT.asked
	enumerated = smallest(c.Enum.families)
	if solved == nil || enumerated == nil || !solved.unconfirmed && solved.rank.CompareSize(enumerated.rank) == 0 {
		return nil
	}
	return s.disagree(c, enumerated.size(), solved.size(), enumerated, solved)
}

// disagree records what each engine says, and replays the smaller of their scenarios.
func (s *session) disagree(c *Comparison, enumSays, satSays string, enumerated, solved *answer) (err error) {
	shown := enumerated
	if shown.found == nil || solved.found != nil && solved.rank.CompareSize(shown.rank) < 0 {
		shown = solved
	}
	c.Disagreement = &Disagreement{Enum: enumSays, SAT: satSays}
	c.Disagreement.Run, err = s.replay(shown.found)
	return err
}
