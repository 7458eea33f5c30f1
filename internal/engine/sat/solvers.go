package sat

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/model"
	"otcheck/internal/suggest"
	"otcheck/internal/sys/textfile"
	"otcheck/solver"
)

// Embedded names the solver that needs nothing installed.
const Embedded = "embedded"

// KnownPrograms lists the solver programs whose conventions otcheck knows.
func KnownPrograms() []string { return []string{"gini", "cadical", "kissat", "minisat"} }

// Solvers opens the solver for each query of one search.
type Solvers struct {
	Name string

	path      string // empty for the embedded solver
	dimacsDir string
	written   atomic.Int64
	probe     sync.Once
	probeErr  error
}

// FindSolvers looks the named solver up. If dimacsDir is not empty, queries are written there.
func FindSolvers(name, dimacsDir string) (*Solvers, error) {
	s := &Solvers{Name: Embedded, dimacsDir: dimacsDir}
	if name != "" && !strings.EqualFold(name, Embedded) {
		hint := "; install it, or give its path"
		if known, err := suggest.Choose("solver", name, KnownPrograms()); err == nil {
			name = known
		} else if near := suggest.Hint(name, append(KnownPrograms(), Embedded)); near != "" {
			hint = near
		}
		var err error
		if s.path, err = exec.LookPath(name); err != nil {
			if strings.ContainsAny(name, `/\`) {
				return nil, fmt.Errorf("the solver %s is not a program that can be run", name)
			}
			return nil, fmt.Errorf("the solver %s is not on PATH%s", name, hint)
		}
		s.Name = name
	}
	if dimacsDir == "" {
		return s, nil
	}
	if err := os.MkdirAll(dimacsDir, 0o777); err != nil {
		return nil, fmt.Errorf("--dimacs: %w", err)
	}
	return s, textfile.CheckWritable(filepath.Join(dimacsDir, "query.cnf"))
}

func (s *Solvers) open() solver.Solver {
	if s.path == "" {
		return solver.Embedded()
	}
	return solver.External(s.path)
}

// newQuery returns an empty query. about says what it asks, for the DIMACS comments.
func (s *Solvers) newQuery(ctx context.Context, about func() string) (*circuit.Query, error) {
	s.probe.Do(func() { s.probeErr = s.check(ctx) })
	query := circuit.NewQuery(func(q *circuit.Query) solver.Solver {
		if s.dimacsDir == "" {
			return s.open()
		}
		return solver.Recording(s.open(), func(dimacs []byte) error {
			lines := append(strings.Split(about(), "\n"), q.Legend()...)
			path := filepath.Join(s.dimacsDir, fmt.Sprintf("query-%06d.cnf", s.written.Add(1)))
			return textfile.Write(path, append([]byte("c "+strings.Join(lines, "\nc ")+"\n"), dimacs...))
		})
	})
	query.StopWith(ctx)
	return query, s.probeErr
}

// check catches a program that calls everything unsatisfiable, which nothing else could: that
// answer comes with no evidence.
func (s *Solvers) check(ctx context.Context) error {
	if s.path == "" {
		return nil
	}
	probe := s.open()
	probe.Add(1, 2)
	probe.Add(-1, 2)
	probe.Add(-2, -3)
	satisfiable, err := probe.Solve(ctx)
	if err == nil && !satisfiable {
		return model.Incompletef("the solver %s calls a satisfiable test formula unsatisfiable", s.path)
	}
	return err
}
