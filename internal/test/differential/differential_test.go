package differential

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/check"
	"otcheck/internal/control"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/test/mutant"
	"otcheck/internal/test/testenv"
)

func mustAgree(t *testing.T, name any, trial Trial) Report {
	t.Helper()
	report := Run(t.Context(), trial)
	if len(report.Disagreements) > 0 {
		t.Errorf("%v: %s\n%s", name, strings.Join(report.Disagreements, "\n"), trial.File.Source)
	}
	return report
}

func TestEnginesAgree(t *testing.T) {
	seen := map[string]bool{}
	for seed := range uint64(100) {
		report := mustAgree(t, seed, Plan(seed))
		seen[string(report.Reference.Ending)] = true
		seen["proved"] = seen["proved"] || report.Proved
		seen["late"] = seen["late"] || report.Reference.Size.Ops > 2
	}
	for _, kind := range []string{string(Holds), string(Fails), string(Faults), "proved", "late"} {
		if !seen[kind] {
			t.Errorf("no file was of the kind %q, so the test shows too little", kind)
		}
	}
}

func TestEveryReductionUnderEveryControl(t *testing.T) {
	variants := []check.Options{without(work.Concrete), without(work.SAT, SwitchNames()...)}
	for _, name := range SwitchNames() {
		variants = append(variants, without(work.Enum, name), without(work.SAT, name, "proofs"))
	}
	for seed := range uint64(3) {
		for _, name := range control.Names() {
			b := bounds.Bounds{Control: model.Control(name), Sites: 3, Ops: 3, DocLen: 1, Alphabet: 1, MaxLen: 1}
			file := mutant.New(seed, mutant.Language{Late: true})
			mustAgree(t, seed, Trial{File: file, Bounds: b, Variants: variants})
		}
	}
}

// With all operations concurrent, the solver asks only about swaps of neighbours in one order.
func TestSortedSwapsStandForAllOrders(t *testing.T) {
	for seed := range uint64(8) {
		b := bounds.Bounds{Control: control.Default, Deps: []bounds.Dep{}, DocLen: 1, Alphabet: 2, MaxLen: 1}
		if err := b.SetIter("1,1,1,1" + strings.Repeat(",1", int(seed%2))); err != nil {
			t.Fatal(err)
		}
		file := mutant.New(seed, mutant.Language{Late: seed >= 4})
		mustAgree(t, seed, Trial{File: file, Bounds: b, Variants: []check.Options{without(work.SAT, "proofs")}})
	}
}

func TestExternalSolversAgree(t *testing.T) {
	for i, solver := range []string{"cadical", "minisat", "gini", "kissat"} {
		t.Run(solver, func(t *testing.T) {
			if _, err := exec.LookPath(solver); err != nil && (solver == "gini" || solver == "kissat") {
				t.Skipf("%s is tested whenever it is on PATH", solver)
			}
			testenv.Program(t, solver)
			const each = 5
			for seed := range uint64(each) {
				trial := Plan(seed + uint64(i*each))
				trial.Variants = []check.Options{{Engine: work.SAT, Solver: solver}}
				trial.Wider = nil
				mustAgree(t, seed, trial)
			}
		})
	}
}

func TestPlansCoverEveryControlEngineAndSwitch(t *testing.T) {
	seen := map[string]bool{}
	stringwise := 0
	const files = 3000
	for seed := range uint64(files) {
		trial := Plan(seed)
		if err := trial.Bounds.Validate(); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if trial.File.Strings {
			stringwise++
		}
		for _, variant := range trial.Variants {
			for name, off := range variant.Off.Switches() {
				seen[fmt.Sprint(trial.Bounds.Control, variant.Engine, name, *off)] = true
			}
		}
	}
	for _, rules := range control.All() {
		for _, engine := range []work.Engine{work.Enum, work.SAT, work.Concrete} {
			for _, name := range SwitchNames() {
				if !seen[fmt.Sprint(rules.Name, engine, name, engine != work.Concrete)] {
					t.Errorf("no trial has %s under %s without %s", engine, rules.Name, name)
				}
			}
		}
	}
	if stringwise < files/3 {
		t.Errorf("only %d of %d files are stringwise", stringwise, files)
	}
}

func TestAFaultMatchesOnlyAFailureOfItsOwnSize(t *testing.T) {
	file := mutant.File{Source: `tombstones = True
def transform(a, b):
    if a.pos == 2:
        fail("far")
    if b.kind == DEL or a.pos < b.pos or a.kind == INS and a.pos == b.pos and a.site < b.site:
        return a
    return a.replace(pos = a.pos + 1)
`}
	fault := mustAgree(t, "far", Trial{File: file, Bounds: bounds.Default()}).Reference
	if want := (Size{Ops: 2, Doc: 2, Sites: 2}); fault.Ending != Faults || fault.Size != want {
		t.Fatalf("got %v, want a fault at %+v", fault, want)
	}
	others := []Outcome{{Ending: Holds}, {Ending: GivesUp}, {Ending: Fails, Size: Size{Ops: 2, Doc: 1, Sites: 2}}}
	if slices.ContainsFunc(others, fault.agrees) || !fault.agrees(Outcome{Ending: Fails, Size: fault.Size}) {
		t.Error("a fault agrees with the wrong outcomes")
	}
}
