package check

import (
	"reflect"
	"strings"
	"testing"

	"otcheck/internal/engine/work"
	"otcheck/internal/search"
	"otcheck/internal/target/algorithm"
)

func TestAutoFindsSmallFailuresWithoutTheSolver(t *testing.T) {
	b := parseBounds("--ops 6")
	quick := must(Check(t.Context(), target(load("sun-string"), b), Options{Bounds: b}))
	if quick.Stats.Queries != 0 || quick.Bounds.Ops != 6 || !quick.Minimal {
		t.Errorf("got %+v", quick.Result)
	}
	recorded := must(Recorded(t.Context(), target(load("sun-string"), b), Options{Bounds: b}, t.TempDir()))
	if !reflect.DeepEqual(quick.Finding.Run.Scenario, recorded.Finding.Run.Scenario) {
		t.Errorf("with a state folder the scenario is %v", recorded.Finding.Run.Scenario)
	}
}

func TestAutoSolvesWhereOrdersAreTooManyHoweverFewTheEdits(t *testing.T) {
	const flags = "--iter 1,1,1,1,1,1,1,1,1 --deps none --doc-len 0 --alphabet 1 --control server"
	if r := must(run(t, load("suleiman"), flags, Options{})); r.Verdict != search.Holds || r.Engine != work.SAT {
		t.Errorf("auto %s by %s: %s", r.Verdict, r.Engine, r.Reason)
	}
}

// The hash outgrows the circuit's numbers after a few transformations, but not the interpreter's.
const hashing = `
def fields(op):
    return {"hash": op.pos}

def transform(a, b):
    a = a.replace(hash = a.hash * 1000000 + b.pos)
    if a.hash < 0:
        return NOP
`

func TestAutoEnumeratesWhereTheSolverGivesUp(t *testing.T) {
	source := strings.Replace(load("ttf").Source, "def transform(a, b):\n", hashing, 1)
	a := must(algorithm.Parse("hash.star", source))
	const flags = "--sites 2 --ops 5 --doc-len 2"
	if r := must(run(t, a, flags, Options{Engine: work.SAT})); r.Verdict != search.Incomplete {
		t.Fatalf("the solver %s, so the test shows nothing", r.Verdict)
	}
	b := parseBounds(flags)
	for _, dir := range []string{"", t.TempDir()} {
		r := must(Recorded(t.Context(), target(a, b), Options{Bounds: b}, dir))
		if r.Verdict != search.Holds || r.Engine != work.Enum || r.Refusal == "" {
			t.Errorf("auto %s by %s: %s", r.Verdict, r.Engine, r.Reason)
		}
	}
}
