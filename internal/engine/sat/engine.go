// Package sat is the SAT engine. Its cost depends on the number of operations but hardly on their
// positions, so it wins on long documents and many sites. It applies to algorithm files that compile.
//
// For each trace family it first asks the diamonds, which families share. A diamond that can fail
// is only a lead, and sends it on to the family's whole query.
package sat

import (
	"context"
	"fmt"
	"strings"

	"otcheck/encode"
	"otcheck/internal/engine/work"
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

	diamonds shared[bool]
	// families holds the answers that several parts of one family may come to need.
	families shared[work.Outcome]
}

// New returns a SAT engine for the units of layout. It skips the diamonds that proofs cover.
func New(system text.System, a *encode.Algorithm, solvers *Solvers, layout work.Layout, proofs Proofs, filter work.Filter) *Engine {
	return &Engine{system: system, algorithm: a, solvers: solvers, layout: layout, proofs: proofs, filter: filter}
}

// A task is one unit being run.
type task struct {
	*Engine
	unit    work.Unit
	queries uint64
}

// Run implements work.Worker.
func (e *Engine) Run(ctx context.Context, u work.Unit) (outcome work.Outcome, err error) {
	t := &task{Engine: e, unit: u}
	holds := false
	if t.byDiamonds() {
		holds, err = t.diamondsHold(ctx)
	}
	if !holds && err == nil {
		outcome, err = t.followLead(ctx)
	}
	if outcome.Queries = t.queries; u.Part == 0 {
		outcome.Families = 1
	}
	return outcome, err
}

// byDiamonds reports that the family holds if its diamonds do.
func (t *task) byDiamonds() bool {
	return t.layout.Merges(t.unit.Family)
}

// followLead decides a family that its diamonds leave open.
func (t *task) followLead(ctx context.Context) (work.Outcome, error) {
	once := func(name string, decide func(context.Context) (work.Outcome, error)) (work.Outcome, error) {
		if t.unit.Parts == 1 {
			return decide(ctx)
		}
		return t.families.get(ctx, fmt.Sprint(name, t.unit.Family), func() (work.Outcome, error) { return decide(ctx) })
	}
	if outcome, err := once("witness", t.quickWitness); outcome.Found != nil || err != nil {
		return outcome, err
	} else if t.bySwaps() {
		return t.wholeQuery(ctx)
	}
	return once("whole", t.wholeQuery)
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
