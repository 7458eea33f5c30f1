package replay

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/model"
	"otcheck/internal/scenario"
	"otcheck/internal/target/algorithm"
)

func builtin(t testing.TB, name string) *algorithm.System {
	t.Helper()
	a, err := algorithm.Builtin(name)
	if err != nil {
		t.Fatal(err)
	}
	system, err := a.On(bounds.Default())
	if err != nil {
		t.Fatal(err)
	}
	return system
}

// session has sites take turns to insert at the start. Each has by then received all but the last
// lag operations, in the order made. With a lag of at least ops, the sites work apart.
func session(name model.Control, sites, ops, lag int) *scenario.Scenario {
	s := &scenario.Scenario{Format: scenario.Format, Control: name, Document: `""`, Histories: make([][]int, sites)}
	received := make([]int, sites)
	receive := func(site, upTo int) {
		for ; received[site] < upTo; received[site]++ {
			if received[site]%sites != site {
				s.Histories[site] = append(s.Histories[site], received[site])
			}
		}
	}
	for op := range ops {
		site := op % sites
		receive(site, op-lag)
		s.Ops = append(s.Ops, scenario.Op{Site: site, Edit: model.Edit{Insert: string('一' + rune(op))}})
		s.Histories[site] = append(s.Histories[site], op)
		if control.Of(name).HasServer() {
			s.Server = append(s.Server, op)
		}
	}
	for site := range sites {
		receive(site, ops)
	}
	return s
}

// randomScenario lets sites make and receive operations in any causal order. The document is long
// enough for every edit to fit.
func randomScenario(random *rand.Rand, sites, ops int) *scenario.Scenario {
	s := &scenario.Scenario{Control: control.Peer, Document: `"abcdefghijklmnop"`, Histories: make([][]int, sites)}
	var pasts [][]int
	for executed := 0; executed < sites*ops; {
		site := random.IntN(sites)
		op := random.IntN(ops)
		history := s.Histories[site]
		lacks := func(op int) bool { return !slices.Contains(history, op) }
		if op >= len(s.Ops) {
			op = len(s.Ops)
			edit := model.Edit{Pos: random.IntN(3), Delete: 1}
			if random.IntN(3) > 0 {
				edit = model.Edit{Pos: edit.Pos, Insert: string('x' + rune(random.IntN(2)))}
			}
			s.Ops = append(s.Ops, scenario.Op{Site: site, Edit: edit})
			pasts = append(pasts, slices.Clone(history))
		} else if !lacks(op) || slices.ContainsFunc(pasts[op], lacks) {
			continue
		}
		s.Histories[site] = append(history, op)
		executed++
	}
	return s
}

// plainForm is the definition of peer control, word for word and with nothing remembered.
func plainForm(system model.System, s *scenario.Scenario, order *scenario.Order, op int, history []int) model.Op {
	var past, concurrent []int
	for _, other := range history {
		if order.InPast(other, op) {
			past = append(past, other)
		} else {
			concurrent = append(concurrent, other)
		}
	}
	reordered := slices.Concat(past, concurrent)
	form, _ := system.Make(s.Ops[op].Edit, s.Ops[op].Site, order.IDs[op])
	for i := len(past); i < len(reordered); i++ {
		form, _ = system.Transform(form, plainForm(system, s, order, reordered[i], reordered[:i]))
	}
	return form
}

func TestPeersExecuteWhatTheDefinitionSays(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	failing := 0
	for _, name := range []string{"sun", "ressel", "suleiman"} {
		system := builtin(t, name)
		for range 150 {
			s := randomScenario(random, 2+random.IntN(3), 3+random.IntN(6))
			run, err := Replay(system, s)
			if err != nil {
				t.Fatalf("%v in %s", err, s.File())
			}
			order, _ := s.Order()
			for site, history := range s.Histories {
				for at, op := range history {
					got := run.Forms[run.Replicas[site].Executes[at]].Value
					if want := plainForm(system, s, order, op, history[:at]).JSON(); got != want {
						t.Fatalf("%s: site %d runs %s for %d, want %s, in %s", name, site, got, op, want, s.File())
					}
				}
			}
			if run.Failure != "" {
				failing++
			}
			if run.Failure != "" && (run.Cause == nil || run.Guilty == nil) {
				t.Errorf("%s: no cause or no guilty step in %s", name, s.File())
			}
		}
	}
	if failing < 50 {
		t.Errorf("only %d scenarios failed, too few to test the causes", failing)
	}
}

// A counter counts transformations, and may cancel the replay at one of them.
type counter struct {
	*algorithm.System
	calls, cancelAt int
	cancel          context.CancelFunc
}

func (c *counter) Trace(a, b model.Op) (model.Op, model.Lines, error) {
	if c.calls++; c.calls == c.cancelAt {
		c.cancel()
	}
	return c.System.Trace(a, b)
}

