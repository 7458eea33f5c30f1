package compiler

import (
	"fmt"
	"slices"

	"go.starlark.net/resolve"
	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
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

// CompileParts is Compile.
func CompileParts(source *algorithm.Algorithm) (*Program, error) { return Compile(source) }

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

// A survey is the state of Compile's own runs, which alone may refuse.
type survey struct {
	refusal *Refusal
	// widenedAt has, for an extra field, the line that last gave it something new to hold.
	widenedAt map[string]int32
}

// maxRounds bounds the transformations after which extra fields must have settled.
const maxRounds = 24

// survey runs the file on operations about which nothing is known, not even that their positions
// are natural, until the extra fields' layouts stop growing. Such operations take every path that real
// ones can, so this finds every refusal.
func (p *Program) survey() *Refusal {
	s := &survey{widenedAt: map[string]int32{}}
	results := func(round int) (*Builder, []*Op) {
		b := p.Builder(circuit.New())
		b.survey = s
		if round == 0 {
			return b, []*Op{b.Make(b.freeSignature("a", 0))}
		}
		spares := b.Spares(2)
		return b, b.Split(b.FreeOperation("a", 0, spares), b.FreeOperation("b", 1, spares))
	}
	for round := 0; ; round++ {
		b, forms := results(round)
		if s.refusal != nil {
			return s.refusal
		} else if b.Err() != nil {
			return p.refusal(p.source.LineOf("transform"), "so much arithmetic", "")
		}
		p.countsSets = p.countsSets || b.countedSets
		grown := p.widenFields(forms)
		if refusal := p.checkFields(s, grown, round); refusal != nil {
			return refusal
		} else if grown == "" && round > 0 {
			return nil
		}
	}
}

// widenFields makes room for what the forms hold, and returns the name of a field that had to grow.
func (p *Program) widenFields(forms []*Op) (grown string) {
	for _, o := range forms {
		for i, v := range o.extra {
			if field := &p.fields[i]; !field.layout.covers(v) {
				field.layout = field.layout.widened(v, false)
				grown = field.name
			}
		}
	}
	return grown
}

func (p *Program) checkFields(s *survey, grown string, round int) *Refusal {
	lineOf := func(field string) int32 {
		if line, replaced := s.widenedAt[field]; replaced {
			return line
		}
		return p.source.LineOf("fields")
	}
	weight := 0
	for _, field := range p.fields {
		if foreign := field.layout.foreignType(); foreign != "" {
			return p.refusal(lineOf(field.name), foreign+" in the field "+field.name, "keep the numbers that you need of it")
		}
		weight += field.layout.weight()
	}
	switch {
	case weight > maxFieldWeight && round == 0:
		return p.refusal(p.source.LineOf("fields"), "such large extra fields", "")
	case grown != "" && (weight > maxFieldWeight || round > maxRounds || p.fields[p.fieldIndex(grown)].tooDeep()):
		return p.refusal(lineOf(grown), "a field that grows with each transformation, as "+grown+" does",
			"keep a count or a set, or cut it with a slice such as [-3:]")
	}
	return nil
}

// noteReplacement remembers where a field is given something new. A nil survey notes nothing.
func (s *survey) noteReplacement(at syntax.Node, field *extraField, v value) {
	if s != nil && !field.layout.covers(v) {
		start, _ := at.Span()
		s.widenedAt[field.name] = start.Line
	}
}
