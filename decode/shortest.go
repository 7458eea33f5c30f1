package decode

import (
	"context"
	"slices"
	"unicode"

	"otcheck/encode"
	"otcheck/internal/engine/circuit"
	"otcheck/internal/model"
	"otcheck/internal/target/text"
)

// What a scenario can hold.
const (
	// maxDocument is how many different characters a first document can have.
	maxDocument = 500_000
	// maxInsert bounds a string that repeats one character.
	maxInsert = 500_000
)

// Shortest returns an assignment in which goal holds, with the shortest first document, or nil.
// Given that document, each edit in turn is as short as it can be, and then its letter as plain.
func Shortest(ctx context.Context, p *encode.Problem, goal circuit.Lit) (*circuit.Model, error) {
	d := &descent{Problem: p, goals: []circuit.Lit{goal}}
	if !d.try(ctx, circuit.True) {
		return nil, d.err
	}
	d.lower(ctx, p.Length, 0)
	if d.err != nil {
		return nil, d.err
	}
	// From here on the scenario only gets nicer, so an answer that stays open does no harm.
	d.lenient = true
	for _, s := range p.Signatures {
		d.lower(ctx, s.Len, 1)
	}
	for _, s := range p.Signatures {
		switch p.Letters {
		case encode.Ranked:
			d.lower(ctx, s.Char, min(1, d.best.Int(s.Char)))
		case encode.Free:
			d.plainLetter(ctx, s)
		case encode.Listed:
		}
	}
	if d.err != nil {
		return nil, d.err
	}
	return d.best, tooLong(p, d.best)
}

// A descent improves an assignment one number at a time, and keeps what it has gained as goals.
type descent struct {
	*encode.Problem
	goals   []circuit.Lit
	best    *circuit.Model
	lenient bool
	err     error
}

// try looks for an assignment in which wish holds too. If there is one, it becomes the best.
func (d *descent) try(ctx context.Context, wish circuit.Lit) bool {
	for d.err == nil {
		var m *circuit.Model
		m, d.err = d.Query.Solve(ctx, slices.DeleteFunc(append(slices.Clone(d.goals), wish), isTrue)...)
		switch {
		case m == nil || !m.Real && d.lenient:
			return false
		case !m.Real:
			d.err = encode.ErrInexact
		case !d.forbidUsedLetters(m):
			d.best = m
			return true
		}
	}
	return false
}

func isTrue(l circuit.Lit) bool { return l == circuit.True }

// lower bisects for the least value of x, which is no less than least.
func (d *descent) lower(ctx context.Context, x circuit.Int, least int) {
	q := d.Query
	for tooLow := least - 1; d.err == nil && tooLow+1 < d.best.Int(x); {
		middle := (tooLow + d.best.Int(x)) / 2
		if !d.try(ctx, q.LessEq(x, q.Const(middle))) {
			tooLow = middle
		}
	}
	d.goals = append(d.goals, q.LessEq(x, q.Const(d.best.Int(x))))
}

// plainLetter prefers the alphabet's own letters, then what is easy to type, then what can be seen.
func (d *descent) plainLetter(ctx context.Context, s encode.Signature) {
	const asciiLetters = 3
	q := d.Query
	if !d.best.Bool(s.Insert) {
		d.goals = append(d.goals, s.Insert.Not())
		return
	}
	var ranges [][2]rune
	for i := range asciiLetters {
		letter := text.Model{Blank: d.Bounds.Window > 0}.Letter(i)
		ranges = append(ranges, [2]rune{letter, letter})
	}
	ranges = append(ranges, [2]rune{'a', 'z'}, [2]rune{'A', 'Z'}, [2]rune{'0', '9'}, [2]rune{'!', '~'})
	ranges = append(ranges, [2]rune{'¡', unicode.MaxRune}, [2]rune{' ', ' '}, [2]rune{1, unicode.MaxRune})
	for _, r := range ranges {
		within := q.And(s.Insert, q.LessEq(q.Const(int(r[0])), s.Char), q.LessEq(s.Char, q.Const(int(r[1]))))
		if d.try(ctx, within) {
			d.goals = append(d.goals, within)
			d.lower(ctx, s.Char, int(r[0]))
			return
		}
	}
}

// forbidUsedLetters reports whether an insert uses a character of the first document. It then
// requires, for good, that this character is inserted only if the document ends before it.
func (d *descent) forbidUsedLetters(m *circuit.Model) (found bool) {
	if d.Letters != encode.Free || d.Bounds.Window > 0 {
		return false
	}
	q := d.Query
	for _, s := range d.Signatures {
		char := m.Int(s.Char)
		for at := range min(m.Int(d.Length), maxDocument) {
			if m.Bool(s.Insert) && int(text.FirstCell(at)) == char {
				q.Require(q.Or(q.Equal(s.Char, q.Const(char)).Not(), q.LessEq(d.Length, q.Const(at))))
				found = true
			}
		}
	}
	return found
}

// tooLong returns an error for a counterexample that no scenario can hold.
func tooLong(p *encode.Problem, m *circuit.Model) error {
	const reason = "the shortest counterexample needs %s characters, which is too long to replay"
	if length := m.Int(p.Length); length > maxDocument {
		return model.Incompletef(reason, "a first document of "+model.Number(length))
	}
	longest := maxInsert
	if p.Bounds.Distinct() {
		longest = text.MaxFreshLen
	}
	for _, s := range p.Signatures {
		if m.Bool(s.Insert) && m.Int(s.Len) > longest {
			return model.Incompletef(reason, "an insert of "+model.Number(m.Int(s.Len)))
		}
	}
	return nil
}
