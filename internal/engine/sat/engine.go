// Package sat is the SAT engine. Its cost depends on the number of operations but hardly on their
// positions, so it wins on long documents and many sites. It applies to algorithm files that compile.
//
// It asks local questions first: can TP1 or TP2 fail where these forms meet? Many trace sets share
// each. If none can fail, all those trace sets hold. One that can is only a lead, which an exact query
// then confirms or clears. There are two ways to go through the questions:
//
//   - A search over all pasts lists each question once, and never lists the trace sets (questions.go).
//     A lead sends it to the trace sets that contain that question (leads.go).
//   - With fixed pasts, or where leads are common, it goes family by family and asks each one's
//     diamonds (diamonds.go). A lead sends it to the family's whole query (witness.go, whole.go).
package sat

import (
	"context"
	"fmt"
	"strings"

	"otcheck/encode"
	"otcheck/internal/engine/work"
	"otcheck/internal/question"
	"otcheck/internal/target/text"
	"otcheck/internal/trace"
)

// An Engine holds what the workers of one search share.
type Engine struct {
	system    text.System
	algorithm *encode.Algorithm
	solvers   *Solvers
	layout    work.Layout
	filter    work.Filter
	proofs    Proofs

	*memory
}

// A memory holds answers that several units may come to need. They depend on the bounds, the
// reductions and the proofs, but not on how the units are numbered.
type memory struct {
	lists    shared[*question.List]
	parts    shared[answers]
	diamonds shared[bool]
	families shared[work.Outcome]
}

// New returns a SAT engine for the units of layout. It skips the questions that proofs cover.
func New(
	system text.System, a *encode.Algorithm, solvers *Solvers, layout work.Layout, proofs Proofs, filter work.Filter,
) *Engine {
	return &Engine{
		system:    system,
		algorithm: a,
		solvers:   solvers,
		layout:    layout,
		proofs:    proofs,
		filter:    filter,
		memory:    &memory{},
	}
}

// Recall lets e use the answers of an earlier engine for the same search, if they still apply.
func (e *Engine) Recall(earlier *Engine) {
	if earlier == nil || e.filter != nil || earlier.filter != nil {
		return
	}
	sameProofs := e.proofs.Question == earlier.proofs.Question &&
		e.proofs.TP1.Holds == earlier.proofs.TP1.Holds && e.proofs.TP2.Holds == earlier.proofs.TP2.Holds
	if sameProofs && e.layout.Off == earlier.layout.Off && e.layout.Questions == earlier.layout.Questions {
		e.memory = earlier.memory
	}
}

// settle reports whether the proofs answer every question with so many tips.
func (p Proofs) settle(tips int) bool {
	if tips == tipsOfTP2 {
		return p.TP2.Holds
	}
	return p.TP1.Holds
}

// A task is one unit being run, or one suspect of a lead.
type task struct {
	*Engine
	// layout is the engine's, perhaps with shorter documents.
	layout work.Layout
	unit   work.Unit
	// order, if not nil, is the only order of the server to consider.
	order   []int
	queries uint64
}

// Run implements work.Worker.
func (e *Engine) Run(ctx context.Context, u work.Unit) (work.Outcome, error) {
	t := &task{Engine: e, layout: e.layout, unit: u}
	if u.Size > 0 {
		return t.runQuestions(ctx)
	}
	outcome, err := t.runFamily(ctx)
	outcome.Queries = t.queries
	if u.Part == 0 {
		outcome.Families = 1
	}
	return outcome, err
}

// runFamily does a unit that is a trace family, or a part of one.
func (t *task) runFamily(ctx context.Context) (work.Outcome, error) {
	if t.byDiamonds() {
		if holds, err := t.diamondsHold(ctx); holds || err != nil {
			return work.Outcome{}, err
		}
	}
	return t.decideFamily(ctx)
}

// byDiamonds reports that the family holds if its diamonds do.
func (t *task) byDiamonds() bool {
	return t.layout.Merges(t.unit.Family)
}

// decideFamily decides a family that its diamonds leave open.
func (t *task) decideFamily(ctx context.Context) (work.Outcome, error) {
	if outcome, err := t.once(ctx, "witness", t.quickWitness); outcome.Found != nil || err != nil {
		return outcome, err
	}
	switch {
	case t.bySwaps():
		return t.wholeQuery(ctx)
	case t.byCrossings():
		return t.decideByCrossings(ctx)
	}
	return t.once(ctx, "whole", t.wholeQuery)
}

// once shares an answer about the whole family among the units that come to need it.
func (t *task) once(
	ctx context.Context, name string, decide func(context.Context) (work.Outcome, error),
) (work.Outcome, error) {
	if t.unit.Parts == 1 && t.layout.Questions == "" {
		return decide(ctx)
	}
	key := fmt.Sprint(name, t.layout.Bounds.DocLen, t.unit.Family)
	return t.families.get(ctx, key, func() (work.Outcome, error) { return decide(ctx) })
}

// bySwaps reports that part i of the family stands for swapping the operations at i and i+1.
func (t *task) bySwaps() bool {
	return t.layout.BySwaps(t.unit.Family)
}

func describe(f trace.Family) string {
	lines := make([]string, f.Ops())
	for op, past := range f.Past {
		lines[op] = fmt.Sprintf("op%d is made by site%d after", op, f.Site[op])
		for earlier := range past.All() {
			lines[op] += fmt.Sprintf(" op%d", earlier)
		}
		if past == 0 {
			lines[op] += " nothing"
		}
	}
	return strings.Join(lines, "\n")
}
