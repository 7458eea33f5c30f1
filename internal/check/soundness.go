package check

import (
	"math"
	"slices"

	"go.starlark.net/syntax"

	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/search/state"
)

// Stored work took the shortcuts of the release that did it. This file decides whether it still counts.

func usesSolver(l work.Layout) bool { return slices.Contains(l.Engines, work.SAT) }

// isSound reports whether the stored units rest only on what is true of a target with these traits.
func isSound(stored state.Manifest, traits model.Traits) bool {
	claimed := stored.Layout.Traits
	if !usesSolver(stored.Layout) && !claimed.SitesUnread {
		claimed.IDsOpaque = false // the other engines use it only for symmetry
	}
	overclaims := claimed.SitesOnlyOrdered && !traits.SitesOnlyOrdered ||
		claimed.SitesUnread && !traits.SitesUnread ||
		claimed.IDsOpaque && !traits.IDsOpaque ||
		claimed.CharsUnread && !traits.CharsUnread ||
		claimed.CharsOnlyCompared && !traits.CharsOnlyCompared
	if overclaims {
		return false
	}
	return stored.Format != state.FirstFormat || !usesSolver(stored.Layout) || firstSolverWasRight(stored.Target.Source)
}

// firstSolverWasRight reports whether a file stays clear of what the first release's SAT engine got
// wrong. It could prove too much of a file that compares two sets, and it overlooked positions that are
// out of range and an exhausted step budget. In doubt the answer is no, which only costs time.
func firstSolverWasRight(source string) bool {
	const (
		// Below the step budget, and far below the range of a position.
		harmlessSize = 100_000
		// Functions that each call the next twice need more than this to use up the budget.
		harmlessCalls = 30
	)
	file, err := (&syntax.FileOptions{Set: true, TopLevelControl: true, GlobalReassign: true}).Parse("", source, 0)
	if err != nil {
		return false
	}
	c := census{size: 1, defined: map[string]bool{}}
	for _, statement := range file.Stmts {
		if def, ok := statement.(*syntax.DefStmt); ok {
			c.defined[def.Name.Name] = true
		}
	}
	syntax.Walk(file, c.count)
	if c.hasSets && c.comparesAnything {
		return false
	}
	return math.Pow(c.size, float64(max(1, c.loops))) < harmlessSize && c.calls <= harmlessCalls
}

// A census counts what firstSolverWasRight looks for.
type census struct {
	defined map[string]bool
	hasSets bool
	// comparesAnything: both operands of some comparison might be sets.
	comparesAnything bool
	// size is the product of the file's numbers, and so as much as one of its expressions can make of them.
	size float64
	// calls counts those of the file's own functions.
	loops, calls int
}

func (c *census) count(node syntax.Node) bool {
	switch node := node.(type) {
	case *syntax.Ident:
		c.hasSets = c.hasSets || node.Name == "set"
	case *syntax.Literal:
		if small, ok := node.Value.(int64); ok {
			c.size *= float64(max(1, small))
		} else if node.Token == syntax.INT {
			c.size = math.Inf(1)
		}
	case *syntax.ForStmt, *syntax.ForClause:
		c.loops++
	case *syntax.CallExpr:
		if callee, ok := node.Fn.(*syntax.Ident); ok && c.defined[callee.Name] {
			c.calls++
		}
	case *syntax.BinaryExpr:
		switch node.Op {
		case syntax.LTLT:
			c.size = math.Inf(1)
		case syntax.IN, syntax.NOT_IN:
			c.comparesAnything = c.comparesAnything || !isScalar(node.X)
		case syntax.EQL, syntax.NEQ, syntax.LT, syntax.LE, syntax.GT, syntax.GE:
			c.comparesAnything = c.comparesAnything || !isScalar(node.X) && !isScalar(node.Y)
		default:
		}
	}
	return true
}

// isScalar reports whether an expression can be seen at a glance to be no set, and to hold none.
func isScalar(e syntax.Expr) bool {
	switch e := e.(type) {
	case *syntax.Literal:
		return true
	case *syntax.ParenExpr:
		return isScalar(e.X)
	case *syntax.DotExpr:
		return slices.Contains([]string{"kind", "pos", "len", "char", "site", "id"}, e.Name.Name)
	case *syntax.BinaryExpr:
		return (e.Op == syntax.PLUS || e.Op == syntax.MINUS) && (isScalar(e.X) || isScalar(e.Y))
	}
	return false
}
