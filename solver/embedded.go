package solver

import (
	"context"
	"errors"

	"github.com/booleworks/logicng-go/formula"
	"github.com/booleworks/logicng-go/sat"
)

// Embedded returns a solver that runs in this process: LogicNG's, a Glucose in pure Go.
func Embedded() Solver {
	return &embedded{core: sat.NewCoreSolver(sat.DefaultConfig(), sat.UncheckedEnqueue)}
}

type embedded struct {
	core        *sat.CoreSolver
	variables   int
	assumptions []int32
	model       []bool
}

func (e *embedded) convert(lits []Lit) []int32 {
	converted := make([]int32, len(lits))
	for i, l := range lits {
		e.grow(l.variable())
		converted[i] = sat.MkLit(int32(l.variable()-1), l < 0)
	}
	return converted
}

func (e *embedded) grow(variables int) {
	for ; e.variables < variables; e.variables++ {
		e.core.NewVar(true, true)
	}
}

func (e *embedded) Add(clause ...Lit) { e.core.AddClause(e.convert(clause), nil) }

func (e *embedded) Assume(lits ...Lit) { e.assumptions = append(e.assumptions, e.convert(lits)...) }

func (e *embedded) Solve(ctx context.Context) (bool, error) {
	if err := ctx.Err(); err != nil {
		return false, err
	}
	result, finished := e.core.SolveWithAssumptions(stopper{ctx.Done()}, e.assumptions)
	e.assumptions = nil
	// A stopped solve also returns "false", which is not "unsatisfiable".
	if err := ctx.Err(); err != nil {
		return false, err
	}
	if !finished || result == formula.TristateUndef {
		return false, errors.New("the embedded solver gave no answer")
	}
	e.model = e.core.Model()
	return result == formula.TristateTrue, nil
}

func (e *embedded) Value(l Lit) bool {
	return (l.variable() <= len(e.model) && e.model[l.variable()-1]) == (l > 0)
}

// stopper is LogicNG's handler, which it asks at every conflict.
type stopper struct{ done <-chan struct{} }

func (stopper) Started()                 {}
func (stopper) FinishedSolving()         {}
func (s stopper) DetectedConflict() bool { return !s.Aborted() }

func (s stopper) Aborted() bool {
	select {
	case <-s.done:
		return true
	default:
		return false
	}
}
