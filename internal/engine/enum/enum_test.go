package enum

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/engine/concrete"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/property"
	"otcheck/internal/scenario"
	"otcheck/internal/target/algorithm"
	"otcheck/internal/test/mutant"
	"otcheck/internal/test/plain"
	"otcheck/internal/test/testenv"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func load(name string) *algorithm.Algorithm {
	if strings.HasSuffix(name, ".star") {
		return must(algorithm.Load(testenv.Path("testdata", "algorithms", name)))
	}
	return must(algorithm.Builtin(name))
}

func small(rules model.Control, ops, docLen int, properties ...string) bounds.Bounds {
	b := bounds.Default()
	b.Control = rules
	b.Ops = ops
	b.DocLen = bounds.Length(docLen)
	b.Property = properties
	return b
}

func layoutOf(system model.System, b bounds.Bounds, engine work.Engine) work.Layout {
	off := work.Off{}.Under(b.Properties())
	return work.Layout{
		Bounds:    b,
		Traits:    off.Limit(system.Traits()),
		Off:       off,
		Engines:   slices.Repeat([]work.Engine{engine}, b.Ops+1),
		Documents: system.FirstDocuments(),
		Branching: 6,
	}
}

func allUnits(layout work.Layout) (units []work.Unit) {
	for ops := layout.Bounds.MinOps(); ops <= layout.Bounds.Ops; ops++ {
		units = slices.AppendSeq(units, layout.Units(ops))
	}
	return units
}

// smallest returns the size of the first unit in which the worker finds a failure.
func smallest(t *testing.T, worker work.Worker, layout work.Layout) string {
	for _, u := range allUnits(layout) {
		if must(worker.Run(t.Context(), u)).Found != nil {
			return fmt.Sprintf("fails ops=%d doc=%d sites=%d", u.Ops, u.Doc, u.Sites)
		}
	}
	return "holds"
}

// seeds says how many seeds a property gets: a list property's reference is slow. OTCHECK_SEEDS
// multiplies them, for a longer hunt.
func seeds(p property.Property, ifDistinct, otherwise uint64) uint64 {
	factor, _ := strconv.ParseUint(os.Getenv("OTCHECK_SEEDS"), 10, 32)
	if p.Distinct {
		return ifDistinct * max(1, factor)
	}
	return otherwise * max(1, factor)
}

// subject returns a seeded System and bounds. Most converge, so that the property has the last word.
func subject(seed uint64, name string) (model.System, bounds.Bounds) {
	r := rand.New(rand.NewPCG(seed, 7))
	controls := control.All()
	b := small(controls[seed%uint64(len(controls))].Name, 3, 1, name)
	b.Alphabet = 1
	files := []string{"ttf", "ressel", "suleiman", "imine", "ellis-le"}
	a := load(files[r.IntN(len(files))])
	isFlawed := false
	// The first seeds of a list property give one of each failure that converges.
	switch kind := seed % 5; {
	case !b.Distinct():
		isFlawed = true
	case kind == 0:
		a = load("ttf")
		isFlawed = true // reordered
	case kind == 1:
		a = load("ressel") // a cycle, behind a server
	case kind == 2:
		a = load("swallow.star") // lost
	case kind == 3:
		a = must(algorithm.Parse("mutant.star", mutant.Source(seed)))
	}
	if a.Strings {
		b.Ops = 2
		b.DocLen = 2
	}
	system := must(a.On(b))
	if isFlawed {
		return plain.Flawed{Listed: system, Seed: seed, Rarity: 10 << (seed % 6)}, b
	}
	return system, b
}

// undeclared is the plain reading of a property, as one that declares no shortcut and has no screen.
func undeclared(real property.Property) property.Property {
	return property.Property{
		Name:     "plain " + real.Name,
		Distinct: real.Distinct,
		Judge: func(system model.System, e *property.Execution) (*property.Violation, error) {
			if failure := plain.Failure(real.Name, system, e); failure != "" {
				return &property.Violation{Failure: failure}, nil
			}
			return nil, nil
		},
	}
}

