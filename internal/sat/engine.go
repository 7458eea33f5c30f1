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
	"otcheck/internal/model"
	"otcheck/internal/text"
	"otcheck/internal/trace"
	"otcheck/internal/work"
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
	// families holds whole queries that several parts of one family may come to need.
	families shared[work.Outcome]
}

// New returns a SAT engine for the units of layout. It skips the diamonds that proofs cover.
func New(system text.System, a *encode.Algorithm, solvers *Solvers, layout work.Layout, proofs Proofs, filter work.Filter) *Engine {
	return &Engine{system: system, algorithm: a, solvers: solvers, layout: layout, proofs: proofs, filter: filter}
}

// NewWorker returns a worker. Workers keep nothing of their own.
func (e *Engine) NewWorker() work.Worker { return e }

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
	if e.layout.Bounds.Control != model.DOPT || u.Family.Concurrent() {
		holds, err = t.diamondsHold(ctx)
	}
	switch {
	case holds || err != nil:
	case u.Parts > 1 && !t.bySwaps():
		outcome, err = e.families.get(ctx, fmt.Sprint(u.Family), func() (work.Outcome, error) { return t.wholeQuery(ctx) })
	default:
		outcome, err = t.wholeQuery(ctx)
	}
	if outcome.Queries = t.queries; u.Part == 0 {
		outcome.Families = 1
	}
	return outcome, err
}

// bySwaps reports that part i of the family stands for swapping the operations at i and i+1.
func (t *task) bySwaps() bool {
	return t.layout.Interchangeable(t.unit.Family) && t.layout.Bounds.Control != model.Server
}

// diamondsHold asks this part's diamonds. Each answer assumes those on smaller contexts, which other
// parts ask; a part that finds one failing answers for the whole family instead.
func (t *task) diamondsHold(ctx context.Context) (bool, error) {
	if t.layout.Off.Merging {
		return false, nil
	}
	f, diamonds := t.unit.Family, t.unit.Family.Diamonds()
	if t.layout.Interchangeable(f) {
		diamonds = t.swapDiamonds
	}
	seen := map[string]bool{}
	for d := range diamonds {
		if err := ctx.Err(); err != nil {
			return false, err
		}
		key := d.Key()
		if d.Tips < 3 && t.proofs.TP1.Holds || d.Tips == 3 && t.proofs.TP2.Holds || seen[key] {
			continue
		}
		seen[key] = true
		if !t.bySwaps() && len(seen)%t.unit.Parts != t.unit.Part {
			continue
		}
		if holds, err := t.diamonds.get(ctx, key, func() (bool, error) { return t.askDiamond(ctx, d) }); !holds {
			return false, err
		}
	}
	return true, nil
}

// swapDiamonds yields one diamond of each kind for each depth up to this part's. A swap's part
// answers only for itself, so it needs those below too. The one just below comes last, because
// another worker is probably on it.
func (t *task) swapDiamonds(yield func(trace.Diamond) bool) {
	f := t.unit.Family
	deepest := f.Ops() - 2
	if t.bySwaps() {
		deepest = t.unit.Part
	}
	var depths []int
	for depth := range deepest + 1 {
		depths = append(depths, depth)
	}
	if deepest > 0 {
		depths[deepest], depths[deepest-1] = deepest-1, deepest
	}
	for _, depth := range depths {
		below := trace.Set(1<<depth - 1)
		if !yield(f.Diamond(below, depth, depth+1)) || depth+2 < f.Ops() && !yield(f.Diamond(below, depth, depth+1, depth+2)) {
			return
		}
	}
}

func (t *task) askDiamond(ctx context.Context, d trace.Diamond) (bool, error) {
	q, err := t.solvers.newQuery(ctx, func() string {
		question := [...]string{"can fields(op) fail for", "can TP1 fail for", "can TP2 fail for"}[d.Tips-1]
		return fmt.Sprintf("diamond: %s the last %d of these, after the others?\n%s", question, d.Tips, describe(d.Family))
	})
	if err != nil {
		return false, err
	}
	defer func() { t.queries += q.Calls }()
	return t.algorithm.DiamondHolds(ctx, q, t.layout.Bounds, d, !t.layout.Off.Symmetry)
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
