package compiler

import (
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"otcheck/internal/model"
)

// A grammar writes a random file. It follows the fuzzer's bytes while they last.
type grammar struct {
	*rand.Rand
	choices []byte
	rules   map[string][]string
}

// readRules returns the forms of each rule.
func readRules(t testing.TB) map[string][]string {
	t.Helper()
	data, err := os.ReadFile("testdata/grammar.txt")
	if err != nil {
		t.Fatal(err)
	}
	rules := map[string][]string{}
	for line := range strings.Lines(string(data)) {
		if name, form, isRule := strings.Cut(strings.TrimSpace(line), ": "); isRule && line[0] != '#' {
			rules[name] = append(rules[name], strings.ReplaceAll(form, `\n`, "\n"))
		}
	}
	return rules
}

const preamble = `LIMIT = 3
STEPS = [2, -1, 0]
WEIGHTS = {1: 4, 2: 0}
RULES = {(INS, True): abs, (INS, False): lambda n: n + 1, (DEL, True): lambda n: -n, (DEL, False): int}
def fields(op):
    return dict(n = op.pos + 1, flag = op.kind == DEL, seen = set([op.id]), pair = (op.pos, op.site))
def helper(n, by = 1):
    if n < 5:
        return n + by
    elif n > 5:
        return by
def transform(a, b):
    def nested(n):
        return n + x
    x = a.pos
`

// expand picks one form of a rule, and fills it in.
func (g *grammar) expand(depth int, rule string) string {
	forms := g.rules[rule]
	choice := g.IntN(len(forms))
	if len(g.choices) > 0 {
		choice = int(g.choices[0]) % len(forms)
		g.choices = g.choices[1:]
	}
	var out strings.Builder
	for i, part := range strings.Split(forms[choice], "$") {
		if i > 0 {
			out.WriteString(g.expression(part[:1], depth-1))
			part = part[1:]
		}
		out.WriteString(part)
	}
	return out.String()
}

func (g *grammar) expression(rule string, depth int) string {
	if depth <= 0 || g.IntN(5) == 0 {
		return g.expand(depth, strings.ToLower(rule))
	}
	return g.expand(depth, rule)
}

func (g *grammar) file(stringwise bool) string {
	const depth = 3
	body := []string{g.expand(depth, "statement"), g.expand(depth, "statement"), g.expand(depth, "statement")}
	source := preamble
	if stringwise {
		source = "strings = True\n" + source
		body[2] = g.expand(depth, "split")
	}
	body = append(body, g.expand(depth, "end"))
	return source + "    " + strings.ReplaceAll(strings.Join(body, "\n"), "\n", "\n    ") + "\n"
}

// The circuit, solved with unknown signatures pinned, gives what the interpreter gives.
func FuzzCompiler(f *testing.F) {
	for seed := range uint64(100) {
		f.Add(seed, []byte{})
	}
	rules := readRules(f)
	f.Fuzz(func(t *testing.T, seed uint64, choices []byte) {
		g := &grammar{Rand: rand.New(rand.NewPCG(seed, 0)), choices: choices, rules: rules}
		stringwise := seed%3 == 0
		source := parse(t, g.file(stringwise))
		program, err := Compile(source)
		if err != nil {
			// helper can put None into a set, and a few files are too large.
			for _, expected := range []string{"sets of anything but integers", "so much arithmetic"} {
				if strings.Contains(err.Error(), expected) {
					t.Skip(err)
				}
			}
			t.Fatalf("%v\n%s", err, source.Source)
		}
		operations := 3
		if stringwise {
			operations = 2
		}
		d := newDuel(t, program, operations)
		if model.Is[*model.Incomplete](d.Err()) {
			t.Skip(d.Err())
		}
		signatures := allEdits(stringwise)
		for range 8 {
			edits := make([]model.Edit, operations)
			for i := range edits {
				edits[i] = signatures[g.IntN(len(signatures))]
			}
			d.try(t, edits...)
		}
	})
}
