package mutant

// stays writes the tie rule: whether insert a stays before insert b, or None to merge them.
func (w *writer) stays() string {
	var rules []string
	for _, f := range w.fields {
		if f.differ != "" && (w.Bait || w.chance(0.8)) {
			rules = append(rules, when(f.differ, "return "+f.stays))
		}
	}
	if w.Bait {
		return block("def stays(a, b)", append(rules, "return a.site < b.site")...)
	}
	if w.chance(0.3) {
		rule := pick(w,
			[2]string{"a.char != b.char", "a.char < b.char"},
			[2]string{"a.char != b.char", "(a.char, a.pos) > (b.char, b.pos)"},
			[2]string{"a.char != b.char", "a.char in (121, 49)"},
			[2]string{"a.site == 1 or b.site == 1", "a.site == 1"},
			[2]string{"a.id + b.id == 2", "a.id > b.id"},
			[2]string{"abs(a.site - b.site) > 1", "a.site > b.site"},
			[2]string{"a.len != b.len", "a.len < b.len"},
		)
		rules = append(rules, when(rule[0], "return "+rule[1]))
	}
	last := pick(w, "a.site < b.site", "a.site < b.site", "a.site > b.site", "a.id < b.id",
		"None if (a.char, a.len) == (b.char, b.len) else (a.char, a.len) > (b.char, b.len)")
	rules = append(rules, "return "+w.mutate(last, "True", "False", "a.site == 0"))
	return block("def stays(a, b)", rules...)
}

// length spells b's length. Without strings it is 1.
func (w *writer) length() string {
	if w.Strings {
		return w.mutate("b.len", "1", "a.len", "min(b.len, 2)", "b.len + b.len // 3")
	}
	if w.chance(0.3) {
		return w.global(w.mutate("1", "0", "2"))
	}
	return w.mutate(pick(w, "1", "b.len"), "2", "(1 if a.pos < 2 else 0)")
}

func (w *writer) againstInsert() string {
	moved := w.mutate(w.same("a.pos + "+w.length()), "b.pos + 1", "min(a.pos + 1, 3)")
	right := "return " + w.copyWith(pushed, "pos = "+moved)
	tie := when("a.kind == INS and "+w.equal("a.pos", "b.pos"),
		"first = stays(a, b)", when("first == None", "return NOP"), when("first", "return a"))
	after := w.mutate("not "+w.less("a.pos", "b.pos"), "a.pos > b.pos", "a.pos == b.pos", "a.pos != b.pos")
	var inside string
	if w.Strings {
		within := w.mutate(w.less("b.pos", "a.pos + a.len"), "b.pos <= a.pos + a.len", "b.pos == a.pos + 1")
		inside = when("a.kind == DEL and "+within, w.split()...)
	}
	return block("def against_insert(a, b)", tie, when(after, right), inside, "return a")
}

func (w *writer) split() []string {
	if w.swallow {
		return []string{"return a.replace(len = a.len + b.len)"}
	}
	const (
		head = "a.replace(len = left)"
		// tail is the second half if the first has not yet run, or has left tombstones.
		tail = "a.replace(pos = b.pos + b.len, len = a.len - left)"
		// shifted is the second half once the first has closed its gap.
		shifted = "a.replace(pos = a.pos + b.len, len = a.len - left)"
	)
	second := shifted
	if w.file.Tombstones {
		second = tail
	}
	halves := pick(w, "["+head+", "+second+"]", "["+head+"] + ["+second+"]", "["+tail+", "+head+"]",
		"[part for part in ("+head+", "+second+")]")
	return []string{
		"left = " + w.same("b.pos - a.pos"),
		"return " + w.mutate(halves, "["+head+"]", "["+shifted+", "+head+"]", "["+head+", "+tail+"]", "[]"),
	}
}

func (w *writer) againstDelete() string {
	body := w.characterDelete
	if w.file.Tombstones {
		body = w.hiddenDelete
	} else if w.Strings {
		body = w.stringDelete
	}
	return block("def against_delete(a, b)", body()...)
}

func (w *writer) hiddenDelete() []string {
	var cancel string
	if !w.Bait && w.chance(0.3) {
		cancel = when("a.kind == DEL and (a.pos, a.len) == (b.pos, b.len)", "return NOP")
	}
	return []string{
		cancel,
		when(w.less("b.pos", "a.pos"), "return "+w.copyWith(pulled, w.mutate("", "pos = a.pos - 1", "pos = b.pos"))),
		"return " + w.copyWith(passed),
	}
}

func (w *writer) characterDelete() []string {
	moved := w.mutate(w.same("a.pos - "+w.length()), "b.pos", "max(a.pos - 1, 1)")
	after := w.mutate(w.less("b.pos", "a.pos"), "a.pos >= b.pos", "a.pos != b.pos")
	same := w.mutate(w.equal("a.pos", "b.pos"), "a.pos <= b.pos", "a.pos < b.pos")
	return []string{
		when(after, "return "+w.copyWith(pulled, "pos = "+moved)),
		block("elif a.kind == DEL and "+same, "return "+w.mutate("NOP", "a", "a.replace(pos = -1)")),
		block("else", "return "+w.copyWith(passed)),
	}
}

func (w *writer) stringDelete() []string {
	var swallowed string
	if w.swallow {
		swallowed = when("a.kind == INS and b.pos < a.pos and a.pos < b.pos + b.len", "return []")
	}
	overlap := w.mutate("max(0, min(a.pos + a.len, b.pos + b.len) - max(a.pos, b.pos))",
		"0", "int(a.pos == b.pos)", "0 if a.len > b.len + 1 else max(0, min(a.len, b.pos + b.len - a.pos))")
	moved := w.mutate(w.same("max(b.pos, a.pos - "+w.length()+")"), "a.pos - b.len", "b.pos")
	return []string{
		swallowed,
		"overlap = 0 if a.kind == INS else " + w.same(overlap),
		when(w.equal("overlap", "a.len"), "return "+w.mutate(pick(w, "NOP", "[]"), "a", "a.replace(len = 0)")),
		when(w.less("b.pos", "a.pos"), "return "+w.copyWith(pulled, "pos = "+moved, "len = a.len - overlap")),
		"return " + w.copyWith(passed, "len = a.len - overlap"),
	}
}

func (w *writer) transform() string {
	var table string
	dispatch := join("\n", when("b.kind == INS", "return against_insert(a, b)"), "return against_delete(a, b)")
	switch style := w.IntN(6); {
	case w.Bait:
	case style == 0:
		table = "RULES = {INS: against_insert, DEL: against_delete}"
		dispatch = "return RULES[b.kind](a, b)"
	case style == 1:
		table = "RULES = {(k, DEL): lambda a, b: against_delete(a, b) for k in (INS, DEL)}"
		dispatch = "return RULES.get((a.kind, b.kind), against_insert)(a, b)"
	case style == 2:
		dispatch = "return [against_delete, against_insert][int(b.kind == INS)](b = b, a = a)"
	}
	return join("\n\n", table, block("def transform(a, b)", w.twist(), dispatch))
}
