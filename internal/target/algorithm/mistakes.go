package algorithm

import (
	"errors"
	"fmt"
	"math/big"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"otcheck/internal/target/algorithm/sandbox"
)

// maxSyntaxDepth bounds chains such as 1 + 1 + ..., which the parser takes at any length but every
// later pass reads by recursion.
const maxSyntaxDepth = 20_000

// checkStatically finds mistakes that are wrong on every path, reached or not.
func (a *Algorithm) checkStatically() (err error) {
	depth := 0
	syntax.Walk(a.Syntax, func(node syntax.Node) bool {
		if node == nil {
			depth--
			return true
		}
		if err != nil {
			return false
		}
		depth++
		mistake := staticMistake(node)
		if depth > maxSyntaxDepth {
			mistake = "the expression is too long; split it up"
		}
		if mistake != "" {
			err = fmt.Errorf("%s:%d: %s", a.File, syntax.Start(node).Line, mistake)
		}
		return true
	})
	return err
}

func staticMistake(node syntax.Node) string {
	switch node := node.(type) {
	case *syntax.LoadStmt:
		return "an algorithm cannot load other files; copy what it needs into this one"
	case *syntax.AssignStmt:
		if dot, ok := node.LHS.(*syntax.DotExpr); ok {
			return fmt.Sprintf("operations are immutable; use replace(%s = ...) to get a changed copy", dot.Name.Name)
		}
	case *syntax.Literal:
		if n, ok := node.Value.(*big.Int); ok && n.BitLen() > sandbox.MaxIntBits {
			return fmt.Sprintf("an integer may have at most %d bits", sandbox.MaxIntBits)
		}
	}
	return ""
}

// explainSyntax adds the likely cause to an error of the parser or resolver.
func (a *Algorithm) explainSyntax(err error) error {
	if list, ok := errors.AsType[resolve.ErrorList](err); ok {
		first := list[0]
		if name, ok := strings.CutPrefix(first.Msg, "undefined: "); ok {
			first.Msg = explainUndefined(name)
		}
		return first
	}
	parseErr, ok := errors.AsType[syntax.Error](err)
	if !ok {
		return err
	}
	lines := strings.Split(a.Source, "\n")
	at := &parseErr.Pos
	if strings.HasPrefix(parseErr.Msg, "got newline") && at.Col == 1 && at.Line > 1 && int(at.Line) <= len(lines)+1 {
		// The parser has moved past the line that ends too soon.
		at.Line--
		at.Col = int32(utf8.RuneCountInString(lines[at.Line-1]) + 1)
	}
	if at.Line < 1 || int(at.Line) > len(lines) {
		return err
	}
	if cause := a.likelyCause(parseErr.Msg, lines[at.Line-1]); cause != "" {
		parseErr.Msg += "; " + cause
	}
	return parseErr
}

func (a *Algorithm) likelyCause(message, wholeLine string) string {
	line, _, _ := strings.Cut(wholeLine, "#")
	isOddSpace := func(r rune) bool { return r > unicode.MaxASCII && (unicode.IsSpace(r) || unicode.Is(unicode.Cf, r)) }
	mixesIndents := strings.Contains(a.Source, "\n\t") && strings.Contains(a.Source, "\n ")
	switch {
	case strings.ContainsAny(line, "“”‘’"):
		return "the line has typographic quotes, use plain ones"
	case strings.ContainsFunc(line, isOddSpace):
		return "the line has a no-break or invisible space, use plain ones"
	case strings.ContainsRune(line, unicode.ReplacementChar):
		return "the file is not UTF-8, save it as UTF-8"
	case mixesIndents && strings.Contains(message, "indent"):
		return "the file is indented with both tabs and spaces, use one of them"
	}
	return pythonSyntax(message, wholeLine)
}

// shortened cuts a message that the file wrote down to a few lines.
func shortened(message string) string {
	const longest = 2000
	if len(message) <= longest {
		return message
	}
	return strings.ToValidUTF8(message[:longest], "") + "..."
}

// locate prefixes a run-time error with the innermost line of the file that led to it.
func (a *Algorithm) locate(err error) string {
	evalErr, ok := errors.AsType[*starlark.EvalError](err)
	if !ok {
		return a.File + ": " + err.Error()
	}
	message := shortened(evalErr.Msg)
	switch {
	case strings.HasSuffix(message, "too many steps"):
		message = fmt.Sprintf("the budget of %d steps for one call is used up; shorten or remove the loop", StepBudget)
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
