// Package compiler runs an algorithm file on unknown operations, and so turns it into a circuit.
package compiler

import (
	"fmt"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/target/algorithm"
)

// A Refusal says, by file and line, that an algorithm is outside what the SAT engine takes.
type Refusal struct{ message string }

func (r *Refusal) Error() string { return r.message }

// A Program is a file that compiles. It is immutable, and safe for concurrent use.
type Program struct {
	source      *algorithm.Algorithm
	definitions map[*starlark.Function]*syntax.DefStmt
	fields      []extraField
}

// An extraField lists every class of value that the field can come to hold.
type extraField struct {
	name    string
	classes []class
}

// Compile checks that every path through the file has a circuit. If not, it returns a *Refusal.
func Compile(source *algorithm.Algorithm) (*Program, error) {
	if source.Strings {
		return nil, &Refusal{fmt.Sprintf("%s:%d: the SAT engine does not take strings = True", source.File, source.LineOf("strings"))}
	}
	return CompileParts(source)
}

// CompileParts is Compile for callers that use Split, and so can take stringwise files.
func CompileParts(source *algorithm.Algorithm) (*Program, error) {
	a := &Program{source: source, definitions: map[*starlark.Function]*syntax.DefStmt{}}
	for _, stmt := range source.Syntax.Stmts {
		if def, ok := stmt.(*syntax.DefStmt); ok {
			if fn, ok := source.Globals[def.Name.Name].(*starlark.Function); ok {
				a.definitions[fn] = def
			}
		}
	}
	syntax.Walk(source.Syntax, func(node syntax.Node) bool {
		if entry, ok := node.(*syntax.DictEntry); ok {
			name, ok := stringLiteral(entry.Key)
			if ok && a.fieldIndex(name) < 0 && name != "replace" && !slices.Contains(algorithm.CoreFields(), name) {
				a.fields = append(a.fields, extraField{name: name})
			}
		}
		return true
	})
	return a, a.inferClasses()
}

func (a *Program) fieldIndex(name string) int {
	return slices.IndexFunc(a.fields, func(f extraField) bool { return f.name == name })
}

// inferClasses runs the file on free operations until no field gains a class. Free operations take
// every path that real ones can, so this also finds every refusal.
func (a *Program) inferClasses() error {
	b := a.Builder(circuit.New())
	for results, grown := []*Op{b.Make(b.freeSignature("a", 0))}, true; grown; {
		grown = len(b.split) == 0
		for i, v := range slices.Concat(mapEach(results, func(o *Op) []value { return o.extra })...) {
			field := &a.fields[i%len(a.fields)]
			for _, alt := range v {
				_, isFunction := alt.constant.(starlark.Callable)
				if alt.dataType > setType || isFunction {
					return &Refusal{fmt.Sprintf("%s:%d: the SAT engine takes only numbers, booleans and sets in extra fields such as %s", a.source.File, a.source.LineOf("fields"), field.name)}
				}
				if !slices.Contains(field.classes, alt.class) {
					field.classes, grown = append(field.classes, alt.class), true
				}
			}
		}
		if grown {
			spares := b.Spares(2)
			results = b.Split(b.FreeOperation("a", 0, spares), b.FreeOperation("b", 1, spares))
		}
		if b.refusal != nil {
			return b.refusal
		}
	}
	if b.Err() != nil {
		return &Refusal{fmt.Sprintf("%s:%d: the SAT engine does not take so much arithmetic", a.source.File, a.source.LineOf("transform"))}
	}
	return nil
}
