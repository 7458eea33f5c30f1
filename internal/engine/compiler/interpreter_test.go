package compiler

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/circuit"
	"otcheck/internal/model"
	"otcheck/internal/target/algorithm"
	"otcheck/internal/target/text"
	"otcheck/solver"
)

// A grammar writes a random file. It follows the fuzzer's bytes while they last.
type grammar struct {
	*rand.Rand
	choices []byte
}

// expand replaces each of $I, $B and $S in one of the forms by an integer, a boolean or a set.
func (g *grammar) expand(depth int, forms ...string) string {
	choice := g.IntN(256)
	if len(g.choices) > 0 {
		choice, g.choices = int(g.choices[0]), g.choices[1:]
	}
	var out strings.Builder
	for i, part := range strings.Split(forms[choice%len(forms)], "$") {
		if i > 0 {
			out.WriteString(g.expression(part[0], depth-1))
			part = part[1:]
		}
		out.WriteString(part)
	}
	return out.String()
}

func (g *grammar) expression(kind byte, depth int) string {
	forms := map[byte][]string{
		'I': {"a.pos", "b.pos", "a.n", "b.n", "x", "a.site", "b.id", "a.char", "0", "1", "-2", "LIMIT"},
		'B': {"(a.kind == INS)", "(b.kind != DEL)", "a.flag", "b.flag", "True", "(a.kind == b.kind)"},
		'S': {"a.seen", "b.seen", "set()", "set([b.id])"},
	}[kind]
	if depth > 0 {
		forms = append(forms[:3:3], map[byte][]string{
			'I': {"($I + $I)", "($I - $I)", "-$I", "2 * $I", "min($I, $I)", "max([$I, $I, $I])", "abs($I)", "($I if $B else $I)", "helper($I)", "helper($I, by = $I)", "($I or $I)", "int($B)"},
			'B': {"($I < $I)", "($I >= $I)", "($I == $I)", "($B and $B)", "($B or $B)", "(not $S)", "bool($I)", "($I in $S)", "($I not in (1, $I))", "($S == $S)", "($S <= $S)", "(($I, $B) < ($I, $B))", "($I == $B)", "(helper($I) != None)"},
			'S': {"($S | $S)", "($S & $S)", "($S - $S)", "($S ^ $S)", "set([$I, $I])", "($S if $B else $S)", "($S and $S)"},
		}[kind]...)
	}
	return g.expand(depth, forms...)
}

func (g *grammar) file() string {
	source := `LIMIT = 3
def fields(op):
    return {"n": op.pos + 1, "flag": op.kind == DEL, "seen": set([op.id])}
def helper(n, by = 1):
    if n < 5:
        return n + by
    elif n > 5:
        return by
def transform(a, b):
    x = a.pos
`
	for range 3 {
		source += g.expand(3, "    x = $I\n", "    x += $I\n", "    x, y = $I, x\n", "    a = a.replace(n = $I)\n", "    a = a.replace(flag = $B, seen = $S)\n",
			"    if $B:\n        return NOP\n", "    if $B:\n        return a.replace(pos = $I)\n    elif $B:\n        x = $I\n", "    if $B and $B:\n        return b\n")
	}
	return source + g.expand(3, "    return a.replace(pos = $I)\n")
}

// interpret returns T(T(c, a), T(b, a)), in which the inputs of one step are results of others.
func interpret(system *algorithm.System, edits []model.Edit) string {
	ops := make([]model.Op, len(edits))
	for i, edit := range edits {
		ops[i], _ = system.Make(edit, i, i)
	}
	c, errC := system.Transform(ops[2], ops[0])
	b, errB := system.Transform(ops[1], ops[0])
	if errB != nil || errC != nil {
		return "broken"
	}
	result, err := system.Transform(c, b)
	if err != nil {
		return "broken"
	} else if changes := result.(text.Op).Changes(); len(changes) > 0 {
		return fmt.Sprint(changes[0].Pos)
	}
	return "nop"
}

// The circuit, solved with unknown signatures pinned, gives what the interpreter gives.
func FuzzCompiler(f *testing.F) {
	for seed := range uint64(150) {
		f.Add(seed, []byte{})
	}
	f.Fuzz(func(t *testing.T, seed uint64, choices []byte) {
		g := &grammar{rand.New(rand.NewPCG(seed, 0)), choices}
		source, err := algorithm.Parse("random.star", g.file())
		if err != nil {
			t.Fatal(err)
		}
		compiled, err := Compile(source)
		if err != nil {
			if !strings.Contains(err.Error(), "so much arithmetic") && !strings.Contains(err.Error(), "anything but numbers") {
				t.Fatalf("%v\n%s", err, source.Source)
			}
			return
		}
		b := bounds.Default()
		system, _ := source.On(b)
		q := circuit.NewQuery(func(*circuit.Query) solver.Solver { return solver.Embedded() })
		w := compiled.Builder(q.Circuit)
		var made []*Op
		for id := range 3 {
			o := Op{Insert: q.Input("insert"), Pos: q.Unknown("pos", 0, 3), Site: q.Const(id), ID: q.Const(id)}
			o.Char = q.Choose(o.Insert, q.OneOf([]int{'x', 'y'}, func(int) string { return "char" }), q.Const(0))
			made = append(made, w.Make(o))
		}
		result := w.Transform(w.Transform(made[2], made[0]), w.Transform(made[1], made[0]))
		for try := 0; try < 8 && w.Err() == nil; try++ {
			var edits []model.Edit
			var pinned []circuit.Lit
			for _, o := range made {
				char, edit := []rune{0, 'x', 'y'}[g.IntN(3)], model.Edit{Pos: g.IntN(4), Delete: 1}
				if char != 0 {
					edit = model.Edit{Pos: edit.Pos, Insert: string(char)}
				}
				edits, pinned = append(edits, edit), append(pinned, q.Equal(o.Pos, q.Const(edit.Pos)), q.Equal(o.Char, q.Const(int(char))))
			}
			want := interpret(system, edits)
			agrees := q.And(result.Broken.Not(), result.Nop)
			var pos int
			if _, err := fmt.Sscan(want, &pos); err == nil {
				agrees = q.And(result.Broken.Not(), result.Nop.Not(), q.Equal(result.Pos, q.Const(pos)))
			} else if want == "broken" {
				agrees = result.Broken
			}
			can, _ := q.Solve(t.Context(), q.And(pinned...), agrees)
			cannot, _ := q.Solve(t.Context(), q.And(pinned...), agrees.Not())
			if w.Err() == nil && (can == nil || !can.Real || cannot != nil) {
				t.Fatalf("the interpreter gives %s for %v, and the circuit does not\n%s", want, edits, source.Source)
			}
		}
	})
}
