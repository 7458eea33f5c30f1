package compiler

import (
	"slices"

	"go.starlark.net/resolve"
	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/target/algorithm"
)

// The ways to leave statements before their end.
const (
	returns = iota
	breaks
	continues
	jumpKinds
)

// A jump says on which inputs some statements are left in one way, among the inputs that enter them.
type jump struct {
	taken circuit.Lit
	// result is what is returned, and vars are the variables at the jump, if anything can read them.
	result value
	vars   []value
}

// A flow has the jumps of each kind. They exclude each other. The frame holds the variables for
// the remaining inputs, which reach the end.
type flow [jumpKinds]jump

func straight() flow {
	never := jump{taken: circuit.False}
	return flow{never, never, never}
}

func jumping(kind int, result value, vars []value) flow {
	fl := straight()
	fl[kind] = jump{taken: circuit.True, result: result, vars: vars}
	return fl
}

// unreached is the flow of statements that no input enters. It counts as having returned nothing, so
// that their variables are dropped.
func unreached() flow { return jumping(returns, nil, nil) }

func (r *run) anyJump(fl flow) circuit.Lit {
	if fl[breaks].taken == circuit.False && fl[continues].taken == circuit.False {
		return fl[returns].taken
	}
	return r.Or(fl[returns].taken, fl[breaks].taken, fl[continues].taken)
}

func (r *run) chooseVars(cond circuit.Lit, yes, no []value) []value {
	switch {
	case cond == circuit.True && yes != nil, no == nil:
		return yes
	case cond == circuit.False, yes == nil:
		return no
	}
	return r.chooseEach(cond, yes, no)
}

// land lets the inputs that took a jump go on from here, with the variables that they had.
func (r *run) land(j jump, f *frame) {
	if j.vars != nil {
		f.vars = slices.Clone(r.chooseVars(j.taken, j.vars, f.vars))
	}
}

// inTurn runs steps from first up to count, each for the inputs that no earlier one sent away.
func (r *run) inTurn(first, count int, step func(i int) flow) flow {
	for i := first; i < count && !r.stopped; i++ {
		now := step(i)
		left := r.anyJump(now)
		if left == circuit.False {
			continue
		}
		later := unreached()
		r.under(left.Not(), func() { later = r.inTurn(i+1, count, step) })
		var both flow
		for kind, j := range now {
			others := now
			others[kind].taken = circuit.False
			both[kind] = jump{
				taken:  r.Or(j.taken, r.And(r.anyJump(others).Not(), later[kind].taken)),
				result: r.choose(j.taken, j.result, later[kind].result),
				vars:   r.chooseVars(j.taken, j.vars, later[kind].vars),
			}
		}
		return both
	}
	return straight()
}

func (r *run) block(stmts []syntax.Stmt, f *frame) flow {
	return r.inTurn(0, len(stmts), func(i int) flow { return r.statement(stmts[i], f) })
}

func (r *run) statement(stmt syntax.Stmt, f *frame) flow {
	r.charge(stmt, 1)
	switch stmt := stmt.(type) {
	case *syntax.ReturnStmt:
		result := r.program.none
		if stmt.Result != nil {
			result = r.eval(stmt.Result, f)
		}
		if f.captured {
			return jumping(returns, result, slices.Clone(f.vars))
		}
		return jumping(returns, result, nil)
	case *syntax.IfStmt:
		return r.fork(r.condition(stmt.Cond, f), f,
			func() flow { return r.block(stmt.True, f) },
			func() flow { return r.block(stmt.False, f) })
	case *syntax.ForStmt:
		return r.loop(stmt, f)
	case *syntax.BranchStmt:
		switch stmt.Token {
		case syntax.BREAK:
			return jumping(breaks, nil, slices.Clone(f.vars))
		case syntax.CONTINUE:
			return jumping(continues, nil, slices.Clone(f.vars))
		}
	case *syntax.AssignStmt:
		r.assignment(stmt, f)
	case *syntax.DefStmt:
		r.assign(stmt.Name, r.define(stmt.Function.(*resolve.Function), f), f)
	case *syntax.ExprStmt:
		if _, isDocstring := algorithm.Docstring(stmt); !isDocstring && !r.mutatingCall(stmt.X, f) {
			r.eval(stmt.X, f)
		}
	default:
		r.refuse(stmt, "this statement", "")
	}
	return straight()
}

// fork runs yes where cond holds and no elsewhere, each on its own copy of the variables.
func (r *run) fork(cond circuit.Lit, f *frame, yes, no func() flow) flow {
	switch cond {
	case circuit.True:
		return yes()
	case circuit.False:
		return no()
	}
	yesFlow, noFlow := unreached(), unreached()
	before := f.vars
	f.vars = slices.Clone(before)
	r.under(cond, func() { yesFlow = yes() })
	yesVars := f.vars
	f.vars = before
	r.under(cond.Not(), func() { noFlow = no() })
	switch {
	case r.anyJump(yesFlow) == circuit.True:
	case r.anyJump(noFlow) == circuit.True:
		f.vars = yesVars
	default:
		f.vars = r.chooseEach(cond, yesVars, f.vars)
	}
	var merged flow
	for kind := range merged {
		merged[kind] = jump{
			taken:  r.If(cond, yesFlow[kind].taken, noFlow[kind].taken),
			result: r.choose(cond, yesFlow[kind].result, noFlow[kind].result),
			vars:   r.chooseVars(cond, yesFlow[kind].vars, noFlow[kind].vars),
		}
	}
	return merged
}

func (r *run) assignment(stmt *syntax.AssignStmt, f *frame) {
	if stmt.Op != syntax.EQ {
		r.augmentedAssignment(stmt, f)
		return
	}
	v := r.eval(stmt.RHS, f)
	if _, toVariable := stmt.LHS.(*syntax.Ident); toVariable && isFresh(stmt.RHS) {
		v = v.withOwnership(true)
	}
	r.assign(stmt.LHS, v, f)
}

func (r *run) assign(target syntax.Expr, v value, f *frame) {
	switch target := target.(type) {
	case *syntax.Ident:
		f.vars[target.Binding.(*resolve.Binding).Index] = v
	case *syntax.ParenExpr:
		r.assign(target.X, v, f)
	case *syntax.TupleExpr:
		r.unpack(target, target.List, v, f)
	case *syntax.ListExpr:
		r.unpack(target, target.List, v, f)
	case *syntax.IndexExpr:
		r.assignElement(target, r.eval(target.Y, f), v, f)
	default:
		r.refuse(target, "this assignment", "")
	}
}

func (r *run) unpack(at syntax.Node, targets []syntax.Expr, v value, f *frame) {
	r.charge(at, len(targets))
	fitting := r.eachSequence(at, v, func(items []value) value {
		if len(items) != len(targets) {
			return r.fail(circuit.True)
		}
		return collection(tupleType, items)
	})
	for i, target := range targets {
		var item value
		if len(fitting) > 0 {
			item = fitting[0].items[i]
		}
		r.assign(target, item, f)
	}
}
