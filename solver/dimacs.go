package solver

import (
	"context"
	"fmt"
	"slices"
	"strconv"
)

// A cnf keeps clauses for solvers and files that need all of them at once.
type cnf struct {
	variables, clauses int
	lits               []Lit // each clause ends with 0
	assumptions        []Lit
}

func (f *cnf) note(lits []Lit) {
	for _, l := range lits {
		f.variables = max(f.variables, l.variable())
	}
}

func (f *cnf) Add(clause ...Lit) {
	f.note(clause)
	f.lits = append(append(f.lits, clause...), 0)
	f.clauses++
}

func (f *cnf) Assume(lits ...Lit) {
	f.note(lits)
	f.assumptions = append(f.assumptions, lits...)
}

// query returns the clauses with the assumptions as units, and forgets the assumptions.
func (f *cnf) query() *cnf {
	q := &cnf{variables: f.variables, clauses: f.clauses, lits: slices.Clip(f.lits)}
	for _, l := range f.assumptions {
		q.Add(l)
	}
	f.assumptions = nil
	return q
}

func (f *cnf) dimacs() []byte {
	text := fmt.Appendf(make([]byte, 0, 6*len(f.lits)), "p cnf %d %d\n", f.variables, f.clauses)
	for _, l := range f.lits {
		if l == 0 {
			text = append(text, "0\n"...)
		} else {
			text = append(strconv.AppendInt(text, int64(l), 10), ' ')
		}
	}
	return text
}

func (f *cnf) satisfiedBy(model []bool) bool {
	satisfied := false
	for _, l := range f.lits {
		if l == 0 && !satisfied {
			return false
		}
		satisfied = l != 0 && (satisfied || model[l.variable()] == (l > 0))
	}
	return true
}

// Recording returns a solver that hands each query to record, as DIMACS, before s solves it.
func Recording(s Solver, record func(dimacs []byte) error) Solver {
	return &recording{Solver: s, record: record}
}

type recording struct {
	Solver
	kept   cnf
	record func([]byte) error
}

func (r *recording) Add(clause ...Lit) {
	r.kept.Add(clause...)
	r.Solver.Add(clause...)
}

func (r *recording) Assume(lits ...Lit) {
	r.kept.Assume(lits...)
	r.Solver.Assume(lits...)
}

func (r *recording) Solve(ctx context.Context) (bool, error) {
	if err := r.record(r.kept.query().dimacs()); err != nil {
		return false, err
	}
	return r.Solver.Solve(ctx)
}
