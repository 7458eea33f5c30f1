package compiler

import (
	"slices"

	"go.starlark.net/resolve"
	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
)

// eachSequence returns the result of compute for the elements that a loop over v would see.
func (r *run) eachSequence(at syntax.Node, v value, compute func(items []value) value) value {
	return r.each(v, func(d datum) value {
		switch d.dataType {
		case tupleType, listType:
			return compute(d.items)
		case dictType:
			return compute(d.keys())
		case rangeType:
			return r.eachRange(at, d, compute)
		case setType:
			if d.set.written != nil {
				return compute(d.set.written)
			}
			return r.refuse(at, "going through a set that is not a constant", "use in, len, min, max and the set operators")
		}
		return r.fail(circuit.True)
	})
}

// An element is what one turn of a loop sees, if the sequence is long enough.
type element struct {
	exists circuit.Lit
	value  value
}

// elements lines up the sequences that v can be. For [x] if c else [y, z], the first element always
// exists and is x or y, and the second exists when not c.
func (r *run) elements(at syntax.Node, v value) []element {
	var all []element
	sequences := r.eachSequence(at, v, func(items []value) value { return collection(tupleType, items) })
	for _, sequence := range sequences {
		for i, item := range sequence.items {
			if i == len(all) {
				all = append(all, element{exists: circuit.False})
			}
			all[i].value = r.choose(sequence.when, item, all[i].value)
		}
	}
	for i := range all {
		all[i].exists = r.where(sequences, func(d datum) circuit.Lit { return circuit.Bool(len(d.items) <= i) }).Not()
	}
	return all
}

// loop unrolls a for statement.
func (r *run) loop(stmt *syntax.ForStmt, f *frame) flow {
	elements := r.elements(stmt, r.eval(stmt.X, f))
	all := r.inTurn(0, len(elements), func(i int) flow {
		r.charge(stmt, 1)
		body := func() flow {
			r.assign(stmt.Vars, elements[i].value, f)
			return r.block(stmt.Body, f)
		}
		turn := r.fork(elements[i].exists, f, body, straight)
		r.land(turn[continues], f)
		turn[continues] = jump{taken: circuit.False}
		return turn
	})
	r.land(all[breaks], f)
	all[breaks] = jump{taken: circuit.False}
	return all
}

// comprehension builds a list or dict. A filter gives one alternative for each size that can result.
func (r *run) comprehension(expr *syntax.Comprehension, f *frame) value {
	result := collection(listType, nil)
	if expr.Curly {
		result = collection(dictType, nil)
	}
	return r.bounded(expr, r.comprehend(expr, expr.Clauses, result, f))
}

// comprehend adds to sofar what the clauses yield.
func (r *run) comprehend(expr *syntax.Comprehension, clauses []syntax.Node, sofar value, f *frame) value {
	r.charge(expr, 1)
	if len(clauses) == 0 {
		if entry, isEntry := expr.Body.(*syntax.DictEntry); isEntry {
			return r.bounded(expr, r.withEntry(expr, sofar, r.eval(entry.Key, f), r.eval(entry.Value, f)))
		}
		return r.bounded(expr, r.appended(sofar, r.eval(expr.Body, f)))
	}
	continueIf := func(cond circuit.Lit, first func()) {
		r.under(cond, func() {
			first()
			sofar = r.choose(cond, r.comprehend(expr, clauses[1:], sofar, f), sofar)
		})
	}
	switch clause := clauses[0].(type) {
	case *syntax.IfClause:
		continueIf(r.condition(clause.Cond, f), func() {})
	case *syntax.ForClause:
		for _, e := range r.elements(clause, r.eval(clause.X, f)) {
			continueIf(e.exists, func() { r.assign(clause.Vars, e.value, f) })
		}
		// The variables were set whether or not their element exists, so nothing may read them now.
		for _, id := range loopVariables(clause.Vars) {
			f.vars[id.Binding.(*resolve.Binding).Index] = r.program.missing
		}
	}
	return sofar
}

// loopVariables lists the names that a for clause binds.
func loopVariables(target syntax.Expr) []*syntax.Ident {
	switch target := target.(type) {
	case *syntax.Ident:
		return []*syntax.Ident{target}
	case *syntax.ParenExpr:
		return loopVariables(target.X)
	case *syntax.TupleExpr:
		return slices.Concat(mapEach(target.List, loopVariables)...)
	case *syntax.ListExpr:
		return slices.Concat(mapEach(target.List, loopVariables)...)
	}
	return nil
}
