package compiler

import (
	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
)

// A survey is the state of Compile's own runs, which alone may refuse.
type survey struct {
	refusal *Refusal
	// widenedAt has, for an extra field, the line that last gave it something new to hold.
	widenedAt map[string]int32
}

// maxRounds bounds the transformations after which extra fields must have settled.
const maxRounds = 24

// callsPerQuery is about how many calls of transform a small query holds. A file whose one call takes
// more than its share of a circuit is refused, which also keeps Compile short.
const callsPerQuery = 16

// survey runs the file on operations about which nothing is known, not even that their positions
// are natural, until the extra fields' shapes stop growing. Such operations take every path that real
// ones can, so this finds every refusal.
func (p *Program) survey() *Refusal {
	s := &survey{widenedAt: map[string]int32{}}
	results := func(round int) (*Builder, []*Op) {
		b := p.Builder(circuit.New())
		b.Reserve(callsPerQuery)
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
		grown := b.widenFields(forms)
		if refusal := p.checkFields(s, grown, round); refusal != nil {
			return refusal
		} else if grown == "" && round > 0 {
			return nil
		}
	}
}

// widenFields makes room for what the forms hold, and returns the name of a field that had to grow.
func (b *Builder) widenFields(forms []*Op) (grown string) {
	for _, o := range forms {
		for i, v := range o.extra {
			if field := &b.program.fields[i]; !b.covers(field.shape, v) {
				field.shape = b.widened(field.shape, v, false)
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
		if foreign := field.shape.foreignType(); foreign != "" {
			what := foreign + " in the field " + field.name
			return p.refusal(lineOf(field.name), what, "keep the numbers that you need of it")
		}
		weight += field.shape.weight()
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

// noteReplacement remembers that a field can change, and where it is given something new.
func (b *Builder) noteReplacement(at syntax.Node, field *extraField, v value) {
	if b.survey == nil {
		return
	}
	field.replaced = true
	if !b.covers(field.shape, v) {
		start, _ := at.Span()
		b.survey.widenedAt[field.name] = start.Line
	}
}
