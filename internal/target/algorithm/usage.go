package algorithm

import (
	"go.starlark.net/resolve"
	"go.starlark.net/syntax"

	"otcheck/internal/model"
)

// usage records how a file can observe operations. Reductions rest on it, so every doubt counts as
// a use.
type usage struct {
	fields map[string]int // how often each name follows a dot
	// reflective: the file can read a field without naming it after a dot.
	reflective bool
	// pairedSites counts the reads of site that are compared with another such read.
	pairedSites int
	// idsInSets counts the reads of id that only enter a set or are looked up in one.
	idsInSets int
	// openSets: the file might see a set's order, or an element as a number.
	openSets bool
	// sequences: the file has a list or tuple in which it could look an id up.
	sequences, idLookups bool
}

func (u usage) reads(field string) bool { return u.reflective || u.fields[field] > 0 }

func (u usage) traits() model.Traits {
	onlyInSets := !u.reflective && !u.openSets && u.idsInSets == u.fields["id"] && (!u.idLookups || !u.sequences)
	return model.Traits{
		SitesUnread:      !u.reads("site"),
		SitesOnlyOrdered: !u.reflective && u.pairedSites == u.fields["site"],
		IDsOpaque:        !u.reads("id") || onlyInSets,
	}
}

func analyse(file *syntax.File) usage {
	u := usage{fields: map[string]int{}}
	// harmless holds the nodes whose parent has shown that they expose no set.
	harmless := map[syntax.Node]bool{}
	syntax.Walk(file, func(node syntax.Node) bool {
		switch node := node.(type) {
		case *syntax.DotExpr:
			u.fields[node.Name.Name]++
		case *syntax.Ident:
			if isBuiltin(node) && node.Name != "True" && node.Name != "False" && node.Name != "None" && !harmless[node] {
				u.openSets = true
				u.reflective = u.reflective || node.Name == "getattr"
			}
		case *syntax.CallExpr:
			u.call(node, harmless)
		case *syntax.BinaryExpr:
			u.binary(node)
		case *syntax.AssignStmt:
			_, simple := node.LHS.(*syntax.Ident)
			u.openSets = u.openSets || !simple || node.Op == syntax.PLUS_EQ && !isNumeric(node.RHS) || node.Op == syntax.PERCENT_EQ
		case *syntax.ListExpr, *syntax.TupleExpr:
			u.sequences = u.sequences || !harmless[node]
		case *syntax.DictEntry:
			key, ok := node.Key.(*syntax.Literal)
			u.sequences = u.sequences || !ok || key.Token != syntax.STRING
		case *syntax.UnaryExpr:
			u.openSets = u.openSets || node.Op == syntax.STAR || node.Op == syntax.STARSTAR
		case *syntax.ForStmt, *syntax.Comprehension:
			u.openSets = true
		}
		return true
	})
	// A method may be called through a variable, so any that is not replace counts, called or not.
	for _, method := range []string{"add", "discard", "remove", "pop", "update", "union", "difference", "intersection", "symmetric_difference", "issubset", "issuperset", "extend", "join", "format"} {
		u.openSets = u.openSets || u.fields[method] > 0
	}
	return u
}

func (u *usage) call(call *syntax.CallExpr, harmless map[syntax.Node]bool) {
	callee, ok := call.Fn.(*syntax.Ident)
	if !ok || !isBuiltin(callee) {
		return
	}
	switch callee.Name {
	case "len", "bool", "abs", "int", "fail", "print":
		harmless[callee] = true
	case "min", "max":
		// With one positional argument they look inside it.
		harmless[callee] = len(call.Args) > 1 && !isKeyword(call.Args[1])
	case "set":
		harmless[callee] = len(call.Args) == 0
		if len(call.Args) != 1 {
			return
		}
		if list, ok := call.Args[0].(*syntax.ListExpr); ok {
			harmless[callee], harmless[list] = true, true
			for _, element := range list.List {
				if isField(element, "id") {
					u.idsInSets++
				} else {
					u.openSets = true
				}
			}
		}
	}
}

func (u *usage) binary(node *syntax.BinaryExpr) {
	switch node.Op {
	case syntax.LT, syntax.LE, syntax.GT, syntax.GE, syntax.EQL, syntax.NEQ:
		left, right := elements(node.X), elements(node.Y)
		for i := range min(len(left), len(right)) {
			if len(left) == len(right) && isField(left[i], "site") && isField(right[i], "site") {
				u.pairedSites += 2
			}
		}
	case syntax.IN, syntax.NOT_IN:
		if isField(node.X, "id") {
			u.idsInSets++
			u.idLookups = true
		} else if _, literal := literalElements(node.Y); !literal {
			u.openSets = true
		}
	case syntax.PERCENT: // it formats, too
		u.openSets = u.openSets || !isNumeric(node.Y)
	}
}

// elements returns the parts of a tuple or list written out, or else the expression itself.
func elements(x syntax.Expr) []syntax.Expr {
	if list, ok := literalElements(x); ok {
		return list
	}
	return []syntax.Expr{x}
}

func literalElements(x syntax.Expr) ([]syntax.Expr, bool) {
	switch x := x.(type) {
	case *syntax.ParenExpr:
		return literalElements(x.X)
	case *syntax.TupleExpr:
		return x.List, true
	case *syntax.ListExpr:
		return x.List, true
	}
	return nil, false
}

func isField(x syntax.Expr, name string) bool {
	dot, ok := x.(*syntax.DotExpr)
	return ok && dot.Name.Name == name
}

func isNumeric(x syntax.Expr) bool {
	literal, ok := x.(*syntax.Literal)
	return ok && literal.Token == syntax.INT || isField(x, "pos") || isField(x, "len")
}

func isKeyword(arg syntax.Expr) bool {
	binary, ok := arg.(*syntax.BinaryExpr)
	return ok && binary.Op == syntax.EQ
}

func isBuiltin(id *syntax.Ident) bool {
	binding, ok := id.Binding.(*resolve.Binding)
	return ok && (binding.Scope == resolve.Universal || binding.Scope == resolve.Predeclared && id.Name == "range")
}
