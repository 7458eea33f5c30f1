package check

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"otcheck/internal/engine/work"
	"otcheck/internal/search"
	"otcheck/internal/target/algorithm"
	"otcheck/internal/test/testenv"
)

func TestQuestionsReachLateFailures(t *testing.T) {
	for _, c := range []struct{ algorithm, flags, want string }{
		{"suleiman", "--control server --ops 5", "holds"},
		{"suleiman", "--control server --ops 8 --alphabet any", "fails ops=5 doc=1 sites=3"},
		{"suleiman", "--control server --iter 1,3,1 --alphabet 3", "fails ops=5 doc=1 sites=3"},
		{"suleiman", "--control server --iter 2,2,1 --alphabet 3", "holds"},
		{"suleiman", "--control server --iter 3,2,1 --deps none", "fails ops=6 doc=1 sites=3"},
		{"suleiman", "--control server --iter 2,2,2 --deps none", "holds"},
		{"suleiman", "--sites 2 --ops 7", "holds"},
		{"imine", "--control server --ops 5", "holds"},
		{"ttf", "--ops 6", "holds"},
		{"late-tie.star", "--ops 6", "fails ops=6 doc=4 sites=3"},
		{"late-tie.star", "--ops 6 --control server", "fails ops=6 doc=4 sites=3"},
	} {
		o := Options{Off: work.Off{Proofs: true}}
		if got := summary(run(t, load(c.algorithm), c.flags+" --doc-len any", o)); got != c.want {
			t.Errorf("%s %s: got %s, want %s", c.algorithm, c.flags, got, c.want)
		}
	}
}

// lateTie fails once two inserts have each crossed so many deletes, which takes a document that long.
func lateTie(deletes string) *algorithm.Algorithm {
	return must(algorithm.Parse("tie.star", strings.Replace(load("late-tie.star").Source, "< 4", "< "+deletes, 1)))
}

// On a document that is too short, the lead is false with just its own operations. One more can
// insert the character that is missing, so the lead must be followed again on the next level.
func TestFalseLeadIsFollowedOnLaterLevels(t *testing.T) {
	for _, c := range []struct{ flags, want string }{
		{"--control server --ops 5 --doc-len 2", "holds"},
		{"--control server --ops 6 --doc-len 2", "fails ops=6 doc=2 sites=3"},
	} {
		r, err := run(t, lateTie("3"), c.flags, Options{Engine: work.SAT})
		if got := summary(r, err); got != c.want || r.Stats.Questions == 0 {
			t.Errorf("%s: got %s from %d questions", c.flags, got, r.Stats.Questions)
		}
	}
}

// Compare asks the questions even where check would go family by family, so small leads are followed.
func TestQuestionsLeadToTheEnumeratorsSmallestFailure(t *testing.T) {
	files := []*algorithm.Algorithm{lateTie("1")}
	for _, name := range []string{
		"ellis", "ressel", "sun", "imine", "hidden-order.star", "negative-delete.star", "path-weight.star",
		"pinned-id.star", "equal-sets.star",
	} {
		files = append(files, load(name))
	}
	reductions := []work.Off{{}, {Loosening: true, Batching: true, Symmetry: true, Listeners: true}}
	for _, a := range files {
		for i, flags := range []string{
			"--ops 3 --doc-len 0", "--ops 3 --doc-len 1", "--ops 3 --doc-len 1 --control server",
			"--ops 3 --doc-len 0 --control server", "--ops 4 --sites 2 --doc-len 0", "--iter 1,0,2 --doc-len 1",
		} {
			b := parseBounds(flags)
			c := must(Compare(t.Context(), target(a, b), Options{Bounds: b, Off: reductions[i%2]}))
			if !c.Agree() || c.SAT.Levels[0].Stats.Questions == 0 {
				t.Errorf("%s %s: %+v", a.File, flags, c.Disagreement)
			}
			if fails := c.Enum.Verdict() == search.Fails; fails != (c.SAT.asked != nil) {
				t.Errorf("%s %s: the enumerator %s, and the questions do not", a.File, flags, c.Enum.Verdict())
			}
		}
	}
}

const lateFailure = "--control server --ops 6 --doc-len any --alphabet any"

func TestLeadGivesOneScenarioWithAnyNumberOfWorkers(t *testing.T) {
	want := must(run(t, load("suleiman"), lateFailure, Options{Workers: 1})).Finding.Run.Scenario
	if got := must(run(t, load("suleiman"), lateFailure, Options{Workers: 5})).Finding.Run.Scenario; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestShardsOfQuestionsMergeToTheWholeSearch(t *testing.T) {
	const shards = 3
	for _, flags := range []string{"--control server --ops 5 --doc-len any", strings.Replace(lateFailure, "6", "5", 1)} {
		whole := must(run(t, load("suleiman"), flags, Options{}))
		b := parseBounds(flags)
		dir := t.TempDir()
		for index := 1; index <= shards; index++ {
			o := Options{Bounds: b, Shard: search.Shard{Index: index, Count: shards}}
			must(Recorded(t.Context(), target(load("suleiman"), b), o, dir))
			if merged := must(Merge(t.Context(), dir)); index < shards && (merged.Verdict == search.Holds || merged.Whole) {
				t.Errorf("%s: %d of %d shards give a whole result", flags, index, shards)
			}
		}
		merged, err := Merge(t.Context(), dir)
		if summary(merged, err) != summary(whole, nil) || merged.Stats.Questions != whole.Stats.Questions {
			t.Errorf("%s: the shards give %s after %+v", flags, summary(merged, err), merged.Stats)
		}
		resumed := must(Recorded(t.Context(), target(load("suleiman"), b), Options{Bounds: b}, dir))
		if resumed.Resumed != resumed.Units || summary(resumed, nil) != summary(whole, nil) {
			t.Errorf("%s: resumed %d of %d units", flags, resumed.Resumed, resumed.Units)
		}
	}
}

func TestQuestionsGoToProgramsAndFiles(t *testing.T) {
	testenv.Program(t, "cadical")
	dir := t.TempDir()
	o := Options{Solver: "cadical", Dimacs: dir, Off: work.Off{Proofs: true}}
	r, err := run(t, lateTie("3"), "--control server --ops 5 --doc-len any", o)
	if got := summary(r, err); got != "fails ops=5 doc=3 sites=3" {
		t.Fatalf("got %s", got)
	}
	var asked uint64
	for _, path := range must(filepath.Glob(filepath.Join(dir, "*.cnf"))) {
		if strings.HasPrefix(string(must(os.ReadFile(path))), "c loose question: can TP1 fail for ") {
			asked++
		}
	}
	if asked < r.Stats.Questions-1 || asked == 0 {
		t.Errorf("%d files state a crossing, of %d questions", asked, r.Stats.Questions)
	}
}
