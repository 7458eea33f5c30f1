package algorithm

import (
	"slices"
	"strconv"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"otcheck/internal/model"
	"otcheck/internal/target/algorithm/sandbox"
)

// The interpreter's own positions are too coarse to say which lines ran: a jump or a constant has
// the line of whatever was compiled before it. So tracing runs a copy of the file with a call before
// each statement. Its name is not an identifier, so no file can use it.
const lineMarker = "mark line"

// maxPrinted bounds the lines of print that one trace keeps.
const maxPrinted = 1000

// A tracing collects what one traced transformation does.
type tracing struct {
	model.Lines
	outerLine int // the line last reached in transform itself
}

// watch makes the thread report to t until the returned function is called.
func (t *tracing) watch(thread *starlark.Thread) (stop func()) {
	silent := thread.Print
	thread.SetLocal(lineMarker, t)
	thread.Print = func(_ *starlark.Thread, message string) {
		if len(t.Printed) < maxPrinted {
			t.Printed = append(t.Printed, shortened(message))
		}
	}
	return func() {
		thread.SetLocal(lineMarker, nil)
		thread.Print = silent
	}
}

func markLine(
	thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, _ []starlark.Tuple,
) (starlark.Value, error) {
	const ownSteps = 5 // which must not count against the budget
	thread.Steps -= ownSteps
	t, traced := thread.Local(lineMarker).(*tracing)
	if !traced {
		return starlark.None, nil
	}
	line, _ := starlark.AsInt32(args[0]) // insertMarkers wrote it
	if thread.CallStackDepth() == 2 {
		t.outerLine = line
	}
	if !slices.Contains(t.Fired, line) {
		t.Fired = append(t.Fired, line)
	}
	if bool(args[1].Truth()) && !slices.Contains(t.Returned, line) {
		t.Returned = append(t.Returned, line)
	}
	return starlark.None, nil
}

func insertMarkers(file *syntax.File) {
	marked := func(stmts []syntax.Stmt) (with []syntax.Stmt) {
		for _, stmt := range stmts {
			at, _ := stmt.Span()
			var returns int64
			if _, isReturn := stmt.(*syntax.ReturnStmt); isReturn {
				returns = 1
			}
			marker := sandbox.HiddenCall(lineMarker, at, literal(at, int64(at.Line)), literal(at, returns))
			with = append(with, &syntax.ExprStmt{X: marker}, stmt)
		}
		return with
	}
	syntax.Walk(file, func(node syntax.Node) bool {
		switch node := node.(type) {
		case *syntax.DefStmt:
			node.Body = marked(node.Body)
		case *syntax.ForStmt:
			node.Body = marked(node.Body)
		case *syntax.IfStmt:
			node.True = marked(node.True)
			node.False = marked(node.False)
		}
		return true
	})
}

func literal(at syntax.Position, n int64) syntax.Expr {
	return &syntax.Literal{Token: syntax.INT, TokenPos: at, Raw: strconv.FormatInt(n, 10), Value: n}
}
