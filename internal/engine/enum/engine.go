// Package enum is the enumerator. It tries every signature assignment of every trace family, so it
// costs about edits^operations for each, and applies to any System.
//
// It walks the signatures depth first (search.go), on a program that merges the histories which
// executed the same set (compile.go). Screens watch that program for the properties beyond convergence
// (screen.go). Wherever anything looks wrong, the walk goes on with every history apart (exact.go), and
// only what fails there counts (judge.go, beyond.go).
//
// It is the SAT engine's oracle: it shares no code with the encoding and takes no proof on trust.
package enum

import (
	"context"
	"errors"

	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/property"
	"otcheck/internal/trace"
)

// An Engine holds what the workers of one search share.
type Engine struct {
	layout work.Layout
	filter work.Filter
	// beyond holds the properties other than convergence.
	beyond  property.Set
	sharing sharing
	store   *store
}

// New returns an enumerator for the units of layout.
func New(system model.System, layout work.Layout, filter work.Filter) *Engine {
	return newEngine(system, layout, filter, layout.Bounds.Properties())
}

func newEngine(system model.System, layout work.Layout, filter work.Filter, properties property.Set) *Engine {
	layout.Off = layout.Off.Under(properties)
	layout.Traits = layout.Off.Limit(layout.Traits)
	e := &Engine{layout: layout, filter: filter, beyond: properties.Beyond(), sharing: sharingFor(layout, properties)}
	e.store = newStore(system, layout.Off, e.letters(system))
	return e
}

// NewWorker returns a worker with tables of its own.
func (e *Engine) NewWorker() work.Worker { return &worker{Engine: e, tables: newTables(e.store)} }

type worker struct {
	*Engine
	tables *tables
	menus  menus
	// numbering is nil unless a property is about characters.
	numbering *numbering
	compiled
}

// compiled holds the machines for the family of a worker's last unit, which the next often shares.
type compiled struct {
	family trace.Family
	merged *machine
	// madeOn gives the merged machine's register on which each operation is made.
	madeOn []int
	exact  *exact
}

// errUnitDone unwinds a search that has what it came for.
var errUnitDone = errors.New("unit done")

func (w *worker) Run(ctx context.Context, u work.Unit) (work.Outcome, error) {
	if err := w.beyond.Require(w.store.system); err != nil {
		return work.Outcome{}, err
	}
	s, err := w.newSearch(ctx, u)
	if err != nil {
		return work.Outcome{}, err
	}
	defer context.AfterFunc(ctx, func() { s.stopped.Store(true) })()
	if err = s.start(); errors.Is(err, errUnitDone) {
		err = nil
	} else if err == nil && s.usedSample {
		err = tooManyOrders(u.Ops)
	}
	return s.outcome, err
}
