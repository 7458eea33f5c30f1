package report

import (
	"encoding/json"
	"html"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/check"
	"otcheck/internal/control"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/search"
	"otcheck/internal/test/testenv"
)

// flat renders a report as one line, so that a phrase is found wherever it wraps.
func flat(draw func(*Terminal)) string {
	terminal := &Terminal{Width: DefaultWidth}
	draw(terminal)
	return strings.Join(strings.Fields(terminal.String()), " ")
}

// expect checks that a report has each phrase, or lacks it if that starts with "!".
func expect(t *testing.T, report string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		words, unwanted := strings.CutPrefix(phrase, "!")
		if strings.Contains(report, words) == unwanted {
			t.Errorf("want %q in: %s", phrase, report)
		}
	}
}

func TestEveryFailureHasItsOwnWords(t *testing.T) {
	for _, failure := range model.Failures() {
		if failureWords(failure) == string(failure) {
			t.Errorf("%s has none", failure)
		}
	}
}

func TestRemarksOnASearchWithoutAFailure(t *testing.T) {
	library := check.About{Name: "npm:x", Version: "1.2.3", EditKinds: []string{"moves"}}
	library.Offers = []string{"compose", "invert"}
	unfinished := func(r *check.Result) {
		r.Verdict = search.Incomplete
		r.Whole = false
	}
	for _, c := range []struct {
		change func(*check.Result)
		want   []string
	}{
		{func(*check.Result) {},
			[]string{"about convergence; --property weak-list", "try --ops 5", "!Reused", "!--alphabet any"}},
		{func(r *check.Result) { r.Target.ReadsChar = true }, []string{"try --alphabet any"}},
		{func(r *check.Result) { r.Bounds.MaxLen = 2 }, []string{"try --max-len any"}},
		{func(r *check.Result) { r.Bounds.Sites = 2 }, []string{"try --sites 3"}},
		{func(r *check.Result) { r.Proved = true }, []string{"any number of operations", "!most likely"}},
		{func(r *check.Result) { r.Bounds.Property = []string{"weak-list"} }, []string{"!about convergence"}},
		{func(r *check.Result) {
			r.Target = library
			r.Bounds.Property = []string{"invert"}
		}, []string{"npm:x 1.2.3:", "Edits: moves.", "not checked: compose.", "--property invert,compose", "--edits full"}},
		{func(r *check.Result) {
			r.Reuse = &search.Reuse{Dir: "run", Units: 1204, Calls: 8, Sampled: true}
		}, []string{"Reused 1,204 finished units from run.", "8 recorded calls", "only a sample"}},
		{func(r *check.Result) {
			unfinished(r)
			r.Shard = "1/2"
			r.ShardDone = true
			r.StateDir = "my run"
		}, []string{"did only shard 1/2", "otcheck merge 'my run'", "!about convergence"}},
		{func(r *check.Result) {
			unfinished(r)
			r.Target = library
		}, []string{"--engine random", "!--ops 3"}},
		{func(r *check.Result) {
			unfinished(r)
			r.Target = library
			r.Bounds.Property = []string{"weak-list"}
		}, []string{"24 for 4. Try --ops 3.", "--engine random"}},
		{func(r *check.Result) {
			unfinished(r)
			r.Engine = work.Random
			r.Sampled = &check.Sampled{Seed: 7, Scenarios: 5000, Unconfirmed: true}
		}, []string{"One of them seems to fail", "!none fails"}},
		{func(r *check.Result) {
			unfinished(r)
			r.Engine = work.Random
			r.Sampled = &check.Sampled{Seed: 7, Scenarios: 5000}
		}, []string{"INCOMPLETE", "5,000 scenarios", "--seed 7", "!Fully covered", "!HOLDS"}},
	} {
		r := &check.Result{Target: check.About{Name: "mine.star", Source: "def transform"}}
		r.Result = search.Result{Verdict: search.Holds, Whole: true, Bounds: bounds.Default()}
		r.Bounds.MaxLen = 0
		c.change(r)
		expect(t, flat(func(t *Terminal) { t.Check(r) }), c.want...)
	}
}

func TestAdviceClaimsOnlyWhatATrialShowed(t *testing.T) {
	const safe = "is safe behind a server"
	story := replayed(t, "ressel", "false-tie")
	behindServer := bounds.Default()
	behindServer.Control = control.Server
	for _, c := range []struct {
		trials []check.Trial
		want   []string
	}{
		{nil, []string{"false-tie puzzle", "tombstones", "!server"}},
		{[]check.Trial{{Verdict: search.Holds, Proved: true}}, []string{safe, "change nothing"}},
		{[]check.Trial{{Verdict: search.Holds, Ops: 4}}, []string{"!" + safe, "not proved safe", "search further"}},
		{[]check.Trial{{Verdict: search.Fails, Ops: 2}}, []string{"!" + safe, "too, with 2 operations", "!If one server"}},
		{[]check.Trial{{Verdict: search.Incomplete}}, []string{"!" + safe, "was not settled", "!If one server"}},
	} {
		story.Trials = c.trials
		for i := range c.trials {
			story.Trials[i].Bounds = behindServer
		}
		expect(t, flat(func(t *Terminal) { t.advice(story) }), c.want...)
	}
}

func TestNoProofIsCalledSafeUnderAControlThatItDoesNotCover(t *testing.T) {
	holds := check.Property{Verdict: search.Holds}
	for _, rules := range control.All() {
		p := &check.Proof{TP1: holds, TP2: holds, Bounds: bounds.Bounds{Control: rules.Name}}
		want := "safe"
		if rules.Needs(bounds.MaxSites) == control.NoProof {
			want = "!safe"
		}
		expect(t, flat(func(t *Terminal) { t.Proof(p) }), want)
	}
}

// Release 0.1 stored a cause as sentences. For real code, merge has nothing to replay it on.
func TestRunStoredByTheFirstReleaseIsStillExplained(t *testing.T) {
	path := must(filepath.Glob(testenv.Path("testdata", "state", "format-1", "fails", "*.findings")))[0]
	_, stored, _ := strings.Cut(string(must(os.ReadFile(path))), " ")
	var record search.Record
	must(0, json.Unmarshal([]byte(stored), &record))
	story := Story{Run: record.Finding.Run}
	for _, report := range []string{
		flat(func(t *Terminal) { t.Replay(story.Target, story.Run) }),
		html.UnescapeString(string(must(HTML(story, nil)))),
	} {
		expect(t, report, "TP2 fails: o2", "In the order o1, o0, o2", `T(ins(0,"y"), del(0)) = ins(0,"y")`)
	}
	expect(t, string(must(ReplayJSON(story))), `"order":"o1, o0, o2"`, `"returned":[20]`)
}
