package check

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"reflect"
	"strings"
	"sync/atomic"
	"testing"

	"otcheck/encode"
	"otcheck/internal/engine/work"
	"otcheck/internal/replay"
	"otcheck/internal/search"
	"otcheck/internal/target/algorithm"
	"otcheck/internal/test/testenv"
)

func TestVerdicts(t *testing.T) {
	for _, row := range testenv.Table(t, "verdicts.txt") {
		a, flags, want := load(row[0]), row[1], strings.TrimSpace(row[2]+" "+row[3])
		for _, engine := range []work.Engine{work.Enum, work.SAT, work.Auto} {
			if engine == work.SAT && strings.Contains(flags, "--count") {
				continue
			}
			if got := summary(run(t, a, flags, Options{Engine: engine})); got != want {
				t.Errorf("%s %s --engine %s: got %s, want %s", row[0], flags, engine, got, want)
			}
		}
	}
}

func TestPastEnumeration(t *testing.T) {
	for _, c := range []struct{ algorithm, flags, want string }{
		{"imine", "--iter 1,1,1,1,1,1,1 --deps none --doc-len any", "holds"},
		{"suleiman", "--iter 1,1,1,1,1,1 --deps none --doc-len any", "holds"},
		{"capped-counter.star", "--iter 1,1,1,1,1 --deps none --doc-len any", "holds"},
		{"capped-counter.star", "--iter 1,1,1,1,1,1 --deps none --doc-len any", "fails ops=6 doc=4 sites=6"},
		{"imine", "--iter 2,1,1,1,1 --deps none --doc-len any", "fails ops=6 doc=1 sites=5"},
		{"ressel", "--iter 2,2,2,2 --deps none --doc-len any", "fails ops=8 doc=1 sites=4"},
		{"sun", "--iter 3,3,3 --deps none --control server", "fails ops=9 doc=0 sites=3"},
		{"sun", "--iter 1,1,1,1,1,1,1,1,1,1,1,1 --deps none --doc-len any", "fails ops=12 doc=0 sites=12"},
		{"far-bug.star", "--doc-len any", "fails ops=2 doc=301 sites=2"},
		{"far-bug.star", "--doc-len 299 --ops 3", "holds"},
		{"far-bug.star", "--doc-len 300 --ops 3", "fails ops=3 doc=300 sites=2"},
		{"ttf", "--ops 12 --sites 6 --doc-len any", "holds"},
		{"ressel", "--control server --ops 12 --sites 6 --doc-len any", "holds"},
	} {
		if got := summary(run(t, load(c.algorithm), c.flags, Options{Engine: work.SAT})); got != c.want {
			t.Errorf("%s %s: got %s, want %s", c.algorithm, c.flags, got, c.want)
		}
	}
}

func TestSampledOrdersShowFailuresButNeverThatAFamilyHolds(t *testing.T) {
	const nine = "--iter 1,1,1,1,1,1,1,1,1 --deps none --doc-len 1"
	const tooMany = "9 operations have too many orders for the enumerator; try --engine sat"
	for _, c := range [][3]string{
		{"ressel", nine, "fails ops=9 doc=1 sites=9"},
		{"imine", nine, "holds"},
		{"ressel", nine + " --control server", "incomplete " + tooMany},
	} {
		if got := summary(run(t, load(c[0]), c[1], Options{Engine: work.Enum})); got != c[2] {
			t.Errorf("%s %s: got %s, want %s", c[0], c[1], got, c[2])
		}
	}
}

func TestAutoEnumeratesWhereDiamondsGiveFalseLeads(t *testing.T) {
	for _, flags := range []string{"--iter 2,2,2 --deps none", "--iter 2,2,1 --deps none --control server"} {
		if r := must(run(t, load("suleiman"), flags, Options{})); r.Engine != work.Enum {
			t.Errorf("%s: got %s", flags, r.Engine)
		}
	}
}

