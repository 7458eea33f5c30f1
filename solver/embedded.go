package solver

import (
	"context"
	"errors"
	"slices"

	"github.com/booleworks/logicng-go/formula"
	"github.com/booleworks/logicng-go/sat"
)

// Embedded returns a solver that runs in this process: LogicNG's, a Glucose in pure Go.
func Embedded() Solver {
	core := sat.NewCoreSolver(sat.DefaultConfig(), sat.UncheckedEnqueue)
	// LogicNG indexes a table that has a place for each variable by decision level, and the levels
	// run from 0 up to the number of variables. An unused variable 0 supplies the missing place.
	core.NewVar(true, false)
	return &embedded{core: core}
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
		converted[i] = sat.MkLit(int32(l.variable()), l < 0)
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

// withoutRepeats keeps the levels within that table too: each assumption takes one, even a repeated one.
func withoutRepeats(assumptions []int32) []int32 {
	seen := make(map[int32]bool, len(assumptions))
	return slices.DeleteFunc(assumptions, func(l int32) bool {
		repeated := seen[l]
		seen[l] = true
		return repeated
	})
}

func (e *embedded) Solve(ctx context.Context) (bool, error) {
	if err := ctx.Err(); err != nil {
		return false, err
	}
	result, finished := e.core.SolveWithAssumptions(stopper{ctx.Done()}, withoutRepeats(e.assumptions))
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
	return (l.variable() < len(e.model) && e.model[l.variable()]) == (l > 0)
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
