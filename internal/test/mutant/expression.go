package mutant

import (
	"strings"
)

// expand fills in a template. Each of these stands for a new random expression:
//
//	<n> a number    <t> a truth value    <s> a set of numbers    <o> a or b
//	<c> a small constant    <d> a divisor    <l> a large constant    <r> a relation
func (w *writer) expand(template string, depth int) string {
	var out strings.Builder
	for i := 0; i < len(template); i++ {
		const width = len("<n>")
		if template[i] != '<' || i+width > len(template) || template[i+width-1] != '>' {
			out.WriteByte(template[i])
			continue
		}
		out.WriteString(w.hole(template[i+1], depth))
		i += width - 1
	}
	return out.String()
}

func (w *writer) hole(kind byte, depth int) string {
	switch kind {
	case 'n':
		return w.number(depth)
	case 't':
		return w.truth(depth)
	case 's':
		return w.set(depth)
	case 'o':
		return pick(w, "a", "b")
	case 'c':
		return pick(w, "0", "1", "1", "2", "3", "-1")
	case 'd':
		return pick(w, "2", "2", "3", "-2", "-3", "1")
	case 'l':
		if w.chance(0.1) {
			w.file.MayBeRefused = true
			return pick(w, "1099511627776", "9223372036854775807", "-18446744073709551616")
		}
		return pick(w, "1000", "65536", "2147483647", "2147483648", "3000000000", "-3000000000", "34359738368")
	case 'r':
		return pick(w, "<", "<=", ">", ">=", "==", "==", "!=")
	}
	panic("mutant: no hole is called " + string(kind))
}

// readings lists one kind of expression for each extra field.
func (w *writer) readings(of func(field) []string) []string {
	var all []string
	for _, f := range w.fields {
		all = append(all, of(f)...)
	}
	return all
}

func (w *writer) number(depth int) string {
	if depth <= 0 || w.chance(0.3) {
		leaves := append(w.readings(func(f field) []string { return f.numbers }), "<o>.pos", "<o>.pos", "<c>")
		if w.Strings {
			leaves = append(leaves, "<o>.len")
		}
		for _, name := range w.open {
			if name == "char" {
				leaves = append(leaves, `(<o>.char - ord("x"))`)
			} else {
				leaves = append(leaves, "<o>."+name)
			}
		}
		return w.expand(pick(w, leaves...), 0)
	}
	return w.expand(pick(w,
		"(<n> + <n>)", "(<n> - <n>)", "(<n> + <c>)", "(-<n>)", "(<n> * <d>)", "(<c> * <n>)",
		"(<n> // <d>)", "(<n> % <d>)", "((<n> - 2) // <d>)", "((<n> - 2) % <d>)",
		"min(<n>, <n>)", "max(<n>, <n>, <c>)", "min([<n>, <n>])", "max((<n>, <n>), (<n>, <c>))[1]",
		"min(<n>, <l>)", "((<n> + <l>) % <d>)", "abs(<n> - <n>)", "int(<t>)", "int(<n>)",
		"(<n> if <t> else <n>)", "(<n> or <n>)", "(<n> and <n>)", "(<t> and <n> or <c>)", "len(<s>)",
		"[<n>, <n>][int(<t>)]", "(<n>, <n>, <c>)[<n> % 3]", "(<n>, <c>)[<n> % -2]", "((<n>,) + (<n>, <c>))[-2]",
		"{0: <n>, 1: <c>}.get(<n>, <c>)", "({2: <n>}.get(<n>) or <c>)", "{True: <n>, False: <n>}[<t>]",
		"{INS: <n>, DEL: <n>}[<o>.kind]", `dict(u = <n>, v = <n>)["u" if <t> else "v"]`,
		"(lambda x, y = <c>: x - y)(<n>)", "[min, max][int(<t>)](<n>, <n>)",
		"[x + i for i, x in enumerate([<n>, <n>])][1]", "max([x - y for x, y in zip((<n>, <n>), [<c>, <n>, 9])])",
		"{k: v for k, v in [(1, <n>), (2, <n>)]}[2]", "len((<n>, <c>))",
		"(<n> * int(<t>))", "(<n> // (1 + <n> % 2))", "[<n>, <n>, <c>][::-1][1:][<n> % 2]",
		"sorted([<n>, <n>, <c>])[1]",
		"list(reversed((<n>, <c>)))[1]", "min(<n>, <n>, key = lambda x: -x)", "max([<n>, <c>], key = abs)",
		"max(<s> | set([<c>]))", "len([x for x in (<n>, <n>) if x > 0])", "{<n>: 1, 9: 2}.get(<n>, 0)",
		"max([k + v for k, v in {1: <n>, 2: <c>}.items()])", "(lambda *p, **k: p[1] - k['z'])(z = <c>, *[<n>, <n>])",
	), depth-1)
}