func TestAutoSolvesWhereDiamondsHold(t *testing.T) {
	for _, flags := range []string{"--iter 3,3 --deps none --doc-len 10", "--sites 2 --ops 6"} {
		if r := must(run(t, load("suleiman"), flags, Options{})); r.Engine != work.SAT || r.Verdict != search.Holds {
			t.Errorf("%s: got %s by %s", flags, r.Verdict, r.Engine)
		}
	}
}

func TestImpossibleServerOrderIsRefusedWithoutSearching(t *testing.T) {
	// Operations 0 and 1 have each seen only one of 2 and 3, and all of the fourteen others.
	flags := "--control server --iter " + strings.Repeat("1,", 17) + "1 --deps 2:0,3:1"
	for op := 4; op < 18; op++ {
		flags += fmt.Sprintf(",%d:0,%d:1", op, op)
	}
	if _, err := run(t, load("imine"), flags, Options{}); !errors.Is(err, errNoServerOrder) {
		t.Errorf("got %v", err)
	}
}

func TestSumsOfPositionsAreDecidedForAnyLength(t *testing.T) {
	// Two inserts tie at one position, so the sum is even there.
	for sum, want := range map[string]string{"41": "holds", "40": "fails ops=2 doc=20 sites=2"} {
		source := strings.Replace(load("far-bug.star").Source, "a.pos <= 300", "a.pos + b.pos != "+sum, 1)
		if got := summary(run(t, must(algorithm.Parse("sum.star", source)), "--ops 2 --doc-len any", Options{})); got != want {
			t.Errorf("%s: got %s", sum, got)
		}
	}
}

func TestSameCounterexampleWithAnyNumberOfWorkers(t *testing.T) {
	for _, engine := range []work.Engine{work.Enum, work.SAT} {
		for _, flags := range []string{"", "--iter 2,1,1,1 --deps none --window 5"} {
			want := must(run(t, load("imine"), flags, Options{Engine: engine, Workers: 1})).Finding.Run.Scenario
			for _, workers := range []int{2, 7} {
				got := must(run(t, load("imine"), flags, Options{Engine: engine, Workers: workers})).Finding.Run.Scenario
				if !reflect.DeepEqual(got, want) {
					t.Errorf("%s %q with %d workers: got %v, want %v", engine, flags, workers, got, want)
				}
			}
		}
	}
}

// A stopper ends a search once it has finished a unit of so many operations.
type stopper struct {
	ops    int
	engine work.Engine
	stop   context.CancelCauseFunc
	armed  atomic.Bool
}

func (s *stopper) Level(layout work.Layout, ops int, _ iter.Seq[work.Unit]) {
	s.armed.Store(ops == s.ops && layout.Engines[ops] == s.engine)
}

func (s *stopper) Done(work.Unit, bool) {
	if s.armed.Load() {
		s.stop(errors.New("stopped"))
	}
}

func stoppedAt(t *testing.T, engine work.Engine, ops int) (context.Context, *stopper) {
	ctx, stop := context.WithCancelCause(t.Context())
	t.Cleanup(func() { stop(nil) })
	return ctx, &stopper{ops: ops, engine: engine, stop: stop}
}

func TestStoppedSearchIsIncomplete(t *testing.T) {
	for _, engine := range []work.Engine{work.Enum, work.SAT, work.Concrete} {
		for _, off := range []work.Off{{Proofs: true}, {Proofs: true, Questions: true}} {
			ctx, observer := stoppedAt(t, engine, 3)
			b := parseBounds("--ops 3 --doc-len 1")
			o := Options{Bounds: b, Engine: engine, Off: off, Workers: 1, Observer: observer}
			r := must(Check(ctx, target(load("ttf"), b), o))
			if r.Verdict != search.Incomplete || r.Reason != "stopped" || r.CoveredOps != 2 {
				t.Errorf("%s: got %s (%s), covered %d", engine, r.Verdict, r.Reason, r.CoveredOps)
			}
		}
	}
}

