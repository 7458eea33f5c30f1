package solver

import (
	"context"
	"errors"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"otcheck/internal/test/testenv"
)

func eachSolver(t *testing.T, test func(t *testing.T, open func() Solver)) {
	t.Run("embedded", func(t *testing.T) { test(t, Embedded) })
	names := []string{"cadical", "minisat"}
	for _, optional := range []string{"kissat", "gini"} {
		if _, err := exec.LookPath(optional); err == nil {
			names = append(names, optional)
		}
	}
	for _, name := range names {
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
				assumed := lit()
				query := append([][]Lit{{assumed}}, clauses...)
				want := hasModel(query, variables)
				s.Assume(assumed)
				if got, err := s.Solve(t.Context()); err != nil || got != want || got && !satisfies(query, s.Value) {
					t.Fatalf("%v: got %v, %v", query, got, err)
				}
			}
		}
	})
}

// Few variables, and repeated literals and assumptions, take the decision level as high as it goes.
func TestEmbeddedAgreesWithTruthTablesInAnyUse(t *testing.T) {
	for seed := range uint64(6000) {
		r := rand.New(rand.NewPCG(seed, 3))
		variables := 2 + r.IntN(8)
		lit := func() Lit { return Lit((1 + r.IntN(variables)) * (2*r.IntN(2) - 1)) }
		s := Embedded()
		var clauses, assumed [][]Lit
		for range 40 {
			switch step := r.IntN(6); {
			case step < 3:
				clauses = append(clauses, []Lit{lit(), lit(), lit()})
				s.Add(clauses[len(clauses)-1]...)
			case step < 5:
				l := lit()
				assumed = append(assumed, []Lit{l})
				s.Assume(slices.Repeat([]Lit{l}, 1+r.IntN(3))...)
			default:
				query := slices.Concat(assumed, clauses)
				assumed = nil
				got, err := s.Solve(t.Context())
				if err != nil || got && !satisfies(query, s.Value) || !got && hasModel(query, variables) {
					t.Fatalf("seed %d, %v: got %v, %v", seed, query, got, err)
				}
			}
		}
	}
}

func hasModel(clauses [][]Lit, variables int) bool {
	for row := range 1 << variables {
		if satisfies(clauses, func(l Lit) bool { return (row>>(l.variable()-1)&1 == 1) == (l > 0) }) {
			return true
		}
	}
	return false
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
		switch {
		case err != nil:
		case model == nil && (!said || exitCode == exitSatisfiable):
			t.Error("took an unclear answer for unsatisfiable")
		case model != nil && (said || len(model) != variables+1):
			t.Errorf("got the model %v", model)
		}
	})
}
