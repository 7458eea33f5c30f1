package sandbox

import (
	"fmt"
	"slices"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// A rewriter routes through a guard whatever could touch many elements in one step:
//
//	x + y      becomes  guard+(x, y)
//	d[k]       becomes  d[guardKey(k)]
//	s.join(l)  becomes  guardMethod(s.join)(l)
//
// What is plainly cheap, such as a.pos + 1 or a.kind == INS, stays as it is.
type rewriter struct {
	// shadowed holds the names that the file binds somewhere.
	shadowed    map[string]bool
	methods     map[string]bool
	temporaries int
}

// Guard rewrites file, which is a fresh parse of the same source as resolved.
func Guard(file, resolved *syntax.File) {
	r := &rewriter{shadowed: map[string]bool{}, methods: map[string]bool{}}
	syntax.Walk(resolved, func(node syntax.Node) bool {
		if name, ok := node.(*syntax.Ident); ok {
			if binding, ok := name.Binding.(*resolve.Binding); ok && binding.First != nil {
				r.shadowed[binding.First.Name] = true
			}
		}
		return true
	})
	for _, value := range []starlark.HasAttrs{
		starlark.String(""), starlark.Bytes(""), new(starlark.List), new(starlark.Dict), new(starlark.Set),
	} {
		for _, name := range value.AttrNames() {
			r.methods[name] = true
		}
	}
	file.Stmts = r.statements(file.Stmts)
}

// HiddenCall returns a call of a predeclared name.
func HiddenCall(name string, at syntax.Position, args ...syntax.Expr) syntax.Expr {
	return &syntax.CallExpr{Fn: &syntax.Ident{NamePos: at, Name: name}, Lparen: at, Args: args, Rparen: at}
}

func (r *rewriter) statements(stmts []syntax.Stmt) []syntax.Stmt {
	var rewritten []syntax.Stmt
	for _, stmt := range stmts {
		switch stmt := stmt.(type) {
		case *syntax.ExprStmt:
			r.rewrite(&stmt.X)
		case *syntax.ReturnStmt:
			r.rewrite(&stmt.Result)
		case *syntax.IfStmt:
			r.rewrite(&stmt.Cond)
			stmt.True = r.statements(stmt.True)
			stmt.False = r.statements(stmt.False)
		case *syntax.ForStmt:
			r.rewrite(&stmt.Vars, &stmt.X)
			stmt.Body = r.statements(stmt.Body)
		case *syntax.DefStmt:
			r.parameters(stmt.Params)
			stmt.Body = r.statements(stmt.Body)
		case *syntax.AssignStmt:
			rewritten = append(rewritten, r.assignment(stmt)...)
		}
		rewritten = append(rewritten, stmt)
	}
	return rewritten
}

// assignment turns x[k] += y into t[u] = guard(t[u], y), and returns the statements that set t and u.
func (r *rewriter) assignment(stmt *syntax.AssignStmt) (before []syntax.Stmt) {
	op := stmt.Op - syntax.PLUS_EQ + syntax.PLUS
	if stmt.Op == syntax.EQ || r.isCheap(op, stmt.LHS, stmt.RHS) {
		r.rewrite(&stmt.LHS, &stmt.RHS)
		return nil
	}
	if stmt.Op == syntax.PLUS_EQ || stmt.Op == syntax.PIPE_EQ {
		op = stmt.Op // these two change a list or dict in place
	}
	at := stmt.OpPos
	name := func(name string) syntax.Expr { return &syntax.Ident{NamePos: at, Name: name} }
	hold := func(x syntax.Expr) string {
		r.temporaries++
		temporary := fmt.Sprintf("temporary %d", r.temporaries)
		before = append(before, &syntax.AssignStmt{OpPos: at, Op: syntax.EQ, LHS: name(temporary), RHS: x})
		return temporary
	}
	r.rewrite(&stmt.LHS, &stmt.RHS)
	var old syntax.Expr
	switch target := unwrap(stmt.LHS).(type) {
	case *syntax.Ident:
		old = name(target.Name)
	case *syntax.IndexExpr:
		container := hold(target.X)
		key := hold(target.Y)
		target.X = name(container)
		target.Y = name(key)
		old = &syntax.IndexExpr{X: name(container), Lbrack: at, Y: name(key), Rbrack: at}
	default:
		return nil // a field, which cannot be set
	}
	stmt.Op = syntax.EQ
	stmt.RHS = HiddenCall(operatorGuard(op), at, old, stmt.RHS)
	return before
}

func (r *rewriter) parameters(params []syntax.Expr) {
	for _, param := range params {
		if optional, ok := param.(*syntax.BinaryExpr); ok {
			r.rewrite(&optional.Y)
		}
	}
}

func (r *rewriter) rewrite(places ...*syntax.Expr) {
	for _, place := range places {
		if *place != nil {
			*place = r.expr(*place)
		}
	}
}

func (r *rewriter) rewriteAll(list []syntax.Expr) {
	for i := range list {
		r.rewrite(&list[i])
	}
}

func (r *rewriter) expr(x syntax.Expr) syntax.Expr {
	switch x := x.(type) {
	case *syntax.ParenExpr:
		r.rewrite(&x.X)
	case *syntax.TupleExpr:
		r.rewriteAll(x.List)
	case *syntax.ListExpr:
		r.rewriteAll(x.List)
	case *syntax.DictExpr:
		r.rewriteAll(x.List)
	case *syntax.DictEntry:
		x.Key = r.key(x.Key, x.Colon)
		r.rewrite(&x.Value)
	case *syntax.IndexExpr:
		r.rewrite(&x.X)
		x.Y = r.key(x.Y, x.Lbrack)
	case *syntax.SliceExpr:
		r.rewrite(&x.X, &x.Lo, &x.Hi, &x.Step)
		return HiddenCall(copyGuard, x.Lbrack, x)
	case *syntax.CondExpr:
		r.rewrite(&x.Cond, &x.True, &x.False)
	case *syntax.LambdaExpr:
		r.parameters(x.Params)
		r.rewrite(&x.Body)
	case *syntax.Comprehension:
		r.comprehension(x)
	case *syntax.DotExpr:
		r.rewrite(&x.X)
		if r.methods[x.Name.Name] {
			return HiddenCall(methodGuard, x.Dot, x)
		}
	case *syntax.UnaryExpr:
		r.rewrite(&x.X)
		if x.Op == syntax.STAR || x.Op == syntax.STARSTAR {
			x.X = HiddenCall(copyGuard, x.OpPos, x.X)
		}
	case *syntax.BinaryExpr:
		return r.binary(x)
	case *syntax.CallExpr:
		r.call(x)
	}
	return x
}

func (r *rewriter) key(x syntax.Expr, at syntax.Position) syntax.Expr {
	if r.isScalar(x) {
		return r.expr(x)
	}
	return HiddenCall(keyGuard, at, r.expr(x))
}

func (r *rewriter) comprehension(x *syntax.Comprehension) {
	r.rewrite(&x.Body)
	for _, clause := range x.Clauses {
		switch clause := clause.(type) {
		case *syntax.ForClause:
			r.rewrite(&clause.Vars, &clause.X)
		case *syntax.IfClause:
			r.rewrite(&clause.Cond)
		}
	}
}

func (r *rewriter) call(x *syntax.CallExpr) {
	// A string's replace takes no keywords, so this is an operation's, which pays for itself.
	if dot, ok := x.Fn.(*syntax.DotExpr); ok && dot.Name.Name == "replace" && slices.ContainsFunc(x.Args, isKeyword) {
		r.rewrite(&dot.X)
	} else {
		r.rewrite(&x.Fn)
	}
	r.rewriteAll(x.Args)
}

func isKeyword(arg syntax.Expr) bool {
	binary, ok := arg.(*syntax.BinaryExpr)
	return ok && binary.Op == syntax.EQ
}

func (r *rewriter) binary(x *syntax.BinaryExpr) syntax.Expr {
	cheap := r.isCheap(x.Op, x.X, x.Y)
	if call, ok := unwrap(x.Y).(*syntax.CallExpr); ok && (x.Op == syntax.IN || x.Op == syntax.NOT_IN) {
		if callee, ok := call.Fn.(*syntax.Ident); ok && callee.Name == "range" && !r.shadowed["range"] {
			callee.Name = plainRange
			cheap = true
		}
	}
	r.rewrite(&x.X, &x.Y)
	if cheap {
		return x
	}
	return HiddenCall(operatorGuard(x.Op), x.OpPos, x.X, x.Y)
}

func (r *rewriter) isCheap(op syntax.Token, x, y syntax.Expr) bool {
	switch op {
	case syntax.EQL, syntax.NEQ, syntax.LT, syntax.LE, syntax.GT, syntax.GE:
		return r.isScalar(x) || r.isScalar(y)
	case syntax.PLUS, syntax.MINUS, syntax.AMP, syntax.PIPE, syntax.CIRCUMFLEX:
		return isSmallNumber(x) || isSmallNumber(y)
	case syntax.STAR, syntax.PERCENT:
		return isSmallNumber(x) && isSmallNumber(y)
	}
	return !slices.Contains(guardedOperators(), op)
}

func unwrap(x syntax.Expr) syntax.Expr {
	if paren, ok := x.(*syntax.ParenExpr); ok {
		return unwrap(paren.X)
	}
	return x
}

// isSmallNumber reports that x, unless it is an error, fits a machine word.
func isSmallNumber(x syntax.Expr) bool {
	switch x := unwrap(x).(type) {
	case *syntax.Literal:
		_, fits := x.Value.(int64)
		return fits
	case *syntax.DotExpr:
		return slices.Contains([]string{"pos", "len", "char", "site", "id"}, x.Name.Name)
	}
	return false
}

// isScalar reports that x is cheap to hash, and to compare with anything.
func (r *rewriter) isScalar(x syntax.Expr) bool {
	switch x := unwrap(x).(type) {
	case *syntax.Literal:
		const short = 100
		return len(x.Raw) < short
	case *syntax.Ident:
		return slices.Contains([]string{"None", "True", "False", "INS", "DEL", "NOP"}, x.Name) && !r.shadowed[x.Name]
	case *syntax.DotExpr:
		return x.Name.Name == "kind" || isSmallNumber(x)
	case *syntax.BinaryExpr:
		return (x.Op == syntax.PLUS || x.Op == syntax.MINUS) && (isSmallNumber(x.X) || isSmallNumber(x.Y))
	}
	return false
}
