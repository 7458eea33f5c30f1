package compiler

import (
	"fmt"
	"slices"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/target/algorithm"
)

// maxInlinedCalls bounds one run: helpers are inlined, which can grow exponentially.
const maxInlinedCalls = 10_000

// A run is one call of transform or fields, on all inputs at once: it takes every branch, and
// merges the results.
type run struct {
	*Builder
	// path holds for the inputs on which the interpreter would be here.
	path circuit.Lit
	// failed holds for those on which it would have stopped with an error.
	failed circuit.Lit
	stack  []*starlark.Function
	calls  int
}

// locals are a function's variables, by the resolver's index.
type locals []value

// An exit says on which inputs some statements return, and what.
type exit struct {
	taken  circuit.Lit
	result value
}

func noExit() exit { return exit{taken: circuit.False} }

// fail marks the inputs that get here, and on which when holds, as run-time errors.
func (r *run) fail(when circuit.Lit) value {
	r.failed = r.Or(r.failed, r.And(r.path, when))
	return nil
}

// refuse gives up on the file, which the enumerator can still run.
func (r *run) refuse(at syntax.Node, what string) value {
	if start, _ := at.Span(); r.refusal == nil {
		r.refusal = &Refusal{fmt.Sprintf("%s:%d: the SAT engine does not take %s", r.algorithm.source.File, start.Line, what)}
	}
	return nil
}

// under runs do for the inputs on which cond holds, if there are any.
func (r *run) under(cond circuit.Lit, do func()) {
	outer := r.path
	if r.path = r.And(outer, cond); r.path != circuit.False && r.refusal == nil {
		do()
	}
	r.path = outer
}

// each returns the result of compute for the alternative of v that applies.
func (r *run) each(v value, compute func(datum) value) (result value) {
	for _, a := range slices.Backward(v) {
		r.under(a.when, func() { result = r.choose(a.when, compute(a.datum), result) })
	}
	return result
}

func (r *run) callFunction(at syntax.Node, fn *starlark.Function, args []value, named map[string]value) value {
	def := r.algorithm.definitions[fn]
	switch r.calls++; {
	case def == nil:
		return r.refuse(at, "a lambda or a nested function")
	case fn.HasVarargs() || fn.HasKwargs() || fn.NumKwonlyParams() > 0:
		return r.refuse(def, "* or ** among parameters")
	case r.calls > maxInlinedCalls:
		return r.refuse(at, "so many calls of helpers")
	case slices.Contains(r.stack, fn) || len(args) > fn.NumParams():
		return r.fail(circuit.True)
	}
	vars := make(locals, len(def.Function.(*resolve.Function).Locals))
	for i := range vars {
		vars[i] = missing()
	}
	copy(vars, args)
	used := 0
	for i := len(args); i < fn.NumParams(); i++ {
		name, _ := fn.Param(i)
		if arg, given := named[name]; given {
			vars[i] = arg
			used++
		} else if fallback := fn.ParamDefault(i); fallback != nil {
			vars[i] = r.lift(at, fallback, 0)
		} else {
			return r.fail(circuit.True)
		}
	}
	if used < len(named) {
		return r.fail(circuit.True)
	}
	r.stack = append(r.stack, fn)
	e := r.block(def.Body, vars)
	r.stack = r.stack[:len(r.stack)-1]
	return r.choose(e.taken, e.result, constant(starlark.None))
}

func (r *run) block(stmts []syntax.Stmt, vars locals) exit {
	for i, stmt := range stmts {
		first := r.statement(stmt, vars)
		if first.taken == circuit.False {
			continue
		}
		rest := exit{taken: circuit.True}
		r.under(first.taken.Not(), func() { rest = r.block(stmts[i+1:], vars) })
		return exit{r.Or(first.taken, rest.taken), r.choose(first.taken, first.result, rest.result)}
	}
	return noExit()
}

func (r *run) statement(stmt syntax.Stmt, vars locals) exit {
	switch stmt := stmt.(type) {
	case *syntax.ReturnStmt:
		if stmt.Result == nil {
			return exit{circuit.True, constant(starlark.None)}
		}
		return exit{circuit.True, r.eval(stmt.Result, vars)}
	case *syntax.IfStmt:
		return r.branch(stmt, vars)
	case *syntax.AssignStmt:
		if stmt.Op == syntax.EQ {
			r.assign(stmt.LHS, r.eval(stmt.RHS, vars), vars)
		} else {
			operator := stmt.Op - syntax.PLUS_EQ + syntax.PLUS
			r.assign(stmt.LHS, r.binary(stmt, operator, r.eval(stmt.LHS, vars), r.eval(stmt.RHS, vars)), vars)
		}
	case *syntax.ExprStmt:
		if _, isDocstring := algorithm.Docstring(stmt); !isDocstring {
			r.eval(stmt.X, vars)
		}
	case *syntax.BranchStmt: // pass, since loops are refused
	case *syntax.ForStmt:
		r.refuse(stmt, "loops")
	default:
		r.refuse(stmt, "nested functions")
	}
	return noExit()
}

func (r *run) branch(stmt *syntax.IfStmt, vars locals) exit {
	cond := r.truth(r.eval(stmt.Cond, vars))
	yesVars, noVars := slices.Clone(vars), slices.Clone(vars)
	// A branch that no input takes counts as having returned, so that its variables are dropped.
	yes, no := exit{taken: circuit.True}, exit{taken: circuit.True}
	r.under(cond, func() { yes = r.block(stmt.True, yesVars) })
	r.under(cond.Not(), func() { no = r.block(stmt.False, noVars) })
	switch {
	case yes.taken == circuit.True:
		copy(vars, noVars)
	case no.taken == circuit.True:
		copy(vars, yesVars)
	default:
		copy(vars, r.chooseEach(cond, yesVars, noVars))
	}
	return exit{r.If(cond, yes.taken, no.taken), r.choose(cond, yes.result, no.result)}
}

func (r *run) assign(target syntax.Expr, v value, vars locals) {
	switch target := target.(type) {
	case *syntax.Ident:
		vars[target.Binding.(*resolve.Binding).Index] = v
	case *syntax.ParenExpr:
		r.assign(target.X, v, vars)
	case *syntax.TupleExpr:
		for i, element := range target.List {
			r.assign(element, r.each(v, func(d datum) value {
				if d.dataType != tupleType && d.dataType != listType {
					return r.mismatch(target, "unpacking", d)
				} else if d.size != len(target.List) {
					return r.fail(circuit.True)
				}
				return d.items[i]
			}), vars)
		}
	default:
		r.refuse(target, "assignment to an element")
	}
}

// mismatch handles operands of a type that has no circuit. With None among them it is a run-time
// error, which usually stems from a path without a return that no input takes.
func (r *run) mismatch(at syntax.Node, what string, operands ...datum) value {
	types := ""
	for _, d := range operands {
		if d.constant == starlark.None {
			return r.fail(circuit.True)
		} else if types != "" {
			types += " and "
		}
		if d.constant != nil {
			types += d.constant.Type()
		} else {
			types += d.typeName()
		}
	}
	return r.refuse(at, what+" on "+types)
}
