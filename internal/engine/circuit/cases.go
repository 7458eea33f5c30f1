package circuit

import (
	"context"
	"slices"
)

// Cases is Or for signals that have little in common. As a goal, each gets a solver of its own.
//
// A round of refinement costs as much as all the clauses that the solver has, but mostly teaches it
// about one case. Taken together, n cases would thus cost n² times as much as one.
func (c *Circuit) Cases(cases ...Lit) Lit {
	some := c.Or(cases...)
	var flat []Lit
	for _, l := range cases {
		if c.hasCases(l) {
			flat = append(flat, c.cases[l]...)
		} else if l != False {
			flat = append(flat, l)
		}
	}
	if some != True && len(flat) > 1 {
		slices.Sort(flat)
		c.cases[some] = slices.Compact(flat)
	}
	return some
}

func (c *Circuit) hasCases(l Lit) bool { return c.cases[l] != nil }

// solveCases puts each case in the place of the goal at an index. It prefers a real model.
func (q *Query) solveCases(ctx context.Context, goals []Lit, at int) (*Model, error) {
	var doubtful *Model
	goals = slices.Clone(goals)
	for _, goals[at] = range q.cases[goals[at]] {
		m, err := q.solveApart(ctx, goals)
		if err != nil || m != nil && m.Real {
			return m, err
		} else if m != nil {
			doubtful = m
		}
	}
	return doubtful, nil
}

// solveApart gives the goals to a new solver, which gets only the clauses that they need.
func (q *Query) solveApart(ctx context.Context, goals []Lit) (*Model, error) {
	own := newQuery(q.Circuit, q.open)
	own.required = q.required
	own.isCase = true
	defer func() { q.Calls += own.Calls }()
	return own.solve(ctx, goals)
}
