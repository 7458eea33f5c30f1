// Package encode asks questions about a compiled algorithm file as SAT queries: the two properties
// with all fields free, one diamond of a trace family, or the whole family.
//
// Its functions take types that are internal to otcheck. Programs use the root package.
package encode

import (
	"otcheck/internal/engine/circuit"
	"otcheck/internal/engine/compiler"
	"otcheck/internal/target/algorithm"
)

// A Refusal says, by file and line, that an algorithm is outside what the SAT engine takes.
type Refusal = compiler.Refusal

// An Algorithm is a file that compiles. It is immutable, and safe for concurrent use.
type Algorithm struct {
	source  *algorithm.Algorithm
	program *compiler.Program
}

// Compile checks that every path through the file has a circuit. If not, it returns a *Refusal.
func Compile(source *algorithm.Algorithm) (*Algorithm, error) {
	program, err := compiler.Compile(source)
	if err != nil {
		return nil, err
	}
	return &Algorithm{source: source, program: program}, nil
}

// An operation is a form on the circuit.
type operation = compiler.Op

// A builder adds an algorithm's operations and documents to one query's circuit.
type builder struct {
	*compiler.Builder
	algorithm *Algorithm
}

func (a *Algorithm) builder(c *circuit.Circuit) *builder {
	return &builder{Builder: a.program.Builder(c), algorithm: a}
}

// violatesTP2 also holds where a transformation breaks.
func (b *builder) violatesTP2(x, y, z *operation) circuit.Lit {
	one := b.Transform(b.Transform(z, x), b.Transform(y, x))
	other := b.Transform(b.Transform(z, y), b.Transform(x, y))
	ways := []circuit.Lit{one.Broken, other.Broken}
	for field := range b.FieldCount() {
		ways = append(ways, b.Differs(one, other, field))
	}
	return b.Or(ways...)
}

func mapEach[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}
