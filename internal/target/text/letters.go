package text

import (
	"unicode"

	"otcheck/internal/bounds"
)

// A span is the characters from first to last.
type span struct{ first, last rune }

// nth counts through the spans.
func nth(i int, spans ...span) rune {
	for _, s := range spans {
		size := int(s.last-s.first) + 1
		if i < size {
			return s.first + rune(i)
		}
		i -= size
	}
	panic("text: no character is left")
}

// Letter returns character i of the alphabet. Letters rise with i.
func (m Model) Letter(i int) rune {
	if m.Blank {
		return nth(i, span{'0', '9'}, span{'A', 'Z'})
	}
	return nth(i, span{'x', 'z'}, span{'а', 'ҁ'}) // Cyrillic
}

// FirstCell returns character i of every first document. They all differ, and none is a Letter.
func FirstCell(i int) rune {
	return nth(i, span{'a', 'w'}, span{'A', 'Z'}, span{'à', 'ö'}, span{'Ā', 'ſ'},
		span{'一', 0x9fff}, span{0x20000, unicode.MaxRune})
}

// MaxFreshLen is the longest insert that FreshText can spell.
const MaxFreshLen = 16_000

// FreshText returns an insert in which every character is new: "x0" for share 0, "y1" for share 1.
// A file reads only the first character, which is Letter(share) whatever the length.
func (m Model) FreshText(share, length int) string {
	letters := []rune{m.Letter(share)}
	for i := range length - 1 {
		// The last span starts past the first documents that fit in memory, or in a scenario.
		letters = append(letters, nth(i*bounds.MaxOps+share,
			span{'0', '9'}, span{'α', 'ω'}, span{'ա', 'ֆ'}, span{'ა', 'ჰ'}, span{'가', '힣'},
			span{0x90000, unicode.MaxRune}))
	}
	return string(letters)
}

// Fresh implements model.List.
func (m Model) Fresh(share int) string { return m.FreshText(share, m.longestEdit()) }
