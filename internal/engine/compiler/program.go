package compiler

import (
	"fmt"
	"slices"

	"go.starlark.net/resolve"
	"go.starlark.net/syntax"

	"otcheck/internal/target/algorithm"
)

// A Refusal says, by file and line, that an algorithm is outside what the SAT engine takes.
type Refusal struct{ message string }

func (r *Refusal) Error() string { return r.message }

// A Program is a file that compiles. It is immutable, and safe for concurrent use.
type Program struct {
	source *algorithm.Algorithm
	// functions finds the code of a def or lambda by where it starts.
	functions map[place]*resolve.Function
	// comprehended holds the variables of comprehensions, by their first mention.
	comprehended map[*syntax.Ident]bool
	// searchedRanges holds the calls of range that may be of any length.
	searchedRanges map[syntax.Node]bool

	fields []extraField
	// countsSets: the file takes the len of a set.
	countsSets bool

	predeclared   map[string]value
	none, missing value
}

type place struct{ line, column int32 }

func placeOf(p syntax.Position) place { return place{line: p.Line, column: p.Col} }

// Compile checks that every path through the file has a circuit. If not, it returns a *Refusal.
func Compile(source *algorithm.Algorithm) (*Program, error) {
	p := &Program{
		source:         source,
		functions:      map[place]*resolve.Function{},
		comprehended:   map[*syntax.Ident]bool{},
		searchedRanges: searchedRanges(source.Syntax),
		predeclared:    predeclaredValues(),
		missing:        only(datum{class: class{dataType: missingType}}),
	}
	p.none = p.predeclared["None"]
	syntax.Walk(source.Syntax, func(node syntax.Node) bool {
		switch node := node.(type) {
		case *syntax.DefStmt:
			p.functions[placeOf(node.Def)] = node.Function.(*resolve.Function)
		case *syntax.LambdaExpr:
			p.functions[placeOf(node.Lambda)] = node.Function.(*resolve.Function)
		case *syntax.ForClause:
			for _, id := range loopVariables(node.Vars) {
				p.comprehended[id.Binding.(*resolve.Binding).First] = true
			}
		}
		return true
	})
	if refusal := p.survey(); refusal != nil {
		return nil, refusal
	}
	return p, nil
}

func (p *Program) refusal(line int32, what, rewrite string) *Refusal {
	message := fmt.Sprintf("%s:%d: the SAT engine does not take %s", p.source.File, line, what)
	if rewrite != "" {
		message += "; " + rewrite
	}
	return &Refusal{message: message}
}

func (p *Program) fieldIndex(name string) int {
	return slices.IndexFunc(p.fields, func(f extraField) bool { return f.name == name })
}
