package sat

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"otcheck/internal/engine/work"
	"otcheck/internal/question"
)

// How many neighbouring questions share one solver. More of them share more forms and learnt clauses,
// but each also drags along the clauses that only the others need. Loose questions have few.
const (
	looseQuestionsPerQuery = 64
	questionsPerQuery      = 4
)

// Answers are those to some questions.
type answers struct {
	// leads are the questions that can fail. All others hold.
	leads []question.Question
	stats work.Stats
}

// runQuestions does a unit that is a part of a list of questions. Those about fewer operations than
// the unit has were answered on an earlier level. But one that could fail there, without a failing
// scenario, may have one now that there are more operations around it.
func (t *task) runQuestions(ctx context.Context) (work.Outcome, error) {
	answered, err := t.answerPart(ctx, t.unit.Size, t.unit.Part)
	if err != nil {
		return work.Outcome{}, err
	}
	var outcome work.Outcome
	if len(answered.leads) > 0 {
		outcome, err = t.smallestAmong(ctx, t.suspects(ctx, answered.leads))
	}
	outcome.Stats = work.Stats{Queries: t.queries}
	if t.unit.Size == t.unit.Ops {
		outcome.Add(answered.stats)
	}
	return outcome, err
}

// SmallQuestionsHold asks the questions about at most so many operations, which a search would ask
// first anyway. It foretells whether the engine will spend its time on leads.
func (e *Engine) SmallQuestionsHold(ctx context.Context, ops int) (bool, error) {
	for size := 1; size <= ops; size++ {
		for part := range e.layout.QuestionScope().Parts(size) {
			answered, err := e.answerPart(ctx, size, part)
			if err != nil || len(answered.leads) > 0 {
				return false, err
			}
		}
	}
	return true, nil
}

func (e *Engine) answerPart(ctx context.Context, size, part int) (answers, error) {
	scope := e.layout.QuestionScope()
	return e.parts.get(ctx, fmt.Sprint(size, part), func() (answers, error) {
		list, err := e.lists.get(ctx, strconv.Itoa(size), func() (*question.List, error) {
			return scope.List(ctx, size)
		})
		if err != nil {
			return answers{}, err
		}
		return e.answer(ctx, size, list.Part(part, scope.Parts(size)))
	})
}

// answer asks those of the questions that no proof covers. None has more than size operations.
func (e *Engine) answer(ctx context.Context, size int, questions []question.Question) (answers, error) {
	var answered answers
	for _, q := range questions {
		if !e.proofs.settle(len(q.Tips)) {
			answered.leads = append(answered.leads, q)
			answered.stats.Questions++
		}
	}
	loosely := round{name: "loose question", perQuery: looseQuestionsPerQuery, loose: true}
	exactly := round{name: "question", perQuery: questionsPerQuery}
	rounds := []round{loosely, exactly}
	if e.layout.Off.Loosening {
		rounds = []round{exactly}
	}
	for _, r := range rounds {
		if e.layout.Off.Batching || !e.solvers.incremental() {
			r.perQuery = 1
		}
		open := answered.leads
		answered.leads = nil
		for batch := range slices.Chunk(open, r.perQuery) {
			if err := e.ask(ctx, r, size, batch, &answered); err != nil {
				return answers{}, err
			}
		}
	}
	return answered, ctx.Err()
}

// A round is one way of asking. What it does not show to hold is left to the next.
type round struct {
	name     string
	perQuery int
	loose    bool
}

// ask puts a batch to one solver, and adds those questions that it leaves open to the leads.
func (e *Engine) ask(ctx context.Context, r round, size int, batch []question.Question, answered *answers) error {
	var current question.Question
	query, err := e.solvers.newQuery(ctx, func() string { return r.name + ": " + current.String() })
	if err != nil {
		return err
	}
	asker := e.algorithm.NewAsker(query, e.layout.Bounds, size)
	for _, current = range batch {
		var holds bool
		if r.loose {
			holds, err = asker.HoldsLoosely(ctx, current.Graph)
		} else {
			holds, err = asker.Holds(ctx, current.Graph, !e.layout.Off.Symmetry)
		}
		if err != nil {
			return err
		}
		if !holds {
			answered.leads = append(answered.leads, current)
		}
	}
	answered.stats.Queries += query.Calls
	return nil
}

// incremental reports whether a solver keeps what it has learnt from one call to the next. A program
// is started anew for each, and a DIMACS file should hold only its own question.
func (s *Solvers) incremental() bool { return s.path == "" && s.dimacsDir == "" }
