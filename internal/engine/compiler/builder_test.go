package compiler

import (
	"strings"
	"testing"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/target/algorithm"
	"otcheck/internal/target/algorithm/sandbox"
)

// What the compiler lets through must be out of reach of the real interpreter's limits.
func TestLimitsStayBelowTheInterpreters(t *testing.T) {
	const stepsPerWork, unitsPerWork, keyBytesPerElement = 16, 256, 20
	if maxWork*stepsPerWork > algorithm.StepBudget || maxWork*unitsPerWork > sandbox.WorkBudget {
		t.Error("a call that compiles could use up its budget")
	}
	if (maxFieldWeight+maxFieldMembers)*keyBytesPerElement > algorithm.MaxKeySize {
		t.Error("fields that compile could be too large for a key")
	}
}

// The longest loops that compile run to their end on the real interpreter.
func TestWorkThatCompilesFitsTheStepBudget(t *testing.T) {
	bodies := []string{"pass", "x = [y for y in (1, 2) if y]", "x = a.pos < 3 and not a.site or 1", "x = f(f(1))"}
	for _, body := range bodies {
		file := func(turns int) *algorithm.Algorithm {
			loop := "    for i in range(100):\n        " + body + "\n"
			return parse(t, "f = lambda n: n\ndef transform(a, b):\n"+strings.Repeat(loop, turns)+"    return a\n")
		}
		turns := 1
		for ; ; turns *= 2 {
			if _, err := Compile(file(turns)); err != nil {
				break
			}
		}
		// The first size that is refused bounds all that are not.
		d := newDuel(t, compile(t, file(1)), 2)
		d.system.Algorithm = file(turns)
		if _, err := d.interpret(allEdits(false)[:2]); err != nil {
			t.Errorf("%s: %v", body, err)
		}
	}
}

// canCancel asks, as a proof does, whether transform can return NOP on free operations.
func canCancel(t *testing.T, condition string) bool {
	t.Helper()
	program := compile(t, parse(t, `
def fields(op):
    return {"s": set([op.pos]), "pair": (op.pos, None), "by": {0: 1, 1: 2}, "rank": (op.pos, op.site)}
def transform(a, b):
    return NOP if `+condition+` else a.replace(pair = (b.pos, b.kind), s = b.s, by = b.by)
`))
	for spares := 0; ; {
		q := newQuery()
		b := program.Builder(q.Circuit)
		numbers := b.Spares(spares)
		result := b.Transform(b.FreeOperation("a", 0, numbers), b.FreeOperation("b", 1, numbers))
		if b.Witnesses > spares {
			spares = b.Witnesses
			continue
		}
		m, err := q.Solve(t.Context(), result.Nop, result.Broken.Not())
		if err != nil {
			t.Fatal(err)
		}
		return m != nil
	}
}

func TestFreeOperationsStandForAllOthers(t *testing.T) {
	for condition, want := range map[string]bool{
		"a.s != b.s":                                  true,
		"[a.s] != [b.s]":                              true,
		"a.s not in (b.s, set())":                     true,
		"a.s - b.s and b.s - a.s and a.s & b.s":       true,
		"1 in a.s and 2 in a.s and 3 in a.s":          true,
		"len(a.s) == 50":                              true,
		"len(a.s & b.s) == 7 and len(a.s) == 9":       true,
		"len(a.s | b.s) == 20 and len(a.s) == 15":     true,
		"len(a.s ^ b.s) == 3 and len(b.s) == 40":      true,
		"max(a.s) - min(a.s) == 1000":                 true,
		"a.pair == (-5, DEL) and b.pair[1] == None":   true,
		"a.by[0] == 77":                               true,
		"a.rank[0] > a.pos + 9 and b.rank[0] < b.pos": true,

		"a.rank == b.rank and a.site != b.site": false,
		"a.s != a.s":                            false,
		"a.s < b.s and b.s < a.s":               false,
		"len(a.s & b.s) > len(a.s)":             false,
		"len(a.s | b.s) < len(b.s)":             false,
		"len(a.s | set([1])) == 0":              false,
		"a.pair[1] == NOP":                      false,
		"1 not in a.by":                         false,
		"a.s - b.s and a.s.issubset(b.s)":       false,
	} {
		if got := canCancel(t, condition); got != want {
			t.Errorf("%s: possible = %t, want %t", condition, got, want)
		}
	}
}

// A position that merely moves needs no test of the interpreter's limits, which would spoil every proof.
func TestBuiltinsCannotBreak(t *testing.T) {
	for _, source := range builtins(t) {
		b := compile(t, source).Builder(circuit.New())
		spares := b.Spares(2)
		for _, kinds := range [][2]bool{{true, true}, {true, false}, {false, true}, {false, false}} {
			x, y := *b.FreeOperation("a", 0, spares), *b.FreeOperation("b", 1, spares)
			x.Insert, y.Insert = circuit.Bool(kinds[0]), circuit.Bool(kinds[1])
			if b.Split(b.Intern(x), b.Intern(y))[0].Broken != circuit.False {
				t.Errorf("%s: Broken does not fold away for %v", source.File, kinds)
			}
		}
	}
}

func TestDescribeShowsFieldsAsStarlarkDoes(t *testing.T) {
	program := compile(t, parse(t, `
def fields(op):
    return {"all": (op.pos, [None, op.kind == INS], {"k": set([2, op.pos, 1])})}
def transform(a, b):
    return a if a.char else NOP
`))
	q := newQuery()
	b := program.Builder(q.Circuit)
	o := b.Make(Op{Insert: circuit.True, Pos: b.Unknown("pos", 0, 9), Char: b.Const('x')})
	m, err := q.Solve(t.Context(), b.Equal(o.Pos, b.Const(2)))
	if m == nil {
		t.Fatal(err)
	}
	if got, want := b.Describe(m, o), `INS pos=2 char="x" all=(2,[None,True],{"k":{1,2}})`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func builtins(t testing.TB) []*algorithm.Algorithm {
	t.Helper()
	var all []*algorithm.Algorithm
	for _, name := range algorithm.BuiltinNames() {
		source, err := algorithm.Builtin(name)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, source)
	}
	return all
}

// BenchmarkQuery builds what a small query does: three operations, and four transformations.
func BenchmarkQuery(b *testing.B) {
	for _, source := range builtins(b) {
		program := compile(b, source)
		b.Run(source.File, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				w := program.Builder(circuit.New())
				x, y, z := unknownOp(w, 0), unknownOp(w, 1), unknownOp(w, 2)
				w.Transform(w.Transform(z, x), w.Transform(y, x))
				w.Transform(x, y)
			}
		})
	}
}
