// Package solver is one narrow interface to SAT solvers, and its back ends. It knows nothing of text.
package solver

import "context"

// A Lit is a literal as in DIMACS: a variable, numbered from 1, or its negation.
type Lit int32

func (l Lit) variable() int { return int(max(l, -l)) }

// A Solver decides a growing set of clauses. It is for one goroutine.
type Solver interface {
	// Add adds a clause for good. It does not keep the slice.
	Add(clause ...Lit)
	// Assume makes literals true for the next Solve only.
	Assume(lits ...Lit)
	// Solve reports whether the clauses are satisfiable. With an error it has decided nothing, and
	// the Solver must not be used again.
	Solve(ctx context.Context) (bool, error)
	// Value returns a literal's value in the model of the last Solve, which must have found one.
	Value(l Lit) bool
}