func TestWorkFollowsTheTransformations(t *testing.T) {
	for _, rules := range control.All() {
		for _, c := range []struct{ sites, ops, lag, mostCalls int }{
			{sites: 3, ops: 1000, lag: 0, mostCalls: 0},
			{sites: 3, ops: 1000, lag: 2, mostCalls: 15 * 1000},
			{sites: 2, ops: 100, lag: 100, mostCalls: 2 * 50 * 50},
		} {
			system := &counter{System: builtin(t, "ttf")}
			r, _, err := replay(t.Context(), system, session(rules.Name, c.sites, c.ops, c.lag))
			if err != nil {
				t.Fatal(err)
			}
			if system.calls > c.mostCalls {
				t.Errorf("%s, %+v: %d transformations", rules.Name, c, system.calls)
			}
			if r.histories != nil && r.histories.work > 10*system.calls {
				t.Errorf("%s, %+v: reordering took %d steps for %d transformations",
					rules.Name, c, r.histories.work, system.calls)
			}
		}
	}
}

func TestCauseOfALongScenarioIsFoundByHalving(t *testing.T) {
	system := &counter{System: builtin(t, "sun")}
	run, err := Replay(system, session(control.Peer, 2, 100, 100))
	if err != nil || run.Cause == nil || run.Cause.Culprit != TP1 {
		t.Fatalf("got %+v, %v", run, err)
	}
	if withoutCause := 2 * 50 * 50; system.calls > 2*withoutCause {
		t.Errorf("%d transformations", system.calls)
	}
}

func TestCancellingStopsAtOnce(t *testing.T) {
	for _, rules := range control.All() {
		ctx, cancel := context.WithCancel(t.Context())
		system := &counter{System: builtin(t, "ttf"), cancelAt: 100, cancel: cancel}
		_, err := ReplayContext(ctx, system, session(rules.Name, 2, 1000, 1000))
		if !errors.Is(err, context.Canceled) || system.calls != system.cancelAt {
			t.Errorf("%s: %v after %d transformations", rules.Name, err, system.calls)
		}
	}
}

func TestUnknownControlIsAnError(t *testing.T) {
	if _, err := Replay(builtin(t, "ttf"), session("novel", 2, 2, 0)); err == nil {
		t.Error("it was replayed as some other control")
	}
}

func TestPuzzlesAreNamedOnlyWhereTheyOccur(t *testing.T) {
	const threeEdits = `{"document": "a", "histories": [[0, 1, 2], [1, 0, 2], [2, 0, 1]], "ops": [
		{"site": 0, "pos": 0, "delete": 1}, {"site": 1, "pos": 1, "insert": "x"}, {"site": 2, "pos": 0, "insert": "y"}]}`
	twoEdits := func(second string) string {
		return `{"document": "a", "histories": [[0, 1], [1, 0]],
			"ops": [{"site": 0, "pos": 0, "insert": "x"}, {"site": 1, "pos": 0, ` + second + `}]}`
	}
	for _, c := range []struct {
		algorithm, scenario string
		puzzle              Puzzle
		guilty              Place
	}{
		{"ressel", threeEdits, Puzzle{Kind: FalseTie, Inserts: [2]int{2, 1}, Delete: 0}, Place{Replica: 0, Step: 2}},
		{"sun", twoEdits(`"insert": "y"`), Puzzle{Kind: OpenTie, Inserts: [2]int{0, 1}}, Place{Replica: 0, Step: 1}},
		{"ellis", twoEdits(`"delete": 1`), Puzzle{}, Place{Replica: 1, Step: 1}},
	} {
		run, err := replayText(c.algorithm, []byte(c.scenario))
		if err != nil {
			t.Fatal(err)
		}
		var puzzle Puzzle
		if run.Cause.Puzzle != nil {
			puzzle = *run.Cause.Puzzle
		}
		if puzzle != c.puzzle || *run.Guilty != c.guilty {
			t.Errorf("%s: got %+v at %+v", c.algorithm, puzzle, *run.Guilty)
		}
	}
}

// BenchmarkReplay gives the figures in docs/reference.md.
func BenchmarkReplay(b *testing.B) {
	for _, rules := range control.All() {
		for _, ops := range []int{100, 1000} {
			for i, s := range []*scenario.Scenario{session(rules.Name, 3, ops, 2), session(rules.Name, 2, ops, ops)} {
				b.Run(string(rules.Name)+"/"+[]string{"together", "apart"}[i]+"/"+model.Number(ops), func(b *testing.B) {
					system := &counter{System: builtin(b, "ttf")}
					for b.Loop() {
						if _, err := Judge(b.Context(), system, s); err != nil {
							b.Fatal(err)
						}
					}
					b.ReportMetric(float64(system.calls)/float64(b.N), "transformations")
				})
			}
		}
	}
}
