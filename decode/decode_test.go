package decode

import (
	"fmt"
	"strings"
	"testing"

	"otcheck/encode"
	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/engine/circuit"
	"otcheck/internal/property"
	"otcheck/internal/replay"
	"otcheck/internal/target/algorithm"
	"otcheck/internal/target/text"
	"otcheck/internal/trace"
	"otcheck/solver"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// tiedIf is Ressel's function for strings, except that two inserts both stay if a condition holds.
func tiedIf(condition string) *algorithm.Algorithm {
	source := must(algorithm.Builtin("ressel-string")).Source
	source = strings.Replace(source, "a.site < b.site", "(a.site < b.site or "+condition+")", 1)
	return must(algorithm.Parse("tied.star", source))
}

// smallest returns the length of the first document and the edits of the least scenario in which
// two concurrent operations fail. Replay must confirm it.
func smallest(t *testing.T, source *algorithm.Algorithm, b bounds.Bounds) string {
	family := trace.Family{Sites: 2, Site: []int{0, 1}, Past: []trace.Set{0, 0}}
	plan := must(control.Of(b.Control).FullPlan(t.Context(), family))
	q := circuit.NewQuery(func(*circuit.Query) solver.Solver { return solver.Embedded() })
	problem := must(must(encode.Compile(source)).Family(t.Context(), q, b, plan, encode.Options{NoSweeping: true}))
	m, err := Shortest(t.Context(), problem, problem.Fails)
	if err != nil {
		return err.Error()
	} else if m == nil {
		return "holds"
	}
	s := Scenarios(problem, m)[0]
	run := must(replay.Replay(must(source.On(b)), s))
	made := edits(problem, m)
	return fmt.Sprint(run.Failure, " ", m.Int(problem.Length), " ", text.ChangeOf(made[0]), " ", text.ChangeOf(made[1]))
}

func TestSmallestScenarios(t *testing.T) {
	b := bounds.Default()
	b.DocLen = bounds.Any
	b.MaxLen = bounds.Any
	b.Alphabet = bounds.Any
	for condition, want := range map[string]string{
		"False":                            "holds",
		"True":                             `diverged 0 ins(0,"x") ins(0,"y")`,
		"a.char < b.char":                  `diverged 0 ins(0,"y") ins(0,"x")`,
		"a.pos > 6 and a.len > b.len + 1":  `diverged 7 ins(7,"x") ins(7,"yyy")`,
		"a.pos % 5 == 3 and a.pos // 5":    `diverged 8 ins(8,"x") ins(8,"y")`,
		"a.len == 70":                      `diverged 0 ins(0,"x") ins(0,"` + strings.Repeat("y", 70) + `")`,
		"a.char == 10":                     `diverged 0 ins(0,"x") ins(0,"\n")`,
		"a.char < ord('x')":                `diverged 0 ins(0,"x") ins(0,"a")`,
		"a.char < ord('x') and a.pos == 2": `diverged 2 ins(2,"x") ins(2,"c")`,
		// The first document has that character, so no site inserts it.
		"a.char == ord('a') and a.pos == 1": "holds",
		"a.len == 1000000": "the shortest counterexample needs an insert of 1,000,000 characters, " +
			"which is too long to replay",
	} {
		if got := smallest(t, tiedIf(condition), b); got != want {
			t.Errorf("%s: got %s, want %s", condition, got, want)
		}
	}
}

func TestListFailureHasDistinctCharacters(t *testing.T) {
	source := must(algorithm.Builtin("ressel-string")).Source
	const swallowsLong = "    if a.kind == INS and a.len + b.len == 4:\n        return NOP\n    if a.pos >= b.pos:"
	source = strings.Replace(source, "    if a.pos >= b.pos:", swallowsLong, 1)
	b := bounds.Default()
	b.Property = []string{property.WeakList}
	alphabet := text.Model{}
	want := fmt.Sprintf("diverged 0 ins(0,%q) ins(0,%q)", alphabet.FreshText(0, 2), alphabet.FreshText(1, 2))
	if got := smallest(t, must(algorithm.Parse("drops.star", source)), b); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// Sun's function puts two tied inserts in opposite orders. A third operation that deletes both makes
// the replicas converge, so only the list question can see that.
func TestListQuestionSeesWhatConvergenceHides(t *testing.T) {
	b := bounds.Default()
	b.DocLen = 0
	b.Property = []string{property.WeakList}
	family := trace.Family{Sites: 2, Site: []int{0, 0, 1}, Past: []trace.Set{0, 0b101, 0}}
	plan := must(control.Of(b.Control).FullPlan(t.Context(), family))
	for name, want := range map[string]string{"sun-string": "reordered", "ressel-string": "holds"} {
		source := must(algorithm.Builtin(name))
		q := circuit.NewQuery(func(*circuit.Query) solver.Solver { return solver.Embedded() })
		problem := must(must(encode.Compile(source)).Family(t.Context(), q, b, plan, encode.Options{NoSweeping: true}))
		x, last, y := problem.Signatures[0], problem.Signatures[1], problem.Signatures[2]
		q.Require(q.And(x.Insert, y.Insert, last.Insert.Not(), q.Equal(last.Len, q.Add(x.Len, 1, y.Len))))
		got := "holds"
		if m := must(Shortest(t.Context(), problem, problem.Fails)); m != nil {
			got = string(must(replay.Replay(must(source.On(b)), Scenarios(problem, m)[0])).Failure)
		}
		if got != want {
			t.Errorf("%s: got %s", name, got)
		}
	}
}
