package decode

import (
	"slices"
	"strings"

	"otcheck/encode"
	"otcheck/internal/engine/circuit"
	"otcheck/internal/model"
	"otcheck/internal/target/text"
)

// edits returns what each operation does, by its id in the plan.
func edits(p *encode.Problem, m *circuit.Model) []model.Edit {
	made := make([]model.Edit, len(p.Signatures))
	for op, s := range p.Signatures {
		made[op].Pos = m.Int(s.Pos)
		if m.Bool(s.Insert) {
			made[op].Insert = spell(p, m, s)
		} else {
			made[op].Delete = m.Int(s.Len)
		}
	}
	return made
}

// spell returns an insert's string. It repeats its first character, unless all must differ.
func spell(p *encode.Problem, m *circuit.Model, s encode.Signature) string {
	alphabet := text.Model{Blank: p.Bounds.Window > 0}
	first := rune(m.Int(s.Char))
	if p.Letters == encode.Ranked {
		first = alphabet.Letter(rank(p, m, s))
	}
	if !p.Bounds.Distinct() {
		return strings.Repeat(string(first), m.Int(s.Len))
	}
	share := 0
	for alphabet.Letter(share) < first {
		share++
	}
	return alphabet.FreshText(share, m.Int(s.Len))
}

// rank counts the different characters that are inserted and are lower than that of s. So the
// numbers 7, 2 and 7 become the letters y, x and y.
func rank(p *encode.Problem, m *circuit.Model, s encode.Signature) int {
	var lower []int
	for _, other := range p.Signatures {
		char := m.Int(other.Char)
		if m.Bool(other.Insert) && char < m.Int(s.Char) && !slices.Contains(lower, char) {
			lower = append(lower, char)
		}
	}
	return len(lower)
}
