package encode

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/circuit"
	"otcheck/internal/model"
	"otcheck/internal/property"
	"otcheck/internal/target/algorithm"
	"otcheck/internal/target/text"
	"otcheck/internal/test/testenv"
	"otcheck/internal/trace"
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

// A pair is one form, on the circuit and in the interpreter.
type pair struct {
	circuit *operation
	plain   model.Op
}

// A pinned circuit is built on unknowns, and then asked about one value of each.
type pinned struct {
	*world
	system *algorithm.System
	pins   []circuit.Lit
}

func (p *pinned) pin(x circuit.Int, value int) { p.pins = append(p.pins, p.Equal(x, p.Const(value))) }

func (p *pinned) make(site int, edit model.Edit) pair {
	o := p.newOperation(fmt.Sprint("op", site), circuit.Unbounded, p.Const(site), p.Const(site))
	change := text.ChangeOf(edit)
	p.pin(o.Pos, change.Pos)
	p.pin(o.Len, change.Len)
	p.pin(o.Char, int([]rune(change.Text + "\x00")[0]))
	return pair{circuit: o, plain: must(p.system.Make(edit, site, site))}
}

func (p *pinned) transform(x, y pair) pair {
	return pair{circuit: p.Transform(x.circuit, y.circuit), plain: must(p.system.Transform(x.plain, y.plain))}
}

// read spells out a document, or its visible text, with one probe for each index.
func (p *pinned) read(m *circuit.Model, d *document, count int, visibleOnly bool) []rune {
	var cells []rune
	for index := range count {
		c := probe{builder: p.builder, index: p.Const(index)}.cell(d, visibleOnly)
		switch {
		case m.Bool(c.hidden):
			cells = append(cells, text.Hidden)
		case m.Bool(c.inserted):
			cells = append(cells, rune(m.Int(c.char)))
		default:
			cells = append(cells, text.FirstCell(m.Int(c.index)))
		}
	}
	return cells
}

// Three concurrent edits are transformed and run on the circuit and in the interpreter, side by side.
func TestFormsAndDocumentsMatchTheInterpreter(t *testing.T) {
	const length = 5
	b := bounds.Default()
	b.DocLen = length
	b.MaxLen = 4
	names := []string{"ellis", "ttf", "ressel-string", "ttf-string", "contained-delete.star", "dropped-overlap.star"}
	for _, name := range names {
		source := load(name)
		a := must(Compile(source))
		system := must(source.On(b))
		first := must(system.Open(system.FirstDocument(length)))
		edits := must(system.Edits(first, 0))
		// Deletes are the rarer edits, and the ones that split.
		for _, edit := range slices.Clone(edits) {
			edits = append(edits, slices.Repeat([]model.Edit{edit}, 2*edit.Delete)...)
		}
		for seed := range uint64(25) {
			random := rand.New(rand.NewPCG(seed, 0))
			p := &pinned{world: a.newWorld(scrapQuery(t.Context()), b, trace.Family{}, numbering{}), system: system}
			p.pin(p.first.length, length)
			var ops []pair
			for site := range 3 {
				ops = append(ops, p.make(site, edits[random.IntN(len(edits))]))
			}
			p.query.Require(p.And(p.pins...))
			second := p.transform(ops[1], ops[0])
			third := p.transform(p.transform(ops[2], ops[0]), second)
			if problem := p.run(t, first, ops[0], second, third); problem != "" {
				t.Errorf("%s, seed %d: %s", name, seed, problem)
			}
		}
	}
}

func (p *pinned) run(t *testing.T, doc model.Doc, forms ...pair) (problem string) {
	m := must(p.query.Solve(t.Context()))
	d := p.first
	for _, form := range forms {
		var changes []text.Change
		for _, s := range p.steps(form.circuit) {
			if m.Bool(s.runs) {
				changes = append(changes, text.Change{Pos: m.Int(s.Pos), Len: m.Int(s.Len)})
			}
		}
		sameRange := func(a, b text.Change) bool { return a.Pos == b.Pos && a.Len == b.Len }
		if !slices.EqualFunc(changes, form.plain.(text.Op).Changes(), sameRange) {
			return fmt.Sprintf("%v is %v on the circuit", form.plain, changes)
		}
		var err error
		doc, err = p.system.Apply(doc, form.plain)
		if m.Bool(p.fits(d, form.circuit)) != (err == nil) {
			return fmt.Sprintf("the circuit is wrong on whether %v fits", form.plain)
		} else if err != nil {
			return ""
		}
		d = p.after(d, form.circuit)
		cells := text.Cells(doc)
		visible := slices.DeleteFunc(slices.Clone(cells), func(c rune) bool { return c == text.Hidden })
		if got := p.read(m, d, m.Int(d.length), false); !slices.Equal(got, cells) {
			return fmt.Sprintf("the cells are %q, not %q", got, cells)
		}
		if got := p.read(m, d, len(visible), true); !slices.Equal(got, visible) {
			return fmt.Sprintf("the text is %q, not %q", got, visible)
		}
	}
	return ""
}

