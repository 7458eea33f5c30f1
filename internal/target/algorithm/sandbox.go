package algorithm

import (
	"fmt"
	"strconv"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// stepBudget bounds the interpreter steps of one call. Unlike a clock, it repeats.
const stepBudget = 1_000_000

// maxElements bounds one value. The step budget counts a built-in call or an operator as one step,
// however much it allocates, so guards bound the common ways to ask for a huge value in few steps.
const maxElements = 1_000_000

// The guards' names are not identifiers, so no file can use them.
const (
	productGuard = "guard *"
	operandGuard = "guard +"
)

func predeclared() starlark.StringDict {
	return starlark.StringDict{
		"INS": Insert, "DEL": Delete, "NOP": Nop,
		"range":      starlark.NewBuiltin("range", boundedRange),
		productGuard: starlark.NewBuiltin("*", boundedProduct),
		operandGuard: starlark.NewBuiltin("+", boundedOperand),
		lineMarker:   starlark.NewBuiltin(lineMarker, markLine),
	}
}

func newThread() *starlark.Thread {
	thread := &starlark.Thread{Print: func(*starlark.Thread, string) {}}
	thread.SetMaxExecutionSteps(stepBudget)
	return thread
}

func boundedRange(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	value, err := starlark.Call(thread, starlark.Universe["range"], args, kwargs)
	if err == nil && starlark.Len(value) > maxElements {
		return nil, fmt.Errorf("a range of %d elements exceeds the step budget of %d; shorten or remove the loop", starlark.Len(value), stepBudget)
	}
	return value, err
}

func boundedProduct(_ *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
	for i, arg := range args {
		if n, ok := arg.(starlark.Int); ok {
			copies := float64(n.Float()) * float64(max(0, starlark.Len(args[1-i])))
			if copies > maxElements || n.BigInt().BitLen() > maxElements {
				return nil, tooLarge()
			}
		}
	}
	return starlark.Binary(syntax.STAR, args[0], args[1])
}

func boundedOperand(_ *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
	if starlark.Len(args[0]) > maxElements {
		return nil, tooLarge()
	}
	return args[0], nil
}

func tooLarge() error {
	return fmt.Errorf("a value would pass the limit of %d elements", maxElements)
}

// guardGrowth routes through a guard every product, and every sum whose right side could be a
// sequence that doubles.
func guardGrowth(file *syntax.File) {
	operand := func(at syntax.Position, x syntax.Expr) syntax.Expr {
		switch x.(type) {
		case *syntax.Literal, *syntax.DotExpr:
			return x
		}
		return hiddenCall(operandGuard, at, x)
	}
	syntax.Walk(file, func(node syntax.Node) bool {
		switch node := node.(type) {
		case *syntax.BinaryExpr:
			switch node.Op {
			case syntax.PLUS:
				node.Y = operand(node.OpPos, node.Y)
			case syntax.STAR:
				// Walk cannot replace a node, so x * y becomes: 0 or guard(x, y).
				node.X, node.Op, node.Y = literal(node.OpPos, 0), syntax.OR, hiddenCall(productGuard, node.OpPos, node.X, node.Y)
			}
		case *syntax.AssignStmt:
			if node.Op == syntax.PLUS_EQ {
				node.RHS = operand(node.OpPos, node.RHS)
			} else if target, ok := node.LHS.(*syntax.Ident); ok && node.Op == syntax.STAR_EQ {
				node.Op, node.RHS = syntax.EQ, hiddenCall(productGuard, node.OpPos, &syntax.Ident{NamePos: target.NamePos, Name: target.Name}, node.RHS)
			}
		}
		return true
	})
}

func hiddenCall(name string, at syntax.Position, args ...syntax.Expr) syntax.Expr {
	return &syntax.CallExpr{Fn: &syntax.Ident{NamePos: at, Name: name}, Lparen: at, Args: args, Rparen: at}
}

func literal(at syntax.Position, n int64) syntax.Expr {
	return &syntax.Literal{Token: syntax.INT, TokenPos: at, Raw: strconv.FormatInt(n, 10), Value: n}
}
