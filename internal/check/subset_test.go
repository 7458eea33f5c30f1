package check

import (
	"strings"
	"testing"

	"otcheck/internal/engine/work"
	"otcheck/internal/target/algorithm"
)

func TestEnginesAgreeOnFilesThatTestTheCompiler(t *testing.T) {
	for _, c := range []struct{ algorithm, flags, want string }{
		{"everyday.star", "--sites 3 --ops 4 --doc-len 3", "fails ops=4 doc=2 sites=3"},
		{"everyday.star", "--sites 2 --ops 4 --doc-len 3", "holds"},
		{"everyday.star", "--control server --sites 3 --ops 4 --doc-len 1", "holds"},
		{"equal-sets.star", "", "fails ops=3 doc=0 sites=3"},
		{"far-position.star", "", "fault"},
		{"late-refusal.star", "--window 40 --ops 3 --control server", "fails ops=3 doc=0 sites=2"},
	} {
		for _, engine := range []work.Engine{work.Enum, work.SAT} {
			if got := summary(run(t, load(c.algorithm), c.flags, Options{Engine: engine})); got != c.want {
				t.Errorf("%s %s --engine %s: got %s, want %s", c.algorithm, c.flags, engine, got, c.want)
			}
		}
	}
}

// Each statement is put before a function that holds. The solver may refuse the file, but must not
// miss the error, nor invent one.
func TestNoEngineMissesALimitOfTheInterpreter(t *testing.T) {
	const file = `tombstones = True
def fields(op):
    return {"far": 3000000000, "grown": 1}
def transform(a, b):
    STATEMENT
    if b.kind == DEL or a.pos < b.pos or a.kind == INS and a.pos == b.pos and a.site < b.site:
        return a
    return a.replace(pos = a.pos + 1)
`
	for _, c := range []struct {
		statement, want string
		refused         bool
	}{
		{statement: `print("%s" % None)`, want: "holds"},
		{statement: `a.replace(pos = a.far - 1000000000)`, want: "holds"},
		{statement: `a.replace(pos = a.far)`, want: "fault"},
		{statement: `a.replace(pos = a.pos * 1000000000)`, want: "fault"},
		{statement: `a = a.replace(grown = a.grown * 50000); a.replace(pos = a.grown)`, want: "fault"},
		{statement: `len(range(a.pos * 400000))`, want: "fault"},
		{statement: `[0 for i in range(2000) for j in range(2000) if i < 0]`, want: "fault", refused: true},
		{statement: `[0] * 2000000`, want: "fault", refused: true},
		{statement: `[[[[[[[[[[[0]]]]]]]]]]] == [[[[[[[[[[[0]]]]]]]]]]]`, want: "fault", refused: true},
		{statement: `a = a.replace(grown = ("x" * 70000, a.grown))`, want: "fault", refused: true},
	} {
		a := must(algorithm.Parse("limit.star", strings.Replace(file, "STATEMENT", c.statement, 1)))
		for _, engine := range []work.Engine{work.Enum, work.SAT, work.Auto} {
			want := c.want
			if c.refused && engine == work.SAT {
				want = "error: limit.star:5: the SAT engine does not take"
			}
			if got := summary(run(t, a, "--ops 3", Options{Engine: engine})); !strings.HasPrefix(got, want) {
				t.Errorf("%s --engine %s: got %s, want %s", c.statement, engine, got, want)
			}
		}
	}
}
