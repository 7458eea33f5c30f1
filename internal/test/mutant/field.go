package mutant

import "strings"

// A field is one or two extra fields: how they start and change, and how a file may read them.
type field struct {
	// start holds arguments of dict.
	start []string
	// These are arguments of replace, for an operation that a delete moves, that a delete leaves in
	// place, and that an insert moves.
	pulled, passed, pushed string
	// differ and stays decide a tie: if the first holds, the second is the answer.
	differ, stays string
	// These are templates for random expressions.
	numbers, truths, sets []string
}

func plainFields() []field {
	return []field{
		{start: []string{"ip = op.pos"}, differ: "a.ip != b.ip", stays: "a.ip < b.ip", numbers: []string{"<o>.ip"}},
		{
			start: []string{"n = 0"}, pulled: "n = min(a.n + 1, 2)",
			differ: "a.n != b.n", stays: "a.n < b.n", numbers: []string{"<o>.n"},
		},
		{
			start: []string{"hit = False"}, pulled: "hit = True",
			differ: "a.hit != b.hit", stays: "not a.hit", truths: []string{"<o>.hit"},
		},
		{
			start: []string{"w = op.pos"}, passed: "w = a.w + b.pos",
			differ: "a.w - b.w", stays: "a.w < b.w", numbers: []string{"<o>.w"},
		},
		{
			start: []string{"far = 0"}, pulled: "far = max(a.far, b.pos)",
			differ: "a.far != b.far", stays: "(a.far, a.site) < (b.far, b.site)", numbers: []string{"<o>.far"},
		},
		{
			start: []string{"by = None"}, pulled: "by = b.site",
			differ: "a.by != b.by", stays: "a.by == None or b.by != None and a.by < b.by",
			truths: []string{"(<o>.by == None)"},
		},
		{
			start: []string{"last = op.id"}, pushed: "last = b.id",
			differ: "a.last == b.last", stays: "a.site > b.site", truths: []string{"(a.last == b.id)"},
		},
		{
			start: []string{`side = "none"`}, pulled: `side = "left"`, pushed: `side = "right"`,
			differ: "a.side != b.side", stays: "a.side < b.side", truths: []string{`(<o>.side == "left")`},
		},
		{
			start: []string{"c = op.char"}, differ: "a.c != b.c", stays: "max(a.c, b.c) == a.c",
			truths: []string{"(a.c < b.char)"},
		},
		{
			start: []string{"big = op.pos + 3000000000"}, pushed: "big = a.big - 3000000000",
			differ: "a.big != b.big", stays: "a.big > b.big", truths: []string{"(<o>.big > 5)"},
		},
	}
}

func compoundFields() []field {
	return []field{
		{
			start:  []string{"rank = (op.pos % 2, op.site)"},
			differ: "a.rank != b.rank", stays: "a.rank < b.rank", numbers: []string{"<o>.rank[0]"},
		},
		{
			start: []string{"pair = [op.pos, 0]"}, pushed: "pair = [a.pair[1], a.pair[0]]",
			differ: "a.pair != b.pair", stays: "a.pair > b.pair", numbers: []string{"<o>.pair[<n> % 2]"},
		},
		{
			start:  []string{`log = {"n": 0, "at": (op.pos, None)}`},
			pulled: `log = dict(n = a.log["n"] + 1, at = a.log["at"])`,
			differ: "a.log != b.log", stays: `(a.log["n"], a.log["at"][0]) < (b.log.get("n"), b.log["at"][0])`,
			numbers: []string{`<o>.log["n"]`},
		},
		{
			start: []string{"seen = set([op.site])"}, passed: "seen = a.seen | set([b.site])",
			differ: "(0 in a.seen) != (0 in b.seen)", stays: "0 in a.seen", sets: []string{"<o>.seen"},
		},
		{
			start:  []string{"av = set()", "ap = set()"},
			pulled: "av = a.av | set([b.id])", passed: "ap = a.ap | set([b.id])",
			differ: "a.av & b.ap or a.ap & b.av", stays: "not (a.av & b.ap)",
			truths: []string{"(a.av <r> b.av)", "(b.id in a.ap)"},
		},
		{
			start: []string{"crossed = set()"}, pulled: "crossed = a.crossed.union([b.id])",
			differ: "len(a.crossed) != len(b.crossed)", stays: "len(a.crossed) < len(b.crossed)",
			numbers: []string{"len(<o>.crossed)"},
		},
	}
}

// comparedSet is a set that nothing ever looks into, so that no test names an element of it.
func (w *writer) comparedSet() field {
	return field{
		start:  []string{"tag = set([" + pick(w, "op.char", "op.char", "op.pos", "op.site % 2", "op.pos // 2") + "])"},
		differ: pick(w, "a.tag != b.tag", "a.tag == b.tag", "not (a.tag,) == (b.tag,)", "a.tag not in [b.tag]"),
		stays:  pick(w, "a.site < b.site", "a.site > b.site"),
		// The prover gives a field that is ever replaced a free value, and any other the value as made.
		pushed: pick(w, "", "tag = a.tag"),
		truths: []string{"(a.tag == b.tag)"},
	}
}

// stepsField counts an operation's transformations, so that a twist can wait for several.
func (w *writer) stepsField() field {
	const step = "steps = a.steps + 1"
	f := field{start: []string{"steps = 0"}, pulled: step, passed: step, pushed: step, numbers: []string{"<o>.steps"}}
	if w.chance(0.3) {
		f.pushed = ""
	}
	return f
}

func (w *writer) chooseFields() {
	all := append(plainFields(), compoundFields()...)
	count := pick(w, 0, 0, 1, 1, 2)
	if w.Strings {
		count /= 2
	}
	for _, i := range w.Perm(len(all))[:count] {
		w.fields = append(w.fields, all[i])
	}
	if w.chance(0.15) {
		w.fields = append(w.fields, w.comparedSet())
	}
	if w.Late {
		w.fields = append(w.fields, w.stepsField())
	}
}

func (w *writer) fieldsFunction() string {
	starts := w.readings(func(f field) []string { return f.start })
	var mistake string
	if w.Mistakes && w.chance(0.15) {
		condition := pick(w, "op.pos == 2", "op.kind == DEL", "op.id == 2", "op.len > 1", "op.pos > 1000")
		mistake = when(condition, pick(w, `fail("no")`, "return None", `return {"pos": 0}`, "[][op.pos]"))
	}
	if len(starts) == 0 && mistake == "" {
		return ""
	}
	result := "dict(" + join(", ", starts...) + ")"
	if w.chance(0.6) {
		for i, start := range starts {
			starts[i] = `"` + strings.Replace(start, " =", `":`, 1)
		}
		result = "{" + join(", ", starts...) + "}"
	}
	return block("def fields(op)", mistake, "return "+result)
}

// copyWith returns a.replace with the changes, and with one of the updates of every field.
func (w *writer) copyWith(update func(field) string, changes ...string) string {
	for _, f := range w.fields {
		changes = append(changes, update(f))
	}
	if arguments := join(", ", changes...); arguments != "" {
		return "a.replace(" + arguments + ")"
	}
	return "a"
}

func pulled(f field) string { return f.pulled }
func passed(f field) string { return f.passed }
func pushed(f field) string { return f.pushed }
