package solver

import (
	"context"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"otcheck/internal/test/testenv"
)

func eachSolver(t *testing.T, test func(t *testing.T, open func() Solver)) {
	t.Run("embedded", func(t *testing.T) { test(t, Embedded) })
	for _, name := range []string{"cadical", "minisat"} {
		t.Run(name, func(t *testing.T) {
			path := testenv.Program(t, name)
			test(t, func() Solver { return External(path) })
		})
	}
}

func satisfies(clauses [][]Lit, value func(Lit) bool) bool {
	for _, clause := range clauses {
		satisfied := false
		for _, l := range clause {
			satisfied = satisfied || value(l)
		}
		if !satisfied {
			return false
		}
	}
	return true
}

func TestSolversAgreeWithTruthTables(t *testing.T) {
	const variables = 6
	eachSolver(t, func(t *testing.T, open func() Solver) {
		r := rand.New(rand.NewPCG(1, 2))
		lit := func() Lit { return Lit((1 + r.IntN(variables)) * (2*r.IntN(2) - 1)) }
		for range 5 {
			s := open()
			var clauses [][]Lit
			for range 12 {
				for range 3 {
					clauses = append(clauses, []Lit{lit(), lit(), lit()})
					s.Add(clauses[len(clauses)-1]...)
				}
				assumed, want := lit(), false
				query := append([][]Lit{{assumed}}, clauses...)
				for row := range 1 << variables {
					want = want || satisfies(query, func(l Lit) bool { return (row>>(l.variable()-1)&1 == 1) == (l > 0) })
				}
				s.Assume(assumed)
				if got, err := s.Solve(t.Context()); err != nil || got != want || got && !satisfies(query, s.Value) {
					t.Fatalf("%v: got %v, %v", query, got, err)
				}
			}
		}
	})
}

func TestStoppedSolveIsNotUnsatisfiable(t *testing.T) {
	const holes = 20
	eachSolver(t, func(t *testing.T, open func() Solver) {
		s := open()
		sits := func(pigeon, hole int) Lit { return Lit(1 + pigeon*holes + hole) }
		for pigeon := range holes + 1 {
			var somewhere []Lit
			for hole := range holes {
				somewhere = append(somewhere, sits(pigeon, hole))
				for other := range pigeon {
					s.Add(-sits(pigeon, hole), -sits(other, hole))
				}
			}
			s.Add(somewhere...)
		}
		ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
		defer cancel()
		if _, err := s.Solve(ctx); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v", err)
		}
	})
}

// Only a clear answer may count as "unsatisfiable".
func FuzzSolverOutput(f *testing.F) {
	f.Add("c hello\ns SATISFIABLE\nv 1 -2\nv 3 0\n", exitSatisfiable)
	f.Add("s UNSATISFIABLE\r\n", exitUnsatisfiable)
	f.Add("s UNSATISFIABLE\ns SATISFIABLE\nv -9223372036854775808\n", 0)
	f.Add("c s UNSATISFIABLE\ns UNKNOWN\n", 0)
	f.Fuzz(func(t *testing.T, output string, exitCode int) {
		const variables = 3
		var lines answerLines
		_, _ = lines.Write([]byte(output))
		model, err := parseAnswer(string(lines.kept), exitCode, variables)
		said := false
		for line := range strings.Lines(output) {
			said = said || strings.Join(strings.Fields(line), " ") == "s UNSATISFIABLE"
		}
		if err == nil && (model == nil) != said || err == nil && model == nil && exitCode == exitSatisfiable || model != nil && len(model) != variables+1 {
			t.Errorf("got %v", model)
		}
	})
}