func TestProve(t *testing.T) {
	const holds, fails, unknown = search.Holds, search.Fails, search.Unknown
	for name, want := range map[string][2]search.Verdict{
		"ellis": {fails, fails}, "sun": {fails, fails}, "ellis-le": {holds, fails}, "ressel": {holds, fails},
		"imine": {holds, fails}, "ttf": {holds, holds}, "suleiman": {unknown, fails}, "far-bug.star": {unknown, unknown},
		"hidden-order.star": {fails, fails}, "negative-delete.star": {fails, fails}, "path-weight.star": {holds, fails},
	} {
		b := parseBounds("")
		p := must(Prove(t.Context(), target(load(name), b), Options{Bounds: b}))
		if got := [2]search.Verdict{p.TP1.Verdict, p.TP2.Verdict}; got != want {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
		for culprit, property := range map[replay.Culprit]Property{replay.TP1: p.TP1, replay.TP2: p.TP2} {
			if property.Verdict == fails && (property.Run.Failure == "" || property.Run.Cause.Culprit != culprit) {
				t.Errorf("%s: the scenario for %s does not show it", name, culprit)
			}
		}
	}
}

func TestCompareAgrees(t *testing.T) {
	for _, name := range algorithm.BuiltinNames() {
		a := load(name)
		for _, flags := range []string{"--ops 3", "--iter 1,1,1 --deps none --window 3 --count"} {
			if b := parseBounds(flags); !a.Strings && (!a.Tombstones || !b.Count) {
				if c := must(Compare(t.Context(), target(a, b), Options{Bounds: b})); !c.Agree() || c.Compared == 0 {
					t.Errorf("%s %s: %+v", name, flags, c.Disagreement)
				}
			}
		}
	}
}

func TestCompareNoticesAWrongEncoding(t *testing.T) {
	// The first misses failures, and the second invents them.
	for _, pair := range [][2]string{{"ressel", "imine"}, {"imine", "ressel"}} {
		b := parseBounds("--ops 3")
		wrong := target(load(pair[0]), b)
		wrong.Algorithm = load(pair[1])
		c := must(Compare(t.Context(), wrong, Options{Bounds: b, Off: work.Off{Symmetry: true}}))
		if c.Agree() || c.Disagreement == nil || len(c.Disagreement.Run.Scenario.Ops) != 3 {
			t.Errorf("%s encoded as %s went unnoticed", pair[0], pair[1])
		}
	}
}

func TestUnconfirmedFindingIsAnInternalError(t *testing.T) {
	b := parseBounds("--ops 3")
	wrong := target(load("imine"), b)
	wrong.Algorithm = load("sun")
	if _, err := Check(t.Context(), wrong, Options{Bounds: b, Engine: work.SAT}); !errors.Is(err, work.ErrUnconfirmed) {
		t.Errorf("got %v", err)
	}
}

func TestStoppedCompareIsNoAgreement(t *testing.T) {
	for _, engine := range []work.Engine{work.Enum, work.SAT} {
		ctx, observer := stoppedAt(t, engine, 3)
		b := parseBounds("--ops 3")
		c := must(Compare(ctx, target(load("ttf"), b), Options{Bounds: b, Workers: 1, Observer: observer}))
		if c.Agree() || c.Disagreement != nil || c.Enum.Verdict() != search.Incomplete {
			t.Errorf("stopped in %s: got %+v", engine, c)
		}
	}
}

func TestRefusalNamesTheLineAndAutoEnumerates(t *testing.T) {
	const loop = "    for _ in range(a.pos):\n        pass\n"
	a := must(algorithm.Parse("loop.star", strings.Replace(load("ttf").Source, "    if b.kind", loop+"    if b.kind", 1)))
	_, err := run(t, a, "--ops 2", Options{Engine: work.SAT})
	if _, refused := errors.AsType[*encode.Refusal](err); !refused || !strings.HasPrefix(err.Error(), "loop.star:6:") {
		t.Errorf("got %v", err)
	}
	if r := must(run(t, a, "--ops 2", Options{})); r.Verdict != search.Holds || r.Engine != work.Enum {
		t.Errorf("auto: got %s by %s", r.Verdict, r.Engine)
	}
}
