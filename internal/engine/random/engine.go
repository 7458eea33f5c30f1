// Package random samples whole scenarios, for spaces too large to search, and shrinks the first that
// fails. It applies to any System, control and property. It can find a failure, and never shows that
// there is none.
//
// Sample number i depends only on the seed and on i. The failure with the lowest number is the one
// that is shrunk, so a seed gives the same counterexample with any number of lanes.
package random

import (
	"context"
	"errors"
	"math"
	"sync"
	"sync/atomic"

	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/model"
	"otcheck/internal/property"
	"otcheck/internal/scenario"
)

// giveUpAfter: if in so many samples some site never had an edit to make, there is nothing to sample.
const giveUpAfter = 10_000

var errNoEdits = errors.New("there is nothing to sample: the sites have no edit to make")

// An Engine samples one System within bounds.
type Engine struct {
	system     model.System
	bounds     bounds.Bounds
	rules      control.Rules
	properties property.Set
	distinct   bool
	// samplesAlone come before those that share their operations with their neighbours.
	samplesAlone int
	seed         uint64
	lanes        int
	menus        menus
	shelves      shelves

	scenarios, operations atomic.Uint64
	metFailure            atomic.Bool
}

// New returns an engine that runs so many scenarios at a time. The bounds must be valid and finite,
// and the system must offer what their properties need.
func New(system model.System, b bounds.Bounds, seed uint64, lanes int) *Engine {
	return &Engine{
		system:       system,
		bounds:       b,
		rules:        control.Of(b.Control),
		properties:   b.Properties(),
		distinct:     b.Distinct(),
		menus:        menus{distinct: b.Distinct()},
		samplesAlone: samplesAlone(system, b),
		seed:         seed,
		lanes:        lanes,
		shelves:      shelve(system),
	}
}

// Sampled returns how many scenarios have been drawn and judged, and how many operations they had.
func (e *Engine) Sampled() (scenarios, operations uint64) {
	return e.scenarios.Load(), e.operations.Load()
}

// MetFailure reports whether a sample has failed. Run may end before it can report that one.
func (e *Engine) MetFailure() bool { return e.metFailure.Load() }

// A Finding is a scenario that fails.
type Finding struct {
	Scenario *scenario.Scenario
	// Document indexes the System's first documents.
	Document int
}

// Run samples until a scenario fails or ctx ends, and then shrinks. It reports the first failure and
// each smaller one as it goes, so that the caller has a confirmed one in hand whenever time runs out.
// The result is nil only if a failure was found and shrinking came to its end.
func (e *Engine) Run(ctx context.Context, report func(Finding) error) error {
	within := limits{ops: e.bounds.Ops, documents: e.system.FirstDocuments()}
	found, number, err := e.sample(ctx, math.MaxInt, within, 0)
	if err != nil {
		return err
	}
	return e.shrink(ctx, found, number, report)
}

// sample returns the first of count samples that fails, or nil, and its number. Each round has its own.
func (e *Engine) sample(ctx context.Context, count int, within limits, round uint64) (*outcome, int, error) {
	return e.first(ctx, count, func(number int) (*outcome, error) {
		s := e.draw(within, round, number)
		result, err := e.play(s, whole)
		switch {
		case err != nil:
			return nil, err
		case result == nil && number > giveUpAfter+e.lanes && e.scenarios.Load() == 0:
			return nil, errNoEdits
		case result == nil:
			return nil, nil
		}
		e.scenarios.Add(1)
		e.operations.Add(uint64(len(s.moves)))
		if !result.fails {
			return nil, nil
		}
		e.metFailure.Store(true)
		// Shrinking needs the edits within each operation, which the quick way does not keep.
		if detailed, err := e.play(s, inParts); err != nil || detailed != nil && detailed.fails {
			return detailed, err
		}
		return result, nil
	})
}

// first calls try for 0, 1, ... on all lanes, and returns what the lowest number with an outcome or
// an error gave.
func (e *Engine) first(ctx context.Context, count int, try func(int) (*outcome, error)) (*outcome, int, error) {
	var (
		next, lowest atomic.Int64
		lanes        sync.WaitGroup
		mu           sync.Mutex
		found        *outcome
		failed       error
	)
	lowest.Store(int64(count))
	for range min(e.lanes, count) {
		lanes.Go(func() {
			for number := next.Add(1) - 1; number < lowest.Load() && ctx.Err() == nil; number = next.Add(1) - 1 {
				result, err := try(int(number))
				if result == nil && err == nil || ctx.Err() != nil {
					continue
				}
				mu.Lock()
				if number < lowest.Load() {
					lowest.Store(number)
					found = result
					failed = err
				}
				mu.Unlock()
			}
		})
	}
	lanes.Wait()
	if found == nil && failed == nil {
		failed = ctx.Err()
	}
	return found, int(lowest.Load()), failed
}
