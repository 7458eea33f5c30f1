package compiler

import (
	"slices"

	"go.starlark.net/resolve"
	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
)

// A run has no heap, so it can change a collection only by giving its variable a new value. That is
// right only while the variable owns the collection: it was built for that variable, and has not been
// handed on since.
//
//	parts = []          # parts owns a new list
//	parts.append(a)     # the same as parts = parts + [a]
//	other = parts       # now nothing owns it
//	parts.append(a)     # refused: other would have to change too

// isFresh reports whether an expression always gives a collection that nothing else holds.
func isFresh(expr syntax.Expr) bool {
	switch expr := expr.(type) {
	case *syntax.ListExpr, *syntax.DictExpr, *syntax.Comprehension:
		return true
	case *syntax.BinaryExpr:
		return expr.Op == syntax.PLUS || expr.Op == syntax.STAR || isSetOperator(expr.Op)
	case *syntax.CallExpr:
		name, isBuiltin := builtinName(expr.Fn)
		return isBuiltin && (name == "list" || name == "dict" || name == "set" || name == "sorted")
	}
	return false
}

func (c class) isMutable() bool {
	return c.dataType == listType || c.dataType == dictType || c.dataType == setType
}

func (v value) withOwnership(owned bool) value {
	if !slices.ContainsFunc(v, func(a alternative) bool { return a.isMutable() && a.owned != owned }) {
		return v
	}
	v = slices.Clone(v)
	for i := range v {
		v[i].owned = owned && v[i].isMutable()
	}
	return v
}

// share returns a variable's value for any use, and so ends its ownership.
func (f *frame) share(variable int) value {
	f.vars[variable] = f.vars[variable].withOwnership(false)
	return f.vars[variable]
}

// localIndex returns the index of the function's own variable that expr names.
func localIndex(expr syntax.Expr) (int, bool) {
	id, isName := expr.(*syntax.Ident)
	if !isName {
		return 0, false
	}
	binding := id.Binding.(*resolve.Binding)
	return binding.Index, binding.Scope == resolve.Local || binding.Scope == resolve.Cell
}

// peek evaluates expr for a use that only looks inside the value, and so leaves it to its owner.
func (r *run) peek(expr syntax.Expr, f *frame) value {
	if i, isLocal := localIndex(expr); isLocal && f.vars[i].whenMissing() == circuit.False {
		r.charge(expr, 1)
		return f.vars[i]
	}
	return r.eval(expr, f)
}

// mutate gives the variable that target names the value that change makes of it.
func (r *run) mutate(target syntax.Expr, f *frame, change func(datum) value) {
	current := r.peek(target, f)
	r.charge(target, current.weight())
	variable, isLocal := localIndex(target)
	changed := r.each(current, func(d datum) value {
		if d.isMutable() && (!isLocal || !d.owned) {
			return r.refuseMutation(target, d.class)
		}
		return change(d)
	})
	if isLocal {
		f.vars[variable] = r.bounded(target, changed).withOwnership(true)
	}
}

func (r *run) refuseMutation(at syntax.Node, c class) value {
	rewrite := map[dataType]string{listType: "x = x + [y]", dictType: "x = x | {key: y}", setType: "x = x | set([y])"}
	return r.refuse(at, "this change to a "+c.typeName()+" in place", "build a new one, as in "+rewrite[c.dataType])
}

// assignElement is target = item, where target is x[key].
func (r *run) assignElement(target *syntax.IndexExpr, key, item value, f *frame) {
	r.mutate(target.X, f, func(d datum) value {
		switch d.dataType {
		case dictType:
			return r.withEntry(target, only(d), key, item)
		case listType:
			items := slices.Clone(d.items)
			for i, match := range r.matchIndex(len(items), key) {
				if match != circuit.False {
					items[i] = r.choose(match, item, items[i])
				}
			}
			return collection(listType, items)
		}
		return r.fail(circuit.True)
	})
}

// augmentedAssignment is x += y and the like. += on a list and |= on a dict work in place.
func (r *run) augmentedAssignment(stmt *syntax.AssignStmt, f *frame) {
	operator := stmt.Op - syntax.PLUS_EQ + syntax.PLUS
	inPlace := func(a alternative) bool {
		return operator == syntax.PLUS && a.dataType == listType || operator == syntax.PIPE && a.dataType == dictType
	}
	if target, isElement := stmt.LHS.(*syntax.IndexExpr); isElement {
		key := r.eval(target.Y, f)
		old := r.index(target, r.peek(target.X, f), key)
		if i := slices.IndexFunc(old, inPlace); i >= 0 {
			r.refuseMutation(stmt, old[i].class)
		}
		r.assignElement(target, key, r.binary(stmt, operator, old, r.eval(stmt.RHS, f)), f)
		return
	}
	if _, isLocal := localIndex(stmt.LHS); !isLocal {
		r.refuse(stmt, "this assignment", "")
		return
	}
	old, operand := r.peek(stmt.LHS, f), r.eval(stmt.RHS, f)
	if !slices.ContainsFunc(old, inPlace) {
		r.assign(stmt.LHS, r.binary(stmt, operator, old, operand).withOwnership(true), f)
		return
	}
	r.mutate(stmt.LHS, f, func(d datum) value {
		if d.dataType == listType && operator == syntax.PLUS {
			return r.extended(stmt, d, operand)
		}
		return r.binary(stmt, operator, only(d), operand)
	})
}

func (r *run) extended(at syntax.Node, list datum, more value) value {
	return r.eachSequence(at, more, func(items []value) value { return r.appended(only(list), items...) })
}

// mutatingCall runs a statement such as x.append(y), and reports whether expr is one.
func (r *run) mutatingCall(expr syntax.Expr, f *frame) bool {
	call, isCall := expr.(*syntax.CallExpr)
	if !isCall || len(call.Args) != 1 || !isPlainArgument(call.Args[0]) {
		return false
	}
	method, isMethod := call.Fn.(*syntax.DotExpr)
	if !isMethod || !slices.Contains([]string{"append", "extend", "add", "discard", "update"}, method.Name.Name) {
		return false
	}
	arg := r.eval(call.Args[0], f)
	r.charge(call, arg.weight())
	r.mutate(method.X, f, func(d datum) value {
		switch d.typeName() + "." + method.Name.Name {
		case "list.append":
			return r.appended(only(d), arg)
		case "list.extend":
			return r.extended(call, d, arg)
		case "set.add":
			return r.binary(call, syntax.PIPE, only(d), r.setOf(call, []value{arg}))
		case "set.discard":
			return r.binary(call, syntax.MINUS, only(d), r.setOf(call, []value{arg}))
		case "set.update":
			return r.binary(call, syntax.PIPE, only(d), r.toSet(call, arg))
		case "dict.update":
			return r.merged(call, only(d), arg)
		}
		return r.fail(circuit.True)
	})
	return true
}
