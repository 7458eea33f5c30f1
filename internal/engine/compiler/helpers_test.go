package compiler

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/circuit"
	"otcheck/internal/model"
	"otcheck/internal/target/algorithm"
	"otcheck/internal/target/text"
	"otcheck/solver"
)

// A chunk is one of the files that a data file holds, between lines of ---.
type chunk struct {
	line int
	// source is padded so that its line numbers are those of the data file.
	source string
}

func (c chunk) name() string { return fmt.Sprint("line ", c.line) }

func readChunks(t *testing.T, path string) []chunk {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var chunks []chunk
	line := 1
	for source := range strings.SplitSeq(strings.ReplaceAll(string(data), "\r\n", "\n"), "\n---\n") {
		chunks = append(chunks, chunk{line: line, source: strings.Repeat("\n", line-1) + source + "\n"})
		line += strings.Count(source, "\n") + 2
	}
	return chunks
}

func parse(t testing.TB, source string) *algorithm.Algorithm {
	t.Helper()
	parsed, err := algorithm.Parse("test.star", source)
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return parsed
}

func compile(t testing.TB, source *algorithm.Algorithm) *Program {
	t.Helper()
	program, err := Compile(source)
	if err != nil {
		t.Fatalf("%v\n%s", err, source.Source)
	}
	return program
}

func newQuery() *circuit.Query {
	return circuit.NewQuery(func(*circuit.Query) solver.Solver { return solver.Embedded() })
}

// The signatures that a duel tries.
const (
	lastPos = 3
	longest = 3
)

func unknownOp(b *Builder, id int) *Op {
	o := Op{Insert: b.Input("insert"), Pos: b.Unknown("pos", 0, lastPos), Site: b.Const(id), ID: b.Const(id)}
	o.Char = b.Choose(o.Insert, b.OneOf([]int{'x', 'y'}, func(int) string { return "char" }), b.Const(0))
	o.Len = b.Unknown("len", 1, longest)
	return b.Make(o)
}

// A duel holds a circuit against the real interpreter. On two operations it works out T(a, b). On
// three it works out T(T(c, a), T(b, a)), in which the inputs of one step are results of others.
type duel struct {
	*Builder
	query  *circuit.Query
	system *algorithm.System
	made   []*Op
	parts  []*Op
}

func newDuel(t *testing.T, program *Program, operations int) *duel {
	t.Helper()
	system, err := program.source.On(bounds.Default())
	if err != nil {
		t.Fatal(err)
	}
	d := &duel{query: newQuery(), system: system}
	d.Builder = program.Builder(d.query.Circuit)
	for id := range operations {
		d.made = append(d.made, unknownOp(d.Builder, id))
	}
	x, y := d.made[0], d.made[1]
	if operations == 3 {
		x, y = d.Transform(d.made[2], x), d.Transform(y, x)
	}
	d.parts = d.Split(x, y)
	return d
}

func (d *duel) interpret(edits []model.Edit) (model.Op, error) {
	ops := make([]model.Op, len(edits))
	for i, edit := range edits {
		var err error
		if ops[i], err = d.system.Make(edit, i, i); err != nil {
			return nil, err
		}
	}
	if len(ops) == 2 {
		return d.system.Transform(ops[0], ops[1])
	}
	x, err := d.system.Transform(ops[2], ops[0])
	if err != nil {
		return nil, err
	}
	y, err := d.system.Transform(ops[1], ops[0])
	if err != nil {
		return nil, err
	}
	return d.system.Transform(x, y)
}

// gives returns the signal for: the circuit's result is exactly these changes.
func (d *duel) gives(changes []text.Change) circuit.Lit {
	same := []circuit.Lit{d.parts[0].Broken.Not(), circuit.Bool(len(changes) <= len(d.parts))}
	for i, part := range d.parts {
		if i >= len(changes) {
			same = append(same, part.Nop)
			continue
		}
		same = append(same, part.Nop.Not(),
			d.Equal(part.Pos, d.Const(changes[i].Pos)), d.Equal(part.Len, d.Const(changes[i].Len)))
	}
	return d.And(same...)
}

// try pins the signatures, and reports whether the real interpreter met an error.
func (d *duel) try(t *testing.T, edits ...model.Edit) (broken bool) {
	t.Helper()
	pinned := circuit.True
	for i, o := range d.made {
		change, char := text.ChangeOf(edits[i]), 0
		if change.IsInsert() {
			char = int(change.Text[0])
		}
		pinned = d.And(pinned, d.Equal(o.Pos, d.Const(change.Pos)), d.Equal(o.Len, d.Const(change.Len)),
			d.Equal(o.Char, d.Const(char)))
	}
	want, mistake := d.interpret(edits)
	agrees := d.parts[0].Broken
	if mistake == nil {
		agrees = d.gives(want.(text.Op).Changes())
	}
	can, err := d.query.Solve(t.Context(), pinned, agrees)
	if err != nil {
		t.Fatalf("%v\n%s", err, d.program.source.Source)
	}
	canDiffer, err := d.query.Solve(t.Context(), pinned, agrees.Not())
	if err != nil {
		t.Fatalf("%v\n%s", err, d.program.source.Source)
	}
	if can == nil || canDiffer != nil {
		t.Fatalf("on %v the interpreter gives %v (error: %v), and the circuit does not\n%s",
			edits, want, mistake, strings.TrimSpace(d.program.source.Source))
	}
	return mistake != nil
}

// allEdits lists the signatures of one operation.
func allEdits(stringwise bool) []model.Edit {
	var edits []model.Edit
	for length := 1; length == 1 || stringwise && length <= longest; length++ {
		for pos := range lastPos + 1 {
			letter := string(rune('x' + pos%2))
			edits = append(edits,
				model.Edit{Pos: pos, Delete: length}, model.Edit{Pos: pos, Insert: strings.Repeat(letter, length)})
		}
	}
	return edits
}
