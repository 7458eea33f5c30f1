package solver

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"otcheck/internal/model"
	"otcheck/internal/sys/child"
)

// External returns a solver that runs the DIMACS program at path once for each Solve. The name of
// the file selects the conventions of gini, CaDiCaL, Kissat or MiniSat; any other program gets those
// of the SAT competition. A model is checked against the clauses before it is believed.
func External(path string) Solver { return &external{path: path} }

type external struct {
	cnf
	path  string
	model []bool
}

func (e *external) Value(l Lit) bool {
	return (l.variable() < len(e.model) && e.model[l.variable()]) == (l > 0)
}

func (e *external) Solve(ctx context.Context) (bool, error) {
	query := e.query()
	output, exitCode, err := e.run(ctx, query.dimacs())
	if ctx.Err() != nil {
		return false, ctx.Err()
	}
	if err == nil {
		e.model, err = parseAnswer(output, exitCode, query.variables)
	}
	if err == nil && e.model != nil && !query.satisfiedBy(e.model) {
		err = errors.New("returned a model that does not satisfy the query")
	}
	if err != nil {
		return false, &model.Incomplete{Reason: fmt.Sprintf("the solver %s %v", e.path, err)}
	}
	return e.model != nil, nil
}

func (e *external) run(ctx context.Context, dimacs []byte) (output string, exitCode int, err error) {
	name := strings.ToLower(filepath.Base(e.path))
	switch {
	case strings.HasPrefix(name, "gini"):
		// Without a timeout of ours, gini gives up after 30 s.
		return e.execute(ctx, dimacs, "-satcomp", "-model", "-timeout", "100000h")
	case strings.HasPrefix(name, "cadical"):
		return e.execute(ctx, dimacs, "-q")
	case strings.HasPrefix(name, "kissat"):
		// The competition build is always quiet, and rejects -q. Other builds' comments are dropped.
		return e.execute(ctx, dimacs)
	}
	dir, err := os.MkdirTemp("", "otcheck-")
	if err != nil {
		return "", 0, fmt.Errorf("could not be given its query: %w", err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	queryFile := filepath.Join(dir, "query.cnf")
	resultFile := filepath.Join(dir, "result")
	if err := os.WriteFile(queryFile, dimacs, 0o600); err != nil {
		return "", 0, fmt.Errorf("could not be given its query: %w", err)
	}
	if !strings.HasPrefix(name, "minisat") {
		return e.execute(ctx, dimacs, queryFile)
	}
	if _, exitCode, err = e.execute(ctx, nil, "-verb=0", queryFile, resultFile); err != nil {
		return "", 0, err
	}
	result, _ := os.ReadFile(resultFile) // no file is no answer
	return fromMiniSat(string(result)), exitCode, nil
}

// fromMiniSat rewrites MiniSat's result file as the competition's output.
func fromMiniSat(result string) string {
	words := strings.NewReplacer("UNSAT\n", "s UNSATISFIABLE\n", "SAT\n", "s SATISFIABLE\nv ", "INDET", "s UNKNOWN")
	return words.Replace(strings.ReplaceAll(result, "\r", ""))
}

func (e *external) execute(ctx context.Context, input []byte, args ...string) (string, int, error) {
	var stdout answerLines
	var stderr child.Tail
	cmd := child.Command(ctx, e.path, args...)
	cmd.Stdin = bytes.NewReader(input)
	cmd.Stdout = &stdout
	cmd.Stderr = &stderr
	ended, err := child.Start(cmd)
	if err != nil {
		return "", 0, fmt.Errorf("did not start: %w", err)
	}
	err = <-ended
	if stdout.overflowed {
		return "", 0, errors.New("printed more than any answer needs")
	}
	code := cmd.ProcessState.ExitCode()
	answered := code == 0 || code == exitSatisfiable || code == exitUnsatisfiable
	if !answered || err != nil && !model.Is[*exec.ExitError](err) {
		return "", 0, fmt.Errorf("crashed (%w)%s", err, stderr.LastLine())
	}
	return string(stdout.kept), code, nil
}
