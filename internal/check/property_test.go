package check

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/search"
	"otcheck/internal/target/algorithm"
	"otcheck/internal/test/mutant"
	"otcheck/internal/test/testenv"
)

func randomAlgorithm(seed uint64) *algorithm.Algorithm {
	return must(algorithm.Parse("mutant.star", mutant.Source(seed)))
}

// agree runs every variant against the enumerator. A file that has both a mistake and a failure may
// show either first, so a fault agrees with anything but "holds".
func agree(t *testing.T, a *algorithm.Algorithm, flags string, variants ...Options) {
	t.Helper()
	want := summary(run(t, a, flags, Options{Engine: work.Enum}))
	if want == "fails" || strings.HasPrefix(want, "error") && !strings.Contains(want, "nothing to search") {
		t.Fatalf("%s: %s, or a failure without a cause\n%s", flags, want, a.Source)
	}
	for _, o := range variants {
		got := summary(run(t, a, flags, o))
		eitherWay := !strings.Contains(flags, "--count") && strings.Contains(got+want, "fault") && strings.Contains(got+want, "fails ops")
		if got != want && !eitherWay {
			t.Fatalf("%s with %s %s without %+v: got %s, the enumerator says %s\n%s", flags, o.Engine, o.Solver, o.Off, got, want, a.Source)
		}
	}
}

// randomFixed gives some sites' operations a random order, on blank or real text.
func randomFixed(seed uint64, a *algorithm.Algorithm, shares ...string) string {
	r := rand.New(rand.NewPCG(seed, 1))
	for {
		flags := "--iter " + shares[r.IntN(len(shares))]
		ops, deps := parseBounds(flags).Ops, "none"
		if r.IntN(3) > 0 {
			deps = fmt.Sprintf("%d:%d", r.IntN(ops), r.IntN(ops))
		}
		flags += " --deps " + deps + " --control " + model.ControlNames()[r.IntN(3)]
		if !a.Tombstones && r.IntN(2) == 0 {
			flags += " --window 2" + []string{"", " --count"}[r.IntN(2)]
		} else {
			flags += " --doc-len 1"
		}
		if parseBounds(flags).Validate() == nil {
			return flags
		}
	}
}

func TestSolverAgreesWithEnumerator(t *testing.T) {
	solving := []Options{{Engine: work.SAT}, {Engine: work.SAT, Off: work.Off{Proofs: true}}}
	seeds(t, 40, func(t *testing.T, seed uint64) {
		a, ops := randomAlgorithm(seed), 3
		if seed%10 == 0 {
			ops = 4
		}
		for _, control := range model.ControlNames() {
			agree(t, a, fmt.Sprintf("--control %s --ops %d --doc-len 2", control, ops), solving...)
		}
		agree(t, a, "--ops 3 --doc-len 1", Options{Engine: work.SAT, Off: work.Off{Proofs: true, Merging: true, Symmetry: true}})
		agree(t, a, randomFixed(seed, a, "1,1,1,1", "2,1,1", "1,0,2", "2,2", "1,1,1"), solving...)
	})
}

func TestSortedSwapsStandForAllOrders(t *testing.T) {
	seeds(t, 20, func(t *testing.T, seed uint64) {
		flags := "--deps none --doc-len 2 --iter 1,1,1,1" + strings.Repeat(",1", int(seed%2))
		agree(t, randomAlgorithm(5000+seed), flags, Options{Engine: work.SAT, Off: work.Off{Proofs: true}})
	})
}

func TestEnumeratorAgreesWithConcreteModel(t *testing.T) {
	variants := []Options{{Engine: work.Concrete}, {Engine: work.Enum, Off: work.Off{Symmetry: true, Listeners: true, Merging: true, Packing: true, Memo: true}}}
	for name := range new(work.Off).Switches() {
		o := Options{Engine: work.Enum}
		*o.Off.Switches()[name] = true
		variants = append(variants, o)
	}
	seeds(t, 30, func(t *testing.T, seed uint64) {
		a := randomAlgorithm(1000 + seed)
		agree(t, a, fmt.Sprintf("--ops 3 --doc-len 1 --alphabet %d --control %s", 1+seed%2, model.ControlNames()[seed%3]), variants...)
		agree(t, a, randomFixed(seed, a, "1,1,1", "2,1", "1,0,2", "2,2"), variants...)
	})
	agree(t, load("ressel-string"), "--sites 2 --ops 3 --doc-len 2 --alphabet 1", variants...)
}

func TestProofsExcludeNoFailure(t *testing.T) {
	proved := 0
	seeds(t, 60, func(t *testing.T, seed uint64) {
		a, b := randomAlgorithm(2000+seed), parseBounds("--ops 3 --doc-len 2")
		p, err := Prove(t.Context(), target(a, b), Options{Bounds: b})
		if model.Is[*model.Fault](err) {
			return
		}
		var safe []string
		if must(p, err).TP1.Verdict == search.Holds {
			safe = append(safe, "--control server --doc-len 1", "--sites 2 --doc-len 2")
		}
		if p.Verdict() == search.Holds {
			safe, proved = append(safe, "--doc-len 2"), proved+1
		}
		for _, flags := range safe {
			if got := summary(run(t, a, flags, Options{Engine: work.Enum})); got != "holds" {
				t.Fatalf("proved, but with %s it %s\n%s", flags, got, a.Source)
			}
		}
	})
	if proved == 0 {
		t.Error("no algorithm was proved, so the test shows nothing")
	}
}

func TestAnyLengthAgreesWithEnumerator(t *testing.T) {
	seeds(t, 40, func(t *testing.T, seed uint64) {
		a, flags := randomAlgorithm(3000+seed), "--ops 3 --control "+model.ControlNames()[seed%3]
		r, err := run(t, a, flags+" --doc-len any", Options{})
		if err == nil && !r.Whole && strings.Contains(a.Source, "a.w + b.pos") {
			return // beyond differences, and reported as such
		}
		longest := 6
		if err == nil && r.Finding != nil {
			longest = max(longest, r.Finding.Rank.Doc)
		}
		got, want := summary(r, err), summary(run(t, a, fmt.Sprintf("%s --doc-len %d", flags, longest), Options{Engine: work.Enum}))
		if got != want && (got != "fault" && want != "fault" || got == "holds" || want == "holds") {
			t.Fatalf("%s: any length gives %s, the enumerator %s\n%s", flags, got, want, a.Source)
		}
	})
}

func TestExternalSolversAgreeWithEnumerator(t *testing.T) {
	for _, solver := range []string{"cadical", "minisat", "gini", "kissat"} {
		t.Run(solver, func(t *testing.T) {
			if _, err := exec.LookPath(solver); err != nil && (solver == "gini" || solver == "kissat") {
				t.Skipf("%s is tested whenever it is on PATH", solver)
			}
			testenv.Program(t, solver)
			seeds(t, 8, func(t *testing.T, seed uint64) {
				agree(t, randomAlgorithm(4000+seed), "--ops 3 --doc-len 2 --control "+model.ControlNames()[seed%3], Options{Solver: solver})
			})
		})
	}
}
