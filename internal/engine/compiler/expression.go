package compiler

import (
	"slices"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/target/algorithm"
)

func (r *run) eval(expr syntax.Expr, vars locals) value {
	if r.refusal != nil {
		return nil
	}
	evalAll := func(list []syntax.Expr) []value {
		return mapEach(list, func(x syntax.Expr) value { return r.eval(x, vars) })
	}
	switch expr := expr.(type) {
	case *syntax.ParenExpr:
		return r.eval(expr.X, vars)
	case *syntax.Literal:
		if n, ok := expr.Value.(int64); ok {
			return r.lift(expr, starlark.MakeInt64(n), 0)
		} else if expr.Token == syntax.STRING {
			return constant(starlark.String(expr.Value.(string)))
		}
		return r.refuse(expr, "the literal "+expr.Raw)
	case *syntax.Ident:
		return r.lookUp(expr, vars)
	case *syntax.DotExpr:
		return r.each(r.eval(expr.X, vars), func(d datum) value { return r.field(expr, d) })
	case *syntax.TupleExpr:
		return collection(tupleType, evalAll(expr.List))
	case *syntax.ListExpr:
		return collection(listType, evalAll(expr.List))
	case *syntax.DictExpr:
		return r.dict(expr, vars)
	case *syntax.CondExpr:
		cond := r.truth(r.eval(expr.Cond, vars))
		return r.choose(cond, r.evalUnder(cond, expr.True, vars), r.evalUnder(cond.Not(), expr.False, vars))
	case *syntax.UnaryExpr:
		return r.unary(expr, vars)
	case *syntax.BinaryExpr:
		if expr.Op == syntax.AND || expr.Op == syntax.OR {
			return r.shortCircuit(expr, vars)
		}
		return r.binary(expr, expr.Op, r.eval(expr.X, vars), r.eval(expr.Y, vars))
	case *syntax.CallExpr:
		return r.call(expr, vars)
	case *syntax.Comprehension:
		return r.refuse(expr, "comprehensions")
	case *syntax.LambdaExpr:
		return r.refuse(expr, "lambdas")
	}
	return r.refuse(expr, "indexing or slicing")
}

func (r *run) evalUnder(cond circuit.Lit, expr syntax.Expr, vars locals) (v value) {
	r.under(cond, func() { v = r.eval(expr, vars) })
	return v
}

func (r *run) shortCircuit(expr *syntax.BinaryExpr, vars locals) value {
	left := r.eval(expr.X, vars)
	goesOn := r.Xor(r.truth(left), circuit.Bool(expr.Op == syntax.OR))
	if len(left) == 1 && left[0].dataType == boolType {
		left = boolValue(circuit.Bool(expr.Op == syntax.OR))
	}
	return r.choose(goesOn, r.evalUnder(goesOn, expr.Y, vars), left)
}

func (r *run) lookUp(id *syntax.Ident, vars locals) value {
	switch binding := id.Binding.(*resolve.Binding); binding.Scope {
	case resolve.Local:
		return r.present(vars[binding.Index])
	case resolve.Global:
		if global, bound := r.algorithm.source.Globals[id.Name]; bound {
			return r.lift(id, global, 0)
		}
		return r.fail(circuit.True)
	case resolve.Universal:
		return r.lift(id, starlark.Universe[id.Name], 0)
	case resolve.Predeclared:
		if kind := algorithm.Kind(id.Name); kind == algorithm.Insert || kind == algorithm.Delete || kind == algorithm.Nop {
			return constant(kind)
		}
		return r.refuse(id, id.Name)
	case resolve.Cell, resolve.Free, resolve.Undefined:
	}
	return r.refuse(id, "closures")
}

// present fails where v is missing.
func (r *run) present(v value) value {
	if when := r.isMissing(v); when != circuit.False {
		r.fail(when)
		return slices.DeleteFunc(slices.Clone(v), func(a alternative) bool { return a.dataType == missingType })
	}
	return v
}

// lift turns a constant of the interpreter into a value.
func (r *run) lift(at syntax.Node, v starlark.Value, depth int) value {
	const maxConstant, maxDepth, maxElements = 1 << 32, 8, 256
	var items []value
	if sequence, ok := v.(starlark.Sequence); ok {
		if depth > maxDepth || sequence.Len() > maxElements {
			return r.refuse(at, "so large a constant")
		}
		for element := range starlark.Elements(sequence) {
			items = append(items, r.lift(at, element, depth+1))
		}
	}
	switch v := v.(type) {
	case starlark.Bool:
		return boolValue(circuit.Bool(bool(v)))
	case starlark.Int:
		if n, ok := v.Int64(); ok && n < maxConstant && n > -maxConstant {
			return intValue(r.Const(int(n)))
		}
		return r.refuse(at, "so large a number")
	case starlark.NoneType, starlark.String, algorithm.Kind, *starlark.Function, *starlark.Builtin:
		return constant(v)
	case starlark.Tuple:
		return collection(tupleType, items)
	case *starlark.List:
		return collection(listType, items)
	case *starlark.Set:
		return r.setOf(at, items)
	}
	return r.refuse(at, "a constant of type "+v.Type())
}

func (r *run) setOf(at syntax.Node, items []value) value {
	var members []Member
	for _, item := range items {
		r.Witnesses++
		for _, a := range item {
			if a.dataType != intType {
				r.under(a.when, func() { r.refuse(at, "sets of anything but numbers") })
				continue
			}
			members = r.union(members, []Member{{r.Compact(a.number), a.when}})
		}
	}
	return setValue(members)
}

// dict serves only as the result of fields, so it has an item for each name that could be a field.
func (r *run) dict(expr *syntax.DictExpr, vars locals) value {
	items := slices.Repeat([]value{missing()}, len(r.algorithm.fields))
	seen := map[int]bool{}
	for _, entry := range expr.List {
		entry := entry.(*syntax.DictEntry)
		i := -1
		if name, ok := stringLiteral(entry.Key); ok {
			i = r.algorithm.fieldIndex(name)
		}
		if i < 0 || seen[i] {
			return r.refuse(entry, "dicts, other than one of extra fields by their names")
		}
		items[i], seen[i] = r.eval(entry.Value, vars), true
	}
	return collection(dictType, items)
}

func stringLiteral(expr syntax.Expr) (string, bool) {
	if literal, ok := expr.(*syntax.Literal); ok && literal.Token == syntax.STRING {
		return literal.Value.(string), true
	}
	return "", false
}

func (r *run) field(expr *syntax.DotExpr, d datum) value {
	name := expr.Name.Name
	if d.dataType != opType || name == "replace" {
		return r.mismatch(expr, "."+name, d)
	}
	switch name {
	case "kind":
		return r.choose(d.op.Insert, constant(algorithm.Insert), constant(algorithm.Delete))
	case "pos":
		return intValue(d.op.Pos)
	case "len":
		return intValue(d.op.Len)
	case "char":
		return intValue(d.op.Char)
	case "site":
		return intValue(d.op.Site)
	case "id":
		return intValue(d.op.ID)
	}
	if i := r.algorithm.fieldIndex(name); i >= 0 {
		return r.present(d.op.extra[i])
	}
	return r.fail(circuit.True)
}

func (r *run) unary(expr *syntax.UnaryExpr, vars locals) value {
	operand := r.eval(expr.X, vars)
	switch expr.Op {
	case syntax.NOT:
		return boolValue(r.truth(operand).Not())
	case syntax.MINUS, syntax.PLUS:
		return r.binary(expr, expr.Op, intValue(r.Const(0)), operand)
	default:
		return r.refuse(expr, "the operator "+expr.Op.String())
	}
}