func (w *writer) truth(depth int) string {
	if depth <= 0 || w.chance(0.25) {
		leaves := append(w.readings(func(f field) []string { return f.truths }),
			"(<n> <r> <n>)", "(<n> <r> <c>)", "(<o>.kind == INS)", "(a.kind != b.kind)")
		return w.expand(pick(w, leaves...), 0)
	}
	return w.expand(pick(w,
		"(<n> <r> <n>)", "(<n> <r> <n>)", "(<n> <r> <c>)", "(<n> <r> <l>)",
		"(<t> and <t>)", "(<t> or <t>)", "(not <t>)", "(<t> <r> <t>)", "bool(<n>)", "(not <n>)", "bool(<s>)",
		"((<n>, <n>) <r> (<n>, <n>))", "([<n>] <r> [<n>, <c>])", "((<t>, <n>) <r> (<t>, <n>))",
		"(<n> in range(<c>, <n>))", "(<n> not in range(<n>, 3))", "(<n> in (<n>, <c>))", "(<n> not in [<c>, None])",
		"(<n> in {1: 0, 2: 0})", "(<n> in <s>)", "(<n> not in <s>)",
		"(<s> <r> <s>)", "(<s> == <s>)", "<s>.issubset(<s>)", "<s>.issuperset([<n>])",
		"any([<t>, <n>])", "all([x <r> <n> for x in (a.pos, b.pos)])",
		"any([x == y for x in (<n>, <c>) for y in [<n>]])",
		"((<n> if <t> else None) == <n>)", `(("l" if <t> else "r") <r> ("r" if <t> else "l"))`,
		`({"k": <n>} == dict(k = <n>))`, "((a.kind, b.kind) in [(INS, DEL), (DEL, DEL)])", "(<t> == <n>)",
	), depth-1)
}

func (w *writer) set(depth int) string {
	if depth <= 0 || w.chance(0.4) {
		leaves := append(w.readings(func(f field) []string { return f.sets }),
			"set([<n>])", "set((<n>, <c>))", "set()")
		return w.expand(pick(w, leaves...), 0)
	}
	return w.expand(pick(w,
		"(<s> | <s>)", "(<s> & <s>)", "(<s> - <s>)", "(<s> ^ <s>)", "(<s> if <t> else <s>)", "set([<n>, <n>])",
		"<s>.union([<n>])", "<s>.intersection(<s>)", "<s>.difference((<n>,))", "<s>.symmetric_difference(<s>)",
	), depth-1)
}

// same returns a number that equals x, by a detour now and then.
func (w *writer) same(x string) string {
	if !w.chance(w.detour) {
		return x
	}
	if w.chance(0.15) {
		return w.sameByStatements() + "(" + x + ")"
	}
	template := pick(w,
		"[X, 0][0]", "(0, X)[-1]", "(X * 2 // 2)", "(X // 3 * 3 + X % 3)", "(X // -2 * -2 + X % -2)", "(-(-X))",
		`dict(v = X)["v"]`, "{1: X}.get(1)", "{1: 0}.get(2, X)", "(lambda v: v)(X)", "min(X, X + 1)",
		"(max(X, 0) + min(X, 0))", "(X + 3000000000 - 3000000000)", "(X or 0)", "[v for v in [X]][0]",
		"(abs(X) if X > 0 else -abs(X))", "int(X)", "zip([X], [0])[0][0]", "enumerate([X])[0][1]",
	)
	return strings.ReplaceAll(template, "X", "("+x+")")
}