// variant returns ressel-string with one piece of its source replaced.
func variant(t *testing.T, old, replacement string) *algorithm.Algorithm {
	const name = "ressel-string"
	source := load(name).Source
	if !strings.Contains(source, old) {
		t.Fatalf("%s has no %q", name, old)
	}
	return must(algorithm.Parse("variant.star", strings.Replace(source, old, replacement, 1)))
}

func TestProofs(t *testing.T) {
	const (
		holds    = "holds"
		violated = "violated"
		open     = "may split for ever"
	)
	tp1 := Claim{Operations: 2, Question: property.Converges}
	tp2 := Claim{Operations: 3, Question: property.Converges}
	keeps := Claim{Operations: 2, Question: property.KeepsCells}
	const dropsOverlap = "    if overlap == a.len:\n        return NOP\n"
	const lastRule = "    return a.replace(pos = pos, len = a.len - overlap)"
	const firstRule = "def against_insert(a, b):\n"
	for name, test := range map[string]struct {
		source *algorithm.Algorithm
		claim  Claim
		want   string
	}{
		"strings, TP1":            {load("ressel-string"), tp1, holds},
		"strings, TP2":            {load("ressel-string"), tp2, violated},
		"tombstones, TP2":         {load("ttf-string"), tp2, holds},
		"deletes that both split": {load("dropped-overlap.star"), tp1, holds},
		"a long delete":           {load("long-delete.star"), tp1, violated},
		"swallowing converges":    {load("swallow.star"), tp1, holds},
		"swallowing loses text":   {load("swallow.star"), keeps, violated},
		"strings keep their text": {load("ressel-string"), keeps, holds},
		"distinct inserts stay":   {load("ellis-le"), keeps, holds},
		"empty deletes":           {variant(t, dropsOverlap, ""), tp1, holds},
		"a bug that only an empty delete meets": {
			variant(t, dropsOverlap, "    if a.len == 0:\n        return a.replace(len = 1)\n"),
			tp1, violated,
		},
		"splitting with no end in sight": {
			variant(t, lastRule, "    return [a.replace(pos = pos, len = a.len - overlap), "+
				"a.replace(pos = 0, len = 0)] if a.len > b.len else a.replace(pos = pos, len = a.len - overlap)"),
			tp1, open,
		},
		"deletes that fall into single characters": {
			variant(t, "def transform(a, b):\n", "def transform(a, b):\n"+
				"    if a.kind == DEL and a.pos + a.len <= b.pos and a.len <= 3:\n"+
				"        return [a.replace(len = 1) for i in range(3) if i < a.len]\n"),
			tp2, violated,
		},
		"a cube with no end in sight": {
			variant(t, "def transform(a, b):\n", "def transform(a, b):\n"+
				"    if a.kind == DEL and a.pos + a.len <= b.pos:\n        return [a.replace(len = 0), a]\n"),
			tp2, open,
		},
		"strings that only start alike are merged": {
			variant(t, firstRule, firstRule+
				"    if (a.kind, a.pos, a.len, a.char) == (INS, b.pos, b.len, b.char):\n        return NOP\n"),
			tp1, violated,
		},
	} {
		violation, err := must(Compile(test.source)).Violation(t.Context(), scrapQuery(t.Context()), test.claim)
		got := holds
		switch {
		case errors.Is(err, ErrMaySplitForEver):
			got = open
		case err != nil:
			got = err.Error()
		case violation != nil:
			got = violated
		}
		if got != test.want {
			t.Errorf("%s: got %s %v", name, got, violation)
		}
	}
}

func TestUnknownQuestionGetsNoProof(t *testing.T) {
	a := must(Compile(load("ressel")))
	for _, question := range []property.Question{property.NoQuestion, property.KeepsTombstones} {
		_, err := a.Violation(t.Context(), scrapQuery(t.Context()), Claim{Operations: 2, Question: question})
		if !model.Is[*model.Incomplete](err) {
			t.Errorf("question %d: got %v", question, err)
		}
	}
}
