// Package encode asks questions about a compiled algorithm file as SAT queries: the two properties
// with all fields free, one diamond of a trace family, or the whole family.
//
// Its functions take types that are internal to otcheck. Programs use the root package.
package encode

import (
	"cmp"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/engine/compiler"
	"otcheck/internal/model"
	"otcheck/internal/property"
	"otcheck/internal/target/algorithm"
)

// A Refusal says, by file and line, that an algorithm is outside what the SAT engine takes.
type Refusal = compiler.Refusal

// An Algorithm is a file that compiles. It is immutable, and safe for concurrent use.
type Algorithm struct {
	source  *algorithm.Algorithm
	program *compiler.Program
	// copiesInserts: on some path, transform returns two or more copies of an insert.
	copiesInserts bool
	// splitsBothWays: it may split more than just a delete against an insert.
	splitsBothWays bool
}

// Compile checks that every path through the file has a circuit. If not, it returns a *Refusal.
func Compile(source *algorithm.Algorithm) (*Algorithm, error) {
	program, err := compiler.Compile(source)
	if err != nil {
		return nil, err
	}
	a := &Algorithm{source: source, program: program}
	if source.Strings {
		a.copiesInserts = a.maySplit(circuit.True, circuit.True) || a.maySplit(circuit.True, circuit.False)
		a.splitsBothWays = a.copiesInserts || a.maySplit(circuit.False, circuit.False)
	}
	return a, nil
}

// maySplit reports whether some path of transform returns several parts for operations of these kinds.
func (a *Algorithm) maySplit(xInserts, yInserts circuit.Lit) bool {
	b := a.program.Builder(circuit.New())
	spares := b.Spares(fewSpares)
	x := *b.FreeOperation("a", 0, spares)
	y := *b.FreeOperation("b", 1, spares)
	x.Insert = xInserts
	y.Insert = yInserts
	return len(b.Split(b.Intern(x), b.Intern(y))) > 1 || b.Err() != nil
}

// A builder adds an algorithm's operations and documents to one query's circuit.
type builder struct {
	*compiler.Builder
	algorithm *Algorithm
	query     *circuit.Query
	// keepsCells adds the condition of the list properties to TP1.
	keepsCells bool
	// spelt: the characters of an inserted string may differ from each other.
	spelt bool
	err   error

	// numbered counts the operations as made.
	numbered    int
	single      map[*part]*operation
	transformed map[[2]*operation]*operation
}

func (a *Algorithm) builder(q *circuit.Query, question property.Question) *builder {
	b := &builder{
		Builder:     a.program.Builder(q.Circuit),
		algorithm:   a,
		query:       q,
		single:      map[*part]*operation{},
		transformed: map[[2]*operation]*operation{},
	}
	if a.source.Strings {
		q.ExpectSums()
	}
	switch {
	case question == property.Converges:
	case a.Answers(question):
		b.keepsCells = true
		b.spelt = a.source.Strings
	default:
		b.err = &model.Incomplete{Reason: "the SAT engine cannot decide this property; try --engine enum"}
	}
	return b
}

// Answers reports whether the solver can be asked a question about this algorithm's diamonds.
func (a *Algorithm) Answers(question property.Question) bool {
	switch question {
	case property.Converges, property.KeepsCells:
		return true
	case property.KeepsTombstones:
		return a.source.Tombstones
	default:
		return false
	}
}

// Err reports that the circuit is not what was asked for. It must be checked before each Solve.
func (b *builder) Err() error { return cmp.Or(b.Builder.Err(), b.err) }

func (b *builder) strings() bool    { return b.algorithm.source.Strings }
func (b *builder) tombstones() bool { return b.algorithm.source.Tombstones }

func mapEach[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}
