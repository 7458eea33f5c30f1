package compiler

import (
	"unicode"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/target/algorithm"
)

func (r *run) eval(expr syntax.Expr, f *frame) value {
	r.charge(expr, 1)
	if r.stopped {
		return nil
	}
	switch expr := expr.(type) {
	case *syntax.ParenExpr:
		return r.eval(expr.X, f)
	case *syntax.Literal:
		return r.literal(expr)
	case *syntax.Ident:
		return r.lookUp(expr, f)
	case *syntax.DotExpr:
		return r.each(r.eval(expr.X, f), func(d datum) value { return r.attribute(expr, d) })
	case *syntax.TupleExpr:
		return r.bounded(expr, collection(tupleType, r.evalAll(expr.List, f)))
	case *syntax.ListExpr:
		return r.bounded(expr, collection(listType, r.evalAll(expr.List, f)))
	case *syntax.DictExpr:
		return r.dictLiteral(expr, f)
	case *syntax.Comprehension:
		return r.comprehension(expr, f)
	case *syntax.IndexExpr:
		return r.index(expr, r.peek(expr.X, f), r.eval(expr.Y, f))
	case *syntax.SliceExpr:
		return r.slice(expr, f)
	case *syntax.CondExpr:
		cond := r.condition(expr.Cond, f)
		return r.choose(cond, r.evalUnder(cond, expr.True, f), r.evalUnder(cond.Not(), expr.False, f))
	case *syntax.UnaryExpr:
		return r.unary(expr, f)
	case *syntax.BinaryExpr:
		if expr.Op == syntax.AND || expr.Op == syntax.OR {
			return r.shortCircuit(expr, f)
		}
		return r.binary(expr, expr.Op, r.peek(expr.X, f), r.peek(expr.Y, f))
	case *syntax.CallExpr:
		return r.call(expr, f)
	case *syntax.LambdaExpr:
		return r.define(expr.Function.(*resolve.Function), f)
	}
	return r.refuse(expr, "this expression", "")
}

func (r *run) evalAll(exprs []syntax.Expr, f *frame) []value {
	return mapEach(exprs, func(expr syntax.Expr) value { return r.eval(expr, f) })
}

func (r *run) evalUnder(cond circuit.Lit, expr syntax.Expr, f *frame) value {
	var v value
	r.under(cond, func() { v = r.eval(expr, f) })
	return v
}

// condition returns the truth of an expression.
func (r *run) condition(expr syntax.Expr, f *frame) circuit.Lit { return r.truth(r.peek(expr, f)) }

func (r *run) literal(expr *syntax.Literal) value {
	switch v := expr.Value.(type) {
	case int64:
		return r.lift(expr, starlark.MakeInt64(v))
	case float64:
		return r.lift(expr, starlark.Float(v))
	case string:
		if expr.Token == syntax.BYTES {
			return r.lift(expr, starlark.Bytes(v))
		}
		return r.lift(expr, starlark.String(v))
	}
	return r.refuse(expr, "so large a number", "")
}

func (r *run) lookUp(id *syntax.Ident, f *frame) value {
	switch binding := id.Binding.(*resolve.Binding); binding.Scope {
	case resolve.Local, resolve.Cell:
		v := f.share(binding.Index)
		if v.whenMissing() != circuit.False && r.program.comprehended[binding.First] {
			return r.refuse(id, "a comprehension's variable before its for", "")
		}
		return r.present(v)
	case resolve.Free:
		return r.captured(id, f)
	case resolve.Global:
		return r.global(id)
	}
	if v := r.program.predeclared[id.Name]; v != nil {
		return v
	}
	return r.refuse(id, id.Name, "")
}

// global lifts each global once for a circuit, since a table of rules is read on every call.
func (r *run) global(id *syntax.Ident) value {
	if known := r.globals[id.Name]; known != nil {
		return known
	}
	real, bound := r.program.source.Globals[id.Name]
	if !bound {
		return r.fail(circuit.True)
	}
	// Lifted apart from this path, so that a constant without a circuit is never kept.
	apart := r.newRun()
	lifted := apart.lift(id, real)
	if apart.failure() != circuit.False {
		r.stopped = r.stopped || apart.stopped
		return r.fail(circuit.True)
	}
	r.globals[id.Name] = lifted
	return lifted
}

// builtinName returns the name of the built-in that expr is.
func builtinName(expr syntax.Expr) (string, bool) {
	id, isName := expr.(*syntax.Ident)
	if !isName {
		return "", false
	}
	scope := id.Binding.(*resolve.Binding).Scope
	return id.Name, scope == resolve.Universal || scope == resolve.Predeclared
}

// predeclaredValues returns the names that every file has. Their values are the same in every circuit.
func predeclaredValues() map[string]value {
	values := map[string]value{}
	for name, v := range starlark.Universe {
		values[name] = constant(v)
	}
	values["True"] = boolValue(circuit.True)
	values["False"] = boolValue(circuit.False)
	for _, kind := range []algorithm.Kind{algorithm.Insert, algorithm.Delete, algorithm.Nop} {
		values[string(kind)] = constant(kind)
	}
	return values
}

// attribute is d.name, where that is not called.
func (r *run) attribute(expr *syntax.DotExpr, d datum) value {
	name := expr.Name.Name
	if hasMethod(d.class, name) {
		return r.refuse(expr, "a method that is not called", "wrap it in a lambda")
	} else if d.dataType != opType {
		return r.fail(circuit.True)
	}
	switch o := d.op; name {
	case "kind":
		return r.choose(o.Insert, r.program.predeclared["INS"], r.program.predeclared["DEL"])
	case "pos":
		return intValue(o.pos())
	case "len":
		if !r.program.source.Strings {
			return r.intOf(1)
		}
		return intValue(o.len())
	case "char":
		return intValue(number{signal: o.Char, span: span{high: unicode.MaxRune}})
	case "site":
		return intValue(number{signal: o.Site, span: span{high: ordinary}})
	case "id":
		return intValue(number{signal: o.ID, span: span{high: ordinary}})
	}
	if i := r.program.fieldIndex(name); i >= 0 && i < len(d.op.extra) {
		return r.present(d.op.extra[i])
	}
	return r.fail(circuit.True)
}
