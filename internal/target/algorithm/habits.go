package algorithm

import (
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"go.starlark.net/resolve"
	"go.starlark.net/syntax"

	"otcheck/internal/suggest"
)

// A Hint points at a line that is valid, but does not do what it seems to. It changes no verdict.
type Hint struct {
	File string `json:"file"`
	Line int    `json:"line"`
	Text string `json:"text"`
}

// pythonSyntax names the Python construct on a line that the parser refused, or returns "".
func pythonSyntax(message, line string) string {
	// Empty the strings and drop the comment, so that no word in them counts.
	code := regexp.MustCompile(`"(\\.|[^"\\])*"|'(\\.|[^'\\])*'`).ReplaceAllString(line, `""`)
	code, _, _ = strings.Cut(code, "#")
	for _, habit := range []struct{ message, code, advice string }{
		{``, `\bis\s+not\b`, "Starlark has no `is not`, write != as in x != None"},
		{``, `\bis\b`, "Starlark has no `is`, write == as in x == None"},
		{``, `(?i)\b(f|rf|fr)""`, `Starlark has no f-strings, write "%d" % x or "{}".format(x)`},
		{`^got for, want ':'`, ``, "Starlark has no set comprehensions, write set([x for x in xs])"},
		{`^got '[,}]', want ':'`, `\{|^[^(]*$`, "Starlark has no set literals, write set([x, y])"},
		{`^got for, want '[,)]'`, ``, "Starlark has no generators, put [ ] around the loop"},
		{`does not associate`, ``, "Starlark has no chained comparisons, write a < b and b < c"},
		{``, `^\s*(import|from)\b`, "an algorithm cannot import, copy what it needs into this file"},
		{``, `^\s*(assert|raise)\b`, `Starlark has no assert or raise, call fail("why")`},
		{`^got '?(:|-)`, `^\s*def\b.*(->|\w\s*:\s*\w.*:)`, "Starlark has no type annotations, leave them out"},
	} {
		if regexp.MustCompile(habit.message).MatchString(message) && regexp.MustCompile(habit.code).MatchString(code) {
			return habit.advice
		}
	}
	return ""
}

// explainUndefined takes what follows "undefined: " in a message of the resolver.
func explainUndefined(detail string) string {
	name, _, hasGuess := strings.Cut(detail, " ")
	switch {
	case name == "sum":
		return "undefined: sum; Starlark has no sum, add up in a for loop"
	case name == "frozenset":
		return "undefined: frozenset; write set, extra fields are frozen anyway"
	case hasGuess:
		return "undefined: " + detail
	}
	return "undefined: " + name + suggest.Hint(name, []string{"INS", "DEL", "NOP", "True", "False", "None"})
}

// A hinter finds comparisons of kind or char with a string, which are never equal.
type hinter struct {
	file string
	// copies gives the field for a variable that was set to it, as in kind = a.kind.
	copies map[*syntax.Ident]string
	hints  []Hint
}

func (a *Algorithm) findHints() []Hint {
	h := hinter{file: a.File, copies: map[*syntax.Ident]string{}}
	syntax.Walk(a.Syntax, func(node syntax.Node) bool {
		switch node := node.(type) {
		case *syntax.AssignStmt:
			pairUp(node.LHS, node.RHS, h.noteCopy)
		case *syntax.BinaryExpr:
			switch node.Op {
			case syntax.EQL, syntax.NEQ:
				pairUp(node.X, node.Y, h.compare)
				pairUp(node.Y, node.X, h.compare)
			case syntax.IN, syntax.NOT_IN:
				for _, candidate := range writtenOut(node.Y) {
					pairUp(node.X, candidate, h.compare)
				}
			}
		}
		return true
	})
	return h.hints
}

// writtenOut returns the elements of a tuple or list, or nil if x is something else.
func writtenOut(x syntax.Expr) []syntax.Expr {
	switch x := x.(type) {
	case *syntax.ParenExpr:
		return writtenOut(x.X)
	case *syntax.TupleExpr:
		return x.List
	case *syntax.ListExpr:
		return x.List
	}
	return nil
}

// pairUp visits x and y, or their elements in pairs if both are written out.
func pairUp(x, y syntax.Expr, visit func(x, y syntax.Expr)) {
	xs := writtenOut(x)
	ys := writtenOut(y)
	if len(xs) == 0 || len(xs) != len(ys) {
		visit(x, y)
		return
	}
	for i := range xs {
		pairUp(xs[i], ys[i], visit)
	}
}

func declaration(x syntax.Expr) *syntax.Ident {
	if name, ok := x.(*syntax.Ident); ok {
		if binding, ok := name.Binding.(*resolve.Binding); ok {
			return binding.First
		}
	}
	return nil
}

func (h *hinter) field(x syntax.Expr) string {
	if dot, ok := x.(*syntax.DotExpr); ok {
		return dot.Name.Name
	}
	return h.copies[declaration(x)]
}

func (h *hinter) noteCopy(target, value syntax.Expr) {
	if variable := declaration(target); variable != nil {
		h.copies[variable] = h.field(value)
	}
}

func (h *hinter) compare(x, y syntax.Expr) {
	literal, ok := y.(*syntax.Literal)
	if !ok || literal.Token != syntax.STRING {
		return
	}
	word := literal.Value.(string)
	var text string
	switch h.field(x) {
	case "kind":
		text = fmt.Sprintf("kind is never equal to the string %.40q; write %s, without quotes", word, kindMeant(word))
	case "char":
		if utf8.RuneCountInString(word) != 1 {
			word = "x"
		}
		text = fmt.Sprintf("char is a number, so it is never equal to a string; write ord(%q)", word)
	default:
		return
	}
	hint := Hint{File: h.file, Line: int(literal.TokenPos.Line), Text: text}
	if len(h.hints) == 0 || h.hints[len(h.hints)-1] != hint {
		h.hints = append(h.hints, hint)
	}
}

func kindMeant(word string) string {
	for _, kind := range []Kind{Insert, Delete} {
		if strings.HasPrefix(strings.ToUpper(word), string(kind[:1])) {
			return string(kind)
		}
	}
	return "INS or DEL"
}
