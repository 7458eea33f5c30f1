package usage

import (
	"fmt"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// An inference gives a class to every expression of a file, whatever the order in which they run.
type inference struct {
	universe
	sites, ids, chars *class
	// extra is the dict that fields returns: the extra fields of every operation.
	extra    *class
	globals  map[string]*class
	defaults map[syntax.Expr]*class

	// helpers are the top-level functions, and expanding those whose bodies are being read.
	helpers   map[string]*resolve.Function
	expanding map[string]bool
	// visits counts the statements and expressions read so far.
	visits int
	// methods are the names of the built-in types' methods.
	methods map[string]bool
	// named holds each name that follows a dot, and replaced each keyword given to replace.
	named, replaced map[string]bool

	// reflective: the file may read a field without naming it.
	reflective bool
	// lost: the file may set a field without naming it, or has a construct that is new to us.
	lost bool
	// hiddenSets: the file may make sets that have no class.
	hiddenSets bool
}

// A scope holds the variables of a top-level function, and of the functions within it.
type scope struct {
	variables map[*syntax.Ident]*class
	result    *class
}

func newScope() scope { return scope{variables: map[*syntax.Ident]*class{}} }

func newInference(file *syntax.File) *inference {
	in := &inference{
		globals:   map[string]*class{},
		defaults:  map[syntax.Expr]*class{},
		helpers:   map[string]*resolve.Function{},
		expanding: map[string]bool{},
		methods:   map[string]bool{},
		named:     map[string]bool{},
		replaced:  map[string]bool{},
	}
	in.sites = in.fresh(site)
	in.ids = in.fresh(id)
	in.chars = in.fresh(char)
	in.extra = in.child(in.global("fields"), result)
	for _, value := range []starlark.HasAttrs{
		starlark.String(""), starlark.Bytes(""), new(starlark.List), new(starlark.Dict), new(starlark.Set),
	} {
		for _, name := range value.AttrNames() {
			in.methods[name] = true
		}
	}
	for _, stmt := range file.Stmts {
		if def, ok := stmt.(*syntax.DefStmt); ok {
			// The dialect binds a global only once, so the name always means this function.
			in.helpers[def.Name.Name] = def.Function.(*resolve.Function)
		}
	}
	syntax.Walk(file, in.noteNames)
	return in
}

func (in *inference) noteNames(node syntax.Node) bool {
	switch node := node.(type) {
	case *syntax.DotExpr:
		in.named[node.Name.Name] = true
	case *syntax.Ident:
		in.reflective = in.reflective || node.Name == "getattr"
	case *syntax.CallExpr:
		if dot, ok := node.Fn.(*syntax.DotExpr); ok && dot.Name.Name == "replace" {
			for _, arg := range node.Args {
				if name, _, ok := keyword(arg); ok {
					in.replaced[name] = true
				}
			}
		}
	}
	return true
}

func (in *inference) global(name string) *class {
	if in.globals[name] == nil {
		in.globals[name] = in.fresh(0)
	}
	return in.globals[name]
}

func (in *inference) statements(stmts []syntax.Stmt, s scope) {
	for _, stmt := range stmts {
		in.statement(stmt, s)
	}
}

func (in *inference) statement(stmt syntax.Stmt, s scope) {
	in.visits++
	switch stmt := stmt.(type) {
	case *syntax.BranchStmt:
	case *syntax.ExprStmt:
		in.expr(stmt.X, s)
	case *syntax.IfStmt:
		in.expr(stmt.Cond, s).mark(tested)
		in.statements(stmt.True, s)
		in.statements(stmt.False, s)
	case *syntax.ForStmt:
		in.assign(stmt.Vars, in.iterate(in.expr(stmt.X, s)), s)
		in.statements(stmt.Body, s)
	case *syntax.ReturnStmt:
		if stmt.Result != nil {
			unify(s.result, in.expr(stmt.Result, s))
		}
	case *syntax.DefStmt:
		in.assign(stmt.Name, in.function(stmt.Function.(*resolve.Function), s), s)
	case *syntax.AssignStmt:
		value := in.expr(stmt.RHS, s)
		if stmt.Op == syntax.PLUS_EQ {
			value.mark(iterated) // a list takes any iterable
		}
		if stmt.Op != syntax.EQ {
			value = in.operate(stmt.Op-syntax.PLUS_EQ+syntax.PLUS, in.expr(stmt.LHS, s), value)
		}
		in.assign(stmt.LHS, value, s)
	default:
		in.lost = true
	}
}

func (in *inference) assign(target syntax.Expr, value *class, s scope) {
	var targets []syntax.Expr
	switch target := target.(type) {
	case *syntax.ParenExpr:
		in.assign(target.X, value, s)
	case *syntax.TupleExpr:
		targets = target.List
	case *syntax.ListExpr:
		targets = target.List
	default:
		unify(in.expr(target, s), value)
	}
	for i, target := range targets {
		in.assign(target, in.child(value.mark(iterated), position(i)), s)
	}
}

func (in *inference) iterate(c *class) *class { return in.element(c.mark(iterated)) }

func position(i int) string { return fmt.Sprintf("[%d]", i) }

func entry(key string) string { return fmt.Sprintf("[%q]", key) }

func argument(i int) string { return fmt.Sprintf("argument %d", i) }

func namedArgument(name string) string { return "argument " + name }

// function reads a body, and returns the class of the function.
func (in *inference) function(fn *resolve.Function, s scope) *class {
	c := in.fresh(symbol)
	for i, param := range fn.Params {
		var variable *class
		switch param := param.(type) {
		case *syntax.Ident:
			variable = in.expr(param, s)
			c.adopt(namedArgument(param.Name), variable)
		case *syntax.BinaryExpr:
			variable = unify(in.expr(param.X, s), in.defaultValue(param.Y, s))
			c.adopt(namedArgument(param.X.(*syntax.Ident).Name), variable)
		case *syntax.UnaryExpr: // *args or **kwargs
			c.mark(open)
			variable = in.fresh(0)
			if param.X != nil {
				variable = in.expr(param.X, s)
			}
		}
		c.adopt(argument(i), variable)
	}
	in.statements(fn.Body, scope{variables: s.variables, result: in.child(c, result)})
	return c
}

// defaultValue has one class for all calls, since they share the value and may change it.
func (in *inference) defaultValue(x syntax.Expr, s scope) *class {
	c := in.expr(x, s)
	if known, ok := in.defaults[x]; ok {
		return unify(known, c)
	}
	in.defaults[x] = c
	return c
}
