package usage

import (
	"go.starlark.net/resolve"
	"go.starlark.net/syntax"
)

func (in *inference) expr(x syntax.Expr, s scope) *class {
	in.visits++
	switch x := x.(type) {
	case *syntax.ParenExpr:
		return in.expr(x.X, s)
	case *syntax.Literal:
		return in.literal(x)
	case *syntax.Ident:
		return in.variable(x, s)
	case *syntax.DotExpr:
		return in.attribute(in.expr(x.X, s), x.Name.Name)
	case *syntax.TupleExpr:
		return in.tuple(in.exprs(x.List, s))
	case *syntax.ListExpr:
		return in.tuple(in.exprs(x.List, s))
	case *syntax.DictExpr:
		return in.dict(x.List, s)
	case *syntax.Comprehension:
		return in.comprehension(x, s)
	case *syntax.IndexExpr:
		return in.index(in.expr(x.X, s), x.Y, s)
	case *syntax.SliceExpr:
		return in.slice(x, s)
	case *syntax.CondExpr:
		in.expr(x.Cond, s).mark(tested)
		return unify(in.expr(x.True, s), in.expr(x.False, s))
	case *syntax.UnaryExpr:
		if x.Op == syntax.NOT {
			in.expr(x.X, s).mark(tested)
			return in.fresh(symbol)
		}
		return in.expr(x.X, s).mark(open)
	case *syntax.BinaryExpr:
		return in.operate(x.Op, in.expr(x.X, s), in.expr(x.Y, s))
	case *syntax.LambdaExpr:
		return in.function(x.Function.(*resolve.Function), s)
	case *syntax.CallExpr:
		return in.call(x, s)
	}
	in.lost = true
	return in.fresh(open)
}

func (in *inference) exprs(list []syntax.Expr, s scope) []*class {
	classes := make([]*class, len(list))
	for i, x := range list {
		classes[i] = in.expr(x, s)
	}
	return classes
}

func (in *inference) literal(x *syntax.Literal) *class {
	switch {
	case x.Token == syntax.STRING:
		return in.fresh(symbol)
	case x.Value == int64(0):
		return in.fresh(zero)
	case x.Token == syntax.INT:
		return in.fresh(number)
	}
	return in.fresh(open) // bytes, for one, can be searched for a number
}

func isBuiltin(name *syntax.Ident) bool {
	scope := name.Binding.(*resolve.Binding).Scope
	return scope == resolve.Universal || scope == resolve.Predeclared
}

func (in *inference) variable(name *syntax.Ident, s scope) *class {
	binding := name.Binding.(*resolve.Binding)
	switch {
	case binding.Scope == resolve.Global:
		return in.global(name.Name)
	case !isBuiltin(name):
		if s.variables[binding.First] == nil {
			s.variables[binding.First] = in.fresh(0)
		}
		return s.variables[binding.First]
	}
	switch name.Name {
	case "None", "True", "False", "INS", "DEL", "NOP":
		return in.fresh(symbol)
	case "set":
		in.hiddenSets = true
	}
	return in.fresh(open)
}

// attribute goes by the name alone: whatever has a site is an operation.
func (in *inference) attribute(receiver *class, name string) *class {
	switch name {
	case "site":
		return in.sites
	case "id":
		return in.ids
	case "char":
		return in.chars
	case "kind":
		return in.fresh(symbol)
	case "pos", "len":
		return in.fresh(number)
	case "replace":
		in.lost = true
	}
	field := in.child(in.extra, entry(name))
	if in.methods[name] {
		receiver.mark(open)
		field.mark(open)
	}
	return field
}

func (in *inference) tuple(elements []*class) *class {
	c := in.fresh(sequence)
	for i, element := range elements {
		c.adopt(position(i), element)
	}
	return c
}

func (in *inference) dict(entries []syntax.Expr, s scope) *class {
	c := in.fresh(dict)
	for _, x := range entries {
		pair := x.(*syntax.DictEntry)
		if key, ok := pair.Key.(*syntax.Literal); !ok || key.Token != syntax.STRING {
			in.element(c)
		}
		unify(in.index(c, pair.Key, s), in.expr(pair.Value, s))
	}
	return c
}

func (in *inference) comprehension(x *syntax.Comprehension, s scope) *class {
	for _, clause := range x.Clauses {
		switch clause := clause.(type) {
		case *syntax.ForClause:
			in.assign(clause.Vars, in.iterate(in.expr(clause.X, s)), s)
		case *syntax.IfClause:
			in.expr(clause.Cond, s).mark(tested)
		}
	}
	if x.Curly {
		return in.dict([]syntax.Expr{x.Body}, s)
	}
	return in.container(sequence, in.expr(x.Body, s))
}

func (in *inference) index(container *class, index syntax.Expr, s scope) *class {
	return in.lookUp(container, index, in.expr(index, s))
}

// lookUp keeps elements apart as long as every index into the container is written out.
func (in *inference) lookUp(container *class, index syntax.Expr, key *class) *class {
	if literal, ok := index.(*syntax.Literal); ok {
		switch value := literal.Value.(type) {
		case int64:
			return in.child(container, position(int(value)))
		case string:
			if literal.Token == syntax.STRING {
				return in.child(container, entry(value))
			}
		}
	}
	key.mark(open)
	return in.element(container)
}

func (in *inference) slice(x *syntax.SliceExpr, s scope) *class {
	for _, bound := range []syntax.Expr{x.Lo, x.Hi, x.Step} {
		if bound != nil {
			in.expr(bound, s).mark(open)
		}
	}
	whole := in.expr(x.X, s)
	in.element(whole)
	return whole
}

func (in *inference) operate(op syntax.Token, x, y *class) *class {
	switch op {
	case syntax.EQL, syntax.NEQ:
		unify(x, y)
		return in.fresh(symbol)
	case syntax.LT, syntax.LE, syntax.GT, syntax.GE:
		unify(x, y).mark(ordered)
		return in.fresh(symbol)
	case syntax.IN, syntax.NOT_IN:
		unify(x, in.element(y.mark(searched)))
		return in.fresh(symbol)
	case syntax.AND, syntax.OR:
		return unify(x.mark(tested), y)
	case syntax.PLUS, syntax.STAR, syntax.MINUS, syntax.PIPE, syntax.AMP, syntax.CIRCUMFLEX:
		// On containers these only move elements about. The mark is for when they are arithmetic.
		both := unify(x, y).mark(number)
		in.element(both)
		return both
	}
	return unify(x, y).mark(open)
}
