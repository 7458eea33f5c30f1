package mutant

// twist writes a statement by which transform strays from its design under some condition, or "".
func (w *writer) twist() string {
	switch {
	case w.Bait && len(w.fields) > 0:
		return ""
	case w.Bait:
		return when(w.oddTest(), "return "+pick(w, "a", "a", "NOP"))
	case !w.Late && !w.Mistakes && w.chance(0.4):
		return ""
	}
	condition := w.condition()
	switch {
	case w.Mistakes:
		return when(condition, w.mistake())
	case !w.Late && w.chance(0.1):
		return when(condition, w.expand(pick(w, "print(<n>, <t>)", `print("%s" % None)`, "pass"), 1))
	}
	return when(condition, "return "+w.wrongResult())
}

func (w *writer) condition() string {
	switch {
	case w.Late:
		late := pick(w, "a.steps == 2", "b.steps == 2", "a.steps + b.steps >= 2", "min(a.steps, b.steps) > 0",
			"a.steps == 1 and b.steps == 0", "a.steps == 0 and b.steps == 1", "a.steps + b.steps == 3")
		return late + w.expand(pick(w, "", "", " and <t>", " and a.site < b.site"), 1)
	case w.chance(0.3):
		return w.oddTest()
	}
	// A conjunction is seldom true, so that its smallest case says much about both halves.
	return w.expand(pick(w, "<t> and <t>", "<t> and <t>", "<n> == <c> and <t>", "<n> > 1 and <t>", "<t>"), 2)
}

func (w *writer) wrongResult() string {
	const twice = "[a, a]"
	results := []string{
		"a", "a", "a", "NOP", "a.replace(pos = a.pos + 1)", "a.replace(pos = <n>)", "a.replace(pos = -1)",
	}
	if w.Strings {
		results = append(results, twice, "[]", "[a]", "a if a.kind == INS else a.replace(len = <n>)")
	}
	result := pick(w, results...)
	w.file.Doubles = w.file.Doubles || result == twice
	return w.expand(result, 1)
}

// mistake writes a statement that is a run-time error, always or for some operations.
func (w *writer) mistake() string {
	if w.chance(0.05) {
		w.file.MayBeRefused = true
		return pick(w,
			block("for i in range(1000)", block("for j in range(1000)", "pass")),
			"x = [0] * 2000000", "x = range(2000000)", "x = a.pos // (a.pos - b.pos)",
			"a = a.replace(pos = 1180591620717411303424)",
		)
	}
	if w.chance(0.25) {
		// A position past 32 bits is an error even if the operation only passes through it.
		far := pick(w, "3000000000", "-3000000000", "2147483647 + a.pos", "2147483648", "-2147483648 - b.pos")
		return "a = a.replace(pos = " + far + ").replace(pos = a.pos)"
	}
	return w.expand(pick(w,
		`fail("no")`, "return None", "return b", "return <n>", "return b.replace(pos = 0)", "return (a,)",
		"return [a, b]", "return [a]",
		"x = (0, 0)[<n>]", "x = {0: 0, 1: 0}[<n>]", "x = <n> // 0", "x = <n> % 0", "x = a.missing",
		"x = (None if <t> else 1) + 1", "x = (None if <t> else 1) < <n>", "x = (<n>, None) < (<n>, 1)", "x = <t> + 1",
		"x, y = (1, 2) if <t> else (1, 2, 3)", "x = <s> | (<s> if <t> else 1)", "x = len(<n>)", "x = stays(a)",
		"x = min([])", "a = a.replace(len = a.len + 1).replace(len = a.len)", "a = a.replace(site = 0)",
		"a = a.replace(pos = a.pos if <t> else None)", "a = a.replace(missing = 0)", "x = a.kind < b.kind",
		when("<t>", "x = 1")+"\ny = x",
	), 1)
}