// Every unit is compared, also past the first failure, so that a screen has nowhere to hide.
func TestEachUnitAgreesWithThePlainReading(t *testing.T) {
	for _, p := range property.All()[1:] {
		t.Run(p.Name, func(t *testing.T) {
			onlyProperty := 0
			for seed := range seeds(p, 3, 9) {
				system, b := subject(seed, p.Name)
				layout := layoutOf(system, b, work.Enum)
				reference := newEngine(system, layout, nil, append(property.Of(nil), undeclared(p)))
				reference.store.memo = true // the algorithm's interpreter would take most of the time
				judged := reference.NewWorker()
				screened := New(system, layout, nil).NewWorker()
				converging := newEngine(system, layout, nil, property.Of(nil)).NewWorker()
				for _, u := range allUnits(layout) {
					want := must(judged.Run(t.Context(), u)).Found
					if got := must(screened.Run(t.Context(), u)).Found; (got == nil) != (want == nil) {
						t.Fatalf("seed %d, unit %+v: got %+v, the plain reading finds %+v", seed, u, got, want)
					}
					if want != nil && must(converging.Run(t.Context(), u)).Found == nil {
						onlyProperty++
					}
				}
			}
			if onlyProperty == 0 {
				t.Error("no unit failed that converges, so the test shows nothing")
			}
		})
	}
}

func TestSmallestFailureIsThatOfTheConcreteModel(t *testing.T) {
	for _, p := range property.All() {
		for seed := range seeds(p, 1, 3) {
			system, b := subject(101+seed, p.Name)
			layout := layoutOf(system, b, work.Enum)
			got := smallest(t, New(system, layout, nil).NewWorker(), layout)
			want := smallest(t, concrete.Engine{System: system, Bounds: b}, layoutOf(system, b, work.Concrete))
			if got != want {
				t.Errorf("%s, seed %d: got %s, the concrete model %s", p.Name, seed, got, want)
			}
		}
	}
}

func TestPropertyThatDeclaresNothingSeesEveryTraceSet(t *testing.T) {
	b := small(control.Peer, 3, 0)
	b.Alphabet = 1
	must(0, b.SetIter("1,1,1"))
	b.Deps = []bounds.Dep{}
	system := must(load("ttf").On(b))
	judged := 0
	counting := property.Property{
		Name: "counting",
		Judge: func(model.System, *property.Execution) (*property.Violation, error) {
			judged++
			return nil, nil
		},
	}
	layout := layoutOf(system, b, work.Enum)
	w := newEngine(system, layout, nil, append(property.Of(nil), counting)).NewWorker()
	// There is one assignment, in which all insert x, and each site takes the others' in two orders.
	if got := smallest(t, w, layout); got != "holds" || judged != 2*2*2 {
		t.Errorf("it %s after %d trace sets", got, judged)
	}
	if w.(*worker).merged != nil {
		t.Error("the histories were merged")
	}
}

func TestUnknownPropertyIsAnError(t *testing.T) {
	b := small(control.Peer, 1, 0, "fairness")
	system := must(load("ttf").On(b))
	layout := layoutOf(system, b, work.Enum)
	if _, err := New(system, layout, nil).NewWorker().Run(t.Context(), allUnits(layout)[0]); err == nil {
		t.Error("the unit holds")
	}
}

func TestPartsAndTwinsCoverEachAssignmentOnce(t *testing.T) {
	b := small(control.Peer, 3, 2)
	must(0, b.SetIter("1,1,1"))
	b.Deps = []bounds.Dep{}
	system := must(load("imine").On(b))
	layout := layoutOf(system, b, work.Enum)
	if !layout.Traits.Symmetric() {
		t.Fatal("the sites are no twins")
	}
	const editsOnTwoCharacters = 3*2 + 2
	u := allUnits(layout)[2]
	w := New(system, layout, nil).NewWorker()
	for u.Parts = 1; u.Parts <= 1024; u.Parts *= 4 {
		var total work.Stats
		for u.Part = 0; u.Part < u.Parts; u.Part++ {
			total.Add(must(w.Run(t.Context(), u)).Stats)
		}
		want := uint64(editsOnTwoCharacters * editsOnTwoCharacters * editsOnTwoCharacters)
		if total.Assignments != want {
			t.Errorf("%d parts cover %d assignments, want %d", u.Parts, total.Assignments, want)
		}
	}
}

