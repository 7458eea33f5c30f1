package outside

// This file is written against the API of the first release. It must compile and pass as it is.

import (
	"bytes"
	"context"
	"io"
	"strings"
	"testing"

	"otcheck"
	"otcheck/solver"
)

type register = otcheck.Type[int, Set]

var (
	_ func(context.Context, register, otcheck.Options) (*otcheck.Result, error) = otcheck.Check[int, Set]
	_ func(context.Context, register, []byte) (*otcheck.Result, error)          = otcheck.Replay[int, Set]
	_ func(otcheck.TB, register, otcheck.Options)                               = otcheck.Verify[int, Set]
	_ func(register, io.Reader, io.Writer) error                                = otcheck.Serve[int, Set]

	_ func(string) solver.Solver                            = solver.External
	_ func(solver.Solver, func([]byte) error) solver.Solver = solver.Recording

	// Options and results could be compared, and so be keys.
	_ map[otcheck.Options]map[otcheck.Result]bool

	_ = []otcheck.Control{otcheck.Peer, otcheck.Server, otcheck.DOPT}
	_ = []otcheck.Verdict{otcheck.Holds, otcheck.Fails, otcheck.Incomplete}
)

// leftWins is a register in which the lower site's value stays, if fixed is set. A Set of 0 does nothing.
func leftWins(fixed bool) register {
	return register{
		Documents: []int{0},
		Edits:     func(_, site int) []Set { return []Set{{site + 1}} },
		Apply: func(doc int, op Set) (int, error) {
			if op.Value == 0 {
				return doc, nil
			}
			return op.Value, nil
		},
		Transform: func(op, other Set, side otcheck.Side) (Set, error) {
			if fixed && side == otcheck.Right && other.Value != 0 {
				return Set{}, nil
			}
			return op, nil
		},
		View:    func(doc int) string { return strings.Repeat("x", doc) },
		Control: otcheck.Server,
	}
}

// saved is Counterexample.Scenario as that release gave it.
const saved = `{
  "format": 1,
  "control": "server",
  "document": 0,
  "ops": [
    {"site":0,"op":{"Value":1}},
    {"site":1,"op":{"Value":2}}
  ],
  "server": [0,1],
  "histories": [[0,1],[1,0]]
}
`

func TestFirstReleaseChecksAndReplays(t *testing.T) {
	options := otcheck.Options{Sites: 2, Ops: 3, Control: otcheck.Server, Workers: 1}
	otcheck.Verify(t, leftWins(true), options)
	result, err := otcheck.Check(t.Context(), leftWins(false), options)
	if err != nil || result.Verdict != "fails" || !strings.HasPrefix(result.String(), "FAILS") {
		t.Fatalf("got %v, %v", result, err)
	}
	c := result.Counterexample
	if c.Failure != "diverged" || c.Ops != 2 || c.Sites != 2 || !c.Minimal || string(c.Scenario) != saved {
		t.Errorf("got %+v\n%s", c, c.Scenario)
	}
	for fixed, want := range map[bool]otcheck.Verdict{true: "holds", false: "fails"} {
		if again, err := otcheck.Replay(t.Context(), leftWins(fixed), []byte(saved)); err != nil || again.Verdict != want {
			t.Errorf("replay: got %v, %v", again, err)
		}
	}
}

func TestFirstReleaseServes(t *testing.T) {
	in := `{"id":0,"call":"hello","protocol":1}
{"id":1,"call":"edits","doc":0,"site":1}
{"id":2,"call":"transform","op":{"Value":2},"other":{"Value":1},"side":"right"}
{"id":3,"call":"view","doc":2}
`
	want := `{"id":0,"result":{"protocol":1,"control":"server","view":true}}
{"id":1,"result":[{"Value":2}]}
{"id":2,"result":{"Value":0}}
{"id":3,"result":"xx"}
`
	var out bytes.Buffer
	if err := otcheck.Serve(leftWins(true), strings.NewReader(in), &out); err != nil || out.String() != want {
		t.Errorf("got %s, %v", &out, err)
	}
}

func TestFirstReleaseSolves(t *testing.T) {
	s := solver.Embedded()
	s.Add(1, 2)
	s.Add(-1)
	if satisfiable, err := s.Solve(t.Context()); !satisfiable || err != nil || !s.Value(2) {
		t.Errorf("got %t, %v", satisfiable, err)
	}
	s.Assume(-2)
	if satisfiable, err := s.Solve(t.Context()); satisfiable || err != nil {
		t.Errorf("with an assumption: got %t, %v", satisfiable, err)
	}
}
