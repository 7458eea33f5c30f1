// Package work cuts a search into numbered units. The numbering depends only on a Layout, so the
// same numbers serve threads, shards and resumed runs.
package work

import (
	"cmp"
	"context"
	"errors"

	"otcheck/internal/scenario"
	"otcheck/internal/trace"
)

// AllDocs is the Doc of a unit that covers every first document at once.
const AllDocs = -1

// A Rank orders scenarios, smallest first. Index breaks ties, so that every run reports the same one.
type Rank struct {
	Ops   int `json:"ops"`
	Doc   int `json:"doc"`
	Sites int `json:"sites"`
	Index int `json:"index"`
}

// CompareSize orders by the three numbers that make a counterexample minimal.
func (r Rank) CompareSize(s Rank) int {
	return cmp.Or(cmp.Compare(r.Ops, s.Ops), cmp.Compare(r.Doc, s.Doc), cmp.Compare(r.Sites, s.Sites))
}

// Before is the total order.
func (r Rank) Before(s Rank) bool { return cmp.Or(r.CompareSize(s), cmp.Compare(r.Index, s.Index)) < 0 }

// A Unit is one piece of a search. Index counts the units with the same number of operations.
type Unit struct {
	Rank
	// Family is empty for questions, and for the concrete engine, which knows nothing of traces.
	Family trace.Family
	// Size, if not 0, makes this a unit of the questions about so many operations. Sites is then only
	// the fewest that a finding can have.
	Size int
	// Part, from 0, is one of Parts that together cover the family or the questions.
	Part, Parts int
}

// Floor is the best rank that a finding in u can have. It rises with Index.
func (u Unit) Floor() Rank {
	floor := u.Rank
	floor.Doc = max(0, floor.Doc)
	return floor
}

// Stats measure finished work.
type Stats struct {
	// Families counts trace families, once for each first document under the enumerator.
	Families uint64 `json:"families,omitempty"`
	// Assignments counts signature assignments covered, with those that symmetry stands for.
	Assignments uint64 `json:"assignments,omitempty"`
	// States counts the global states of the concrete engine.
	States uint64 `json:"states,omitempty"`
	// Questions counts the crossings or diamonds that were asked in place of trace families.
	Questions uint64 `json:"questions,omitempty"`
	// Queries counts calls of the SAT solver.
	Queries uint64 `json:"queries,omitempty"`
	// Failing counts failing signature assignments, if that was asked for.
	Failing uint64 `json:"failing,omitempty"`
}

// Add adds t to s.
func (s *Stats) Add(t Stats) {
	s.Families += t.Families
	s.Assignments += t.Assignments
	s.States += t.States
	s.Questions += t.Questions
	s.Queries += t.Queries
	s.Failing += t.Failing
}

// An Outcome is the result of a whole unit.
type Outcome struct {
	Stats
	// Found is the unit's first failing scenario, or nil. Doc numbers its first document.
	Found *scenario.Scenario
	Doc   int
}

// RankIn returns the rank of the scenario that u's outcome holds.
func (o Outcome) RankIn(u Unit) Rank {
	return Rank{Ops: u.Ops, Doc: o.Doc, Sites: max(u.Sites, len(o.Found.Histories)), Index: u.Index}
}

// ErrUnconfirmed says that an engine found a scenario in which replay sees no failure.
var ErrUnconfirmed = errors.New("internal error: replay does not confirm a failure that an engine found")

// A Filter decides whether a failing scenario is one that the search is after. Nil takes any.
type Filter func(*scenario.Scenario) (bool, error)

// A Worker runs units on one goroutine. With an error, the unit is not done, though the outcome may
// still hold a failing scenario. The same unit always gives the same scenario.
type Worker interface {
	Run(ctx context.Context, u Unit) (Outcome, error)
}
