package check

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"sync"
	"time"

	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/scenario"
	"otcheck/internal/search"
	"otcheck/internal/trace"
)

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

func (a *answer) size() string {
	if a.unconfirmed {
		return a.words(false)
	}
	return fmt.Sprintf("fails first with %s, document length %d and %d sites",
		model.Plural(a.rank.Ops, "operation"), a.rank.Doc, a.rank.Sites)
}

// smallest returns the answer with the smallest failure that replay confirms, or nil.
func smallest(answers map[string]*answer) *answer {
	var best *answer
	for _, a := range answers {
		if a.found != nil && !a.unconfirmed && (best == nil || a.rank.Before(best.rank)) {
			best = a
		}
	}
	return best
}

func familyKey(f trace.Family) string { return fmt.Sprint(f) }

// A survey is one engine's run over every trace family, past the first failure.
type survey struct {
	*session
	side Side
	pool *work.Pool
	// asking is the layout that numbers units by questions, while those are in use.
	asking *work.Layout
}

func (s *session) survey(ctx context.Context, engine work.Engine) (Side, error) {
	s.options.Engine = engine
	s.useEngine(engine)
	v := &survey{session: s, side: Side{families: map[string]*answer{}}}
	if engine == work.SAT {
		s.layout.Questions = s.layout.SoundQuestions()
	}
	v.pool = s.newPool()
	if asking := s.layout; asking.Questions != "" {
		v.asking = &asking
		s.layout.Questions = ""
	}
	for ops := s.layout.Bounds.MinOps(); ops <= s.layout.Bounds.Ops && v.side.Reason == ""; ops++ {
		err := v.level(ctx, ops)
		if reason, gaveUp := GaveUp(ctx, err); gaveUp {
			v.side.Reason = reason
		} else if err != nil {
			return v.side, err
		}
	}
	var err error
	if best := smallest(v.side.families); best != nil {
		v.side.Run, err = s.replay(best.found)
	}
	return v.side, err
}

// level adds the answers for so many operations to the side, but only if it finishes.
func (v *survey) level(ctx context.Context, ops int) error {
	level := Level{Ops: ops, Verdict: search.Incomplete}
	answers, err := v.answers(ctx, &level)
	if err == nil {
		level.sumUp(answers)
		maps.Copy(v.side.families, answers)
	}
	v.side.Levels = append(v.side.Levels, level)
	return err
}

// answers takes the SAT engine's word for all families if its questions lead to no failure. They find
// only the smallest, so from the first on it goes family by family, as the enumerator does.
func (v *survey) answers(ctx context.Context, level *Level) (map[string]*answer, error) {
	if v.asking == nil {
		return v.runUnits(ctx, v.layout, level)
	}
	asked, err := v.runUnits(ctx, *v.asking, level)
	if err != nil {
		return nil, err
	}
	// Units of questions have no family, so they make one answer.
	if all := asked[familyKey(trace.Family{})]; all.found != nil {
		v.side.asked = all
		v.asking = nil
		return v.runUnits(ctx, v.layout, level)
	}
	answers := map[string]*answer{}
	for u := range v.layout.Units(level.Ops) {
		if u.Part == 0 {
			answers[familyKey(u.Family)] = &answer{first: u.Rank}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return answers, nil
}

// A tally gathers the outcomes of a level's units by family.
type tally struct {
	mu      sync.Mutex
	answers map[string]*answer
	stats   work.Stats
	failure error
}

func (v *survey) runUnits(parent context.Context, layout work.Layout, level *Level) (map[string]*answer, error) {
	ctx, stop := context.WithCancel(parent)
	defer stop()
	start := time.Now()
	observer := v.options.Observer
	if observer != nil {
		observer.Level(layout, level.Ops, layout.Units(level.Ops))
	}
	units := func(yield func(work.Unit) bool) {
		for u := range layout.Units(level.Ops) {
			if !yield(u) || ctx.Err() != nil {
				return
			}
		}
	}
	t := &tally{answers: map[string]*answer{}}
	v.pool.Each(v.options.Engine, units, func(worker work.Worker, u work.Unit) {
		if t.needs(u, layout.Bounds.Count) {
			outcome, unconfirmed, err := v.runUnit(ctx, worker, u)
			if t.add(u, outcome, unconfirmed, err); err != nil {
				stop()
			}
		}
		if observer != nil {
			observer.Done(u, false)
		}
	})
	level.Elapsed += time.Since(start)
	level.Stats.Add(t.stats)
	if t.failure != nil {
		return nil, t.failure
	}
	return t.answers, parent.Err()
}

func (v *survey) runUnit(
	ctx context.Context, worker work.Worker, u work.Unit,
) (outcome work.Outcome, unconfirmed bool, err error) {
	outcome, err = worker.Run(ctx, u)
	if outcome.Found == nil || err != nil && !errors.Is(err, work.ErrUnconfirmed) {
		return outcome, false, err
	}
	run, err := v.replay(outcome.Found)
	return outcome, err == nil && run.Failure == "", err
}

// needs reports whether a unit could still change its family's answer.
func (t *tally) needs(u work.Unit, counting bool) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	key := familyKey(u.Family)
	if t.answers[key] == nil {
		t.answers[key] = &answer{first: u.Rank}
	}
	a := t.answers[key]
	return counting || a.found == nil || !a.rank.Before(u.Floor())
}

func (t *tally) add(u work.Unit, outcome work.Outcome, unconfirmed bool, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.failure == nil {
		t.failure = err
	}
	t.stats.Add(outcome.Stats)
	a := t.answers[familyKey(u.Family)]
	a.count += outcome.Failing
	a.unconfirmed = a.unconfirmed || unconfirmed
	if outcome.Found != nil && (a.found == nil || outcome.RankIn(u).Before(a.rank)) {
		a.found = outcome.Found
		a.rank = outcome.RankIn(u)
	}
}

func (l *Level) sumUp(answers map[string]*answer) {
	l.Verdict = search.Holds
	l.Families = len(answers)
	for _, a := range answers {
		if a.found == nil {
			continue
		}
		l.Failing++
		if l.Failing == 1 || a.rank.Before(l.Smallest) {
			l.Verdict = search.Fails
			l.Smallest = a.rank
		}
	}
}
