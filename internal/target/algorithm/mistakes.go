package algorithm

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"otcheck/internal/suggest"
)

// checkStatically finds mistakes that are wrong on every path, reached or not.
func (a *Algorithm) checkStatically() (err error) {
	syntax.Walk(a.Syntax, func(node syntax.Node) bool {
		if err != nil {
			return false
		}
		switch node := node.(type) {
		case *syntax.LoadStmt:
			err = fmt.Errorf("%s:%d: an algorithm cannot load other files; copy what it needs into this one", a.File, node.Load.Line)
		case *syntax.AssignStmt:
			if dot, ok := node.LHS.(*syntax.DotExpr); ok {
				err = fmt.Errorf("%s:%d: operations are immutable; use replace(%s = ...) to get a changed copy", a.File, dot.Dot.Line, dot.Name.Name)
			}
		}
		return true
	})
	return err
}

// explainSyntax adds the likely cause to an error of the parser or resolver.
func (a *Algorithm) explainSyntax(err error) error {
	if list, ok := errors.AsType[resolve.ErrorList](err); ok {
		first := list[0]
		if name, ok := strings.CutPrefix(first.Msg, "undefined: "); ok && !strings.Contains(name, " ") {
			first.Msg += suggest.Hint(name, []string{"INS", "DEL", "NOP", "True", "False", "None"})
		}
		return first
	}
	parseErr, ok := errors.AsType[syntax.Error](err)
	lines := strings.Split(a.Source, "\n")
	if at := &parseErr.Pos; strings.HasPrefix(parseErr.Msg, "got newline") && at.Col == 1 && at.Line > 1 && int(at.Line) <= len(lines)+1 {
		// The parser has moved past the line that ends too soon.
		at.Line, at.Col = at.Line-1, int32(utf8.RuneCountInString(lines[at.Line-2])+1)
	}
	if !ok || parseErr.Pos.Line < 1 || int(parseErr.Pos.Line) > len(lines) {
		return err
	}
	line, _, _ := strings.Cut(lines[parseErr.Pos.Line-1], "#")
	switch {
	case strings.ContainsAny(line, "“”‘’"):
		parseErr.Msg += "; the line has typographic quotes, use plain ones"
	case strings.ContainsFunc(line, func(r rune) bool { return r > unicode.MaxASCII && (unicode.IsSpace(r) || unicode.Is(unicode.Cf, r)) }):
		parseErr.Msg += "; the line has a no-break or invisible space, use plain ones"
	case strings.ContainsRune(line, unicode.ReplacementChar):
		parseErr.Msg += "; the file is not UTF-8, save it as UTF-8"
	case strings.Contains(a.Source, "\n\t") && strings.Contains(a.Source, "\n ") && strings.Contains(parseErr.Msg, "indent"):
		parseErr.Msg += "; the file is indented with both tabs and spaces, use one of them"
	}
	return parseErr
}

// locate prefixes a run-time error with the innermost line of the file that led to it.
func (a *Algorithm) locate(err error) string {
	evalErr, ok := errors.AsType[*starlark.EvalError](err)
	if !ok {
		return a.File + ": " + err.Error()
	}
	message := evalErr.Msg
	switch {
	case strings.HasSuffix(message, "too many steps"):
		message = fmt.Sprintf("the budget of %d steps for one call is used up; shorten or remove the loop", stepBudget)
	case strings.Contains(message, "NoneType"):
		message += "; is a return missing in a helper?"
	}
	for i := range evalErr.CallStack {
		if pos := evalErr.CallStack.At(i).Pos; pos.Filename() == a.File {
			return fmt.Sprintf("%s:%d: %s", a.File, pos.Line, message)
		}
	}
	return a.File + ": " + message
}
