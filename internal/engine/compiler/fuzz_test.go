package compiler

import (
	"math/rand/v2"
	"strings"
	"testing"

	"otcheck/internal/model"
)

// A grammar writes a random file. It follows the fuzzer's bytes while they last.
type grammar struct {
	*rand.Rand
	choices []byte
}

// The forms of each type of expression: an integer, a boolean, a set, a list and a dict. In a form,
// $I, $B, $S, $L and $D stand for further expressions.
var (
	leaves = map[byte][]string{
		'I': {"a.pos", "b.pos", "a.n", "b.n", "x", "a.site", "b.id", "a.char", "0", "1", "-2", "LIMIT", "b.pair[0]", "b.len"},
		'B': {"(a.kind == INS)", "(b.kind != DEL)", "a.flag", "b.flag", "True", "(a.kind == b.kind)"},
		'S': {"a.seen", "b.seen", "set()", "set([b.id])"},
		'L': {"[a.pos, x]", "list(b.pair)", "[]", "STEPS"},
		'D': {"{0: x, 1: b.pos}", "dict()", "WEIGHTS"},
	}
	branches = map[byte][]string{
		'I': {
			"($I + $I)", "($I - $I)", "-$I", "2 * $I", "($I // 2)", "($I // -3)", "($I % 3)", "($I % -2)", "int($B) * $I",
			"min($I, $I)", "max([$I, $I, $I])", "abs($I)", "($I if $B else $I)", "($I or $I)", "int($B)", "len($S)",
			"helper($I)", "helper($I, by = $I)", "len($L)", "($L + [0])[$I % 2]", "$D.get($I, $I)", "max($S | set([0]))",
			"RULES[a.kind, $B]($I)", "(lambda y: y - $I)($I)", "nested($I)", "min($L + [$I], key = abs)",
			"(3000000000 if $B and $B else $I)",
		},
		'B': {
			"($I < $I)", "($I >= $I)", "($I == $I)", "($B and $B)", "($B or $B)", "(not $S)", "bool($I)", "($I in $S)",
			"($I not in $L)", "($S == $S)", "($S <= $S)", "($S > $S)", "(($I, $B) < ($I, $B))", "($I == $B)", "($L < $L)",
			"(helper($I) != None)", "($I in range($I, $I))", "any($L)", "all([y > $I for y in $L])", "($D == $D)",
			"($I in $D)", "$S.issubset($L)", "(a.pair <= b.pair)",
		},
		'S': {
			"($S | $S)", "($S & $S)", "($S - $S)", "($S ^ $S)", "set($L)", "($S if $B else $S)", "($S and $S)",
			"$S.union($L)", "$S.difference($S)", "$S.intersection($L)", "$S.symmetric_difference($L)",
		},
		'L': {
			"[$I, $I]", "($L + $L)", "($L if $B else $L)", "[y + $I for y in $L]", "[y for y in $L if y != $I]", "$L[1:]",
			"[y - z for y, z in zip($L, $L)]", "[i - y for i, y in enumerate($L)]", "$D.values()", "reversed($L)",
			"sorted([0 + $I, 0 + $I])",
		},
		'D': {"{$I: $I}", "($D | $D)", "{y: $I for y in $L}", "dict([($I, $I), (1, $I)])", "($D if $B else $D)"},
	}
	statements = []string{
		"x = $I", "x += $I", "x, y = $I, x", "a = a.replace(n = $I)", "a = a.replace(flag = $B, seen = $S)",
		"a = a.replace(pair = (0 + $I, 1))", "if $B:\n  return NOP", "if $B and $B:\n  return b",
		"if $B:\n  return a.replace(pos = $I)\nelif $B:\n  x = $I",
		"for v in $L:\n  if v == $I:\n    continue\n  if $B:\n    break\n  x += v",
		"for v in $L:\n  if v < $I:\n    return a.replace(pos = v)",
		"own = list($L)\nif $B:\n  own.append($I)\nx = own[-1]",
	}
	stringStatements = []string{
		"if $B:\n  return [a.replace(pos = v) for v in $L]",
		"if a.kind == DEL and $B:\n  return [a.replace(len = $I), a.replace(pos = $I)]",
	}
)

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

// expand picks one of the forms, and fills it in.
func (g *grammar) expand(depth int, forms []string) string {
	choice := g.IntN(len(forms))
	if len(g.choices) > 0 {
		choice = int(g.choices[0]) % len(forms)
		g.choices = g.choices[1:]
	}
	var out strings.Builder
	for i, part := range strings.Split(forms[choice], "$") {
		if i > 0 {
			out.WriteString(g.expression(part[0], depth-1))
			part = part[1:]
		}
		out.WriteString(part)
	}
	return out.String()
}

func (g *grammar) expression(kind byte, depth int) string {
	if depth <= 0 || g.IntN(5) == 0 {
		return g.expand(depth, leaves[kind])
	}
	return g.expand(depth, branches[kind])
}

func (g *grammar) file(stringwise bool) string {
	const depth = 3
	body := []string{g.expand(depth, statements), g.expand(depth, statements), g.expand(depth, statements)}
	source := preamble
	if stringwise {
		source = "strings = True\n" + source
		body[2] = g.expand(depth, stringStatements)
	}
	body = append(body, g.expand(depth, []string{"return a.replace(pos = $I)"}))
	return source + "    " + strings.ReplaceAll(strings.Join(body, "\n"), "\n", "\n    ") + "\n"
}

// The circuit, solved with unknown signatures pinned, gives what the interpreter gives.
func FuzzCompiler(f *testing.F) {
	for seed := range uint64(100) {
		f.Add(seed, []byte{})
	}
	f.Fuzz(func(t *testing.T, seed uint64, choices []byte) {
		g := &grammar{Rand: rand.New(rand.NewPCG(seed, 0)), choices: choices}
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