func TestCharactersTakeEveryOrder(t *testing.T) {
	b := small(control.Peer, 3, 1, property.WeakList)
	must(0, b.SetIter("1,1,1"))
	b.Deps = []bounds.Dep{}
	system := must(load("imine").On(b))
	// On "a", k of three operations insert, each at one of two positions, and the rest delete.
	const none, one, two, three = 1, 3 * 2, 3 * 4, 8
	for _, c := range []struct {
		traits model.Traits
		want   uint64
	}{
		{model.Traits{CharsUnread: true}, none + one + two + three},
		{model.Traits{CharsOnlyCompared: true}, none + one + two*2 + three*6},
		{model.Traits{CharsOnlyCompared: true, SitesUnread: true, IDsOpaque: true}, none + one + two*2 + three*6},
		{model.Traits{}, none + one*3 + two*6 + three*6},
	} {
		layout := layoutOf(system, b, work.Enum)
		layout.Traits = c.traits
		outcome := must(New(system, layout, nil).NewWorker().Run(t.Context(), allUnits(layout)[1]))
		if outcome.Assignments != c.want {
			t.Errorf("%+v: %d assignments, want %d", c.traits, outcome.Assignments, c.want)
		}
	}
}

func TestTextsPastOneWordAreScreened(t *testing.T) { checkLongText(t, wordBits, 32) }

func TestTextsTooWideForTheScreenAreStillJudged(t *testing.T) { checkLongText(t, maxChars, 2048) }

// checkLongText runs the first few of so many parts of the work on one first document.
func checkLongText(t *testing.T, length, parts int) {
	for name, fails := range map[string]bool{"swallow.star": true, "ressel": false} {
		b := small(control.Server, 2, length, property.StrongList)
		must(0, b.SetIter("1,1"))
		b.Deps = []bounds.Dep{}
		system := must(load(name).On(b))
		layout := layoutOf(system, b, work.Enum)
		u := allUnits(layout)[length]
		u.Part = 0
		u.Parts = parts
		var found *scenario.Scenario
		for w := New(system, layout, nil).NewWorker(); u.Part < 2 && found == nil; u.Part++ {
			found = must(w.Run(t.Context(), u)).Found
		}
		if (found != nil) != fails {
			t.Errorf("%s: found %+v", name, found)
		}
	}
}

func TestTraceSetsAreTheWholeProduct(t *testing.T) {
	endings := [][]ending{{{state: 1}, {state: 2}}, {{state: 3}}, {{state: 4}, {state: 5}, {state: 6}}}
	for mostChanged, want := range []string{"134", "134 234 135 136", "134 234 135 136 235 236"} {
		var got []string
		for ends := range traceSets(endings, mostChanged) {
			got = append(got, fmt.Sprintf("%d%d%d", ends[0], ends[1], ends[2]))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("with %d changed: got %v, want %s", mostChanged, got, want)
		}
	}
}

// On "ab", one site deletes b and types before a, and the other deletes a and types after b. Only the
// first document shows a before b.
func TestFirstDocumentIsATextToo(t *testing.T) {
	b := small(control.Server, 4, 2, property.StrongList)
	b.Sites = 2
	system := must(load("ressel").On(b))
	layout := layoutOf(system, b, work.Enum)
	if got := smallest(t, New(system, layout, nil).NewWorker(), layout); got != "fails ops=4 doc=2 sites=2" {
		t.Error(got)
	}
}
