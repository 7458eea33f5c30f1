// Package mutant writes random algorithm files in the SAT subset, for property tests. Each starts
// from a sound design, and some get their comparisons, offsets and returns mutated.
package mutant

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A feature is an extra field with its updates and a tie rule that reads it, or a tie rule alone.
type feature struct {
	fields string
	// pulled and passed are arguments of replace, for an operation that a delete moves or does not.
	pulled, passed string
	// tie is statements that may return whether a stays.
	tie string
}

func features() []feature {
	decide := func(differ, stays string) string { return "if " + differ + ":\n        return " + stays }
	return []feature{
		{tie: decide("a.char != b.char", "a.char < b.char")},
		{tie: decide("a.char != b.char", "a.char in (121, 49)")},
		{tie: decide("a.site == 1 or b.site == 1", "a.site == 1")},
		{tie: decide("a.id + b.id == 2", "a.id > b.id")},
		{tie: decide("abs(a.site - b.site) > 1", "a.site > b.site")},
		{fields: `"ip": op.pos`, tie: decide("a.ip != b.ip", "a.ip < b.ip")},
		{fields: `"n": 0`, pulled: "n = min(a.n + 1, 2)", tie: decide("a.n != b.n", "a.n < b.n")},
		{fields: `"hit": False`, pulled: "hit = True", tie: decide("a.hit != b.hit", "not a.hit")},
		{fields: `"w": op.pos`, passed: "w = a.w + b.pos", tie: decide("a.w - b.w", "a.w < b.w")},
		{fields: `"far": 0`, pulled: "far = max(a.far, b.pos)", tie: decide("a.far != b.far", "(a.far, a.site) < (b.far, b.site)")},
		{fields: `"by": None`, pulled: "by = b.site", tie: decide("a.by != b.by", "a.by == None or b.by != None and a.by < b.by")},
		{fields: `"seen": set([op.site])`, passed: "seen = a.seen | set([b.site])", tie: decide("(0 in a.seen) != (0 in b.seen)", "0 in a.seen")},
		{
			fields: `"av": set(), "ap": set()`, pulled: "av = a.av | set([b.id])", passed: "ap = a.ap | set([b.id])",
			tie: decide("a.av & b.ap or a.ap & b.av", "not (a.av & b.ap)"),
		},
	}
}

type writer struct {
	*rand.Rand
	// rate is the chance of each mutation.
	rate float64
}

func (w writer) pick(choices ...string) string { return choices[w.IntN(len(choices))] }

func (w writer) mutate(sound string, unsound ...string) string {
	if w.Float64() < w.rate {
		return w.pick(unsound...)
	}
	return sound
}

// Source returns the file for a seed.
func Source(seed uint64) string {
	w := writer{Rand: rand.New(rand.NewPCG(seed, 0))}
	w.rate = []float64{0, 0.04, 0.15}[w.IntN(3)]
	var fields, pulled, passed, ties []string
	all := features()
	for _, i := range w.Perm(len(all))[:w.IntN(3)] {
		fields, pulled, passed, ties = append(fields, all[i].fields), append(pulled, all[i].pulled), append(passed, all[i].passed), append(ties, all[i].tie)
	}
	tombstones := w.IntN(3) == 0
	back, cancel := "1", "NOP"
	if tombstones {
		back, cancel = "0", w.pick("a", "NOP")
	}
	last := w.pick("a.site < b.site", "a.site > b.site", "a.id < b.id", "None if a.char == b.char else a.char > b.char")
	return fmt.Sprintf(`tombstones = %s
STEP = %s

def fields(op):
    return {%s}

def stays(a, b):
    %s
    return %s

def transform(a, b):
    pos = a.pos
    if b.kind == INS:
        if a.kind == INS and pos == b.pos:
            first = stays(a, b)
            if first == None:
                return NOP
            pos += 0 if first else STEP
        elif pos %s b.pos:
            pos = %s
        return a.replace(pos = pos)
    if pos %s b.pos:
        return a.replace(%s)
    elif a.kind == DEL and pos %s b.pos:
        %s
    else:
        return a.replace(%s)
`,
		map[bool]string{true: "True", false: "False"}[tombstones], w.mutate("1", "0", "2"),
		join(", ", fields...), join("\n    ", append(ties, "pass")...), w.mutate(last, "True", "False", "a.site == 0"),
		w.mutate(">=", ">", "==", "!="), w.mutate("pos + 1", "pos + 2", "b.pos + 1", "min(pos + 1, 3)", "pos + (1 if pos < 2 else 0)"),
		w.mutate(">", ">=", "!="), join(", ", append(pulled, "pos = "+w.mutate("pos - "+back, "b.pos", "pos - 2", "pos - 1", "max(pos - 1, 1)"))...),
		w.mutate("==", "<=", "<"), w.mutate("return "+cancel, "return a", "return a.replace(pos = -1)", "pass"), join(", ", passed...))
}

func join(separator string, parts ...string) string {
	var kept []string
	for _, part := range parts {
		if part != "" {
			kept = append(kept, part)
		}
	}
	return strings.Join(kept, separator)
}