// sameByStatements defines a function that returns its argument.
func (w *writer) sameByStatements() string {
	return w.helper("x", pick(w,
		[]string{"total = 0", block("for part in (x, 2, -2)", "total += part"), "return total"},
		[]string{block("for i in range(3)", when("x == i", "return i")), "return x"},
		[]string{"(p, q), r = (x, 1), 2", "p, q = q, p", "return q + r - 2 * p"},
		[]string{block("def inner(by = 1)", "return x + by"), "return inner(by = 3) - inner() + inner(-2)"},
		[]string{when("x < 1", "y = x"), block("elif x == 1", "y = 1"), block("else", "y = x * 1"), "return y"},
		[]string{"y = x", "y *= 3", "y -= x", "y //= 2", "return y"},
		[]string{"l = [0]", "l.append(x)", "l += [1]", "l[0] = l[1]", "return l[0]"},
		[]string{"d = {}", `d["x"] = x`, "s = set([x, 1])", "s.discard(1)", `return d["x"] if s else 1`},
		[]string{
			"y = 0",
			block("for i in [1, x, 5]", when("i != x", "continue"), "y += i", "break"),
			"return y",
		},
	)...)
}

// less returns x < y, by a detour now and then.
func (w *writer) less(x, y string) string {
	template := "X < Y"
	if w.chance(w.detour) {
		template = pick(w,
			"(not X >= Y)", "(X, 1) < (Y, 0)", "max(X, Y) != X", "X + 1 <= Y", "any([False, X < Y])",
			"all([u < v for u, v in zip([X], [Y])])", "Y - X in range(1, 100000)", "[X, 0] < [Y]",
			"bool(max(0, Y - X))",
		)
	}
	return strings.NewReplacer("X", w.same(x), "Y", w.same(y)).Replace(template)
}

// equal returns x == y, by a detour now and then.
func (w *writer) equal(x, y string) string {
	template := "X == Y"
	if w.chance(w.detour) {
		template = pick(w,
			"(not X - Y)", "X in (Y,)", "X in set([Y])", "set([X]) == set([Y])", "len(set([X, Y])) == 1",
			"abs(X - Y) < 1", "X in range(Y, Y + 1)", "(not set([X]) ^ set([Y]))",
		)
	}
	return strings.NewReplacer("X", w.same(x), "Y", w.same(y)).Replace(template)
}

// oddTest returns a test that tells one site, id or character from the others, in a way that an
// analysis of the source could overlook.
func (w *writer) oddTest() string {
	name := pick(w, "id", "id", "id", "site", "site", "char")
	value := pick(w, "1", "2", "2", "3")
	switch name {
	case "site":
		value = pick(w, "0", "1", "2")
	case "char":
		value = pick(w, "120", "121", "122", "49")
	}
	subject := pick(w, "a", "b") + "." + name
	fill := strings.NewReplacer("X", subject, "V", value).Replace
	if w.chance(0.5) {
		container := pick(w,
			`{"last": V}.values()`, `{V: "last"}.keys()`, "{V: 0}", "dict([(V, 0)])", "range(V, V + 1)", "set([V])",
			"[V]", "(V, 7)", "sorted([V])", "[n + 1 for n in [V - 1]]", "set([V]) | set()", `dict(k = V).values()`,
		)
		return subject + " in " + w.global(fill(container))
	}
	if w.chance(0.2) {
		return w.helper("n", fill("return n == V")) + "(" + subject + ")"
	}
	if w.chance(0.1) {
		w.file.MayBeRefused = true
		reflective := strings.Replace(subject, ".", `, "`, 1)
		return fill(pick(w, `getattr(`+reflective+`") == V`, `str(X) == "V"`, `"%d" % X == "V"`, `X == V.0`))
	}
	tests := []string{
		"X == V", "V == X", "(X,) == (V,)", "{V: True}.get(X)", "set([X]) == set([V])", "set([X]) & set([V])",
		"not X - V", "max(X, V) == V", "(lambda n: n == V)(X)", "[n == V for n in [X]][0]", "X % 2 == 0", "not X",
		"len(set([X, V])) == 1",
	}
	if name != "char" {
		tests = append(tests, "X == a.pos", "X + 1 == b."+name, "a.id == b.site")
	}
	return fill(pick(w, tests...))
}
