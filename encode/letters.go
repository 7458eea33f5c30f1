package encode

import (
	"fmt"
	"unicode"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/circuit"
	"otcheck/internal/target/text"
)

// Letters says what the Char of an insert's Signature stands for.
type Letters int

// The meanings of Char.
const (
	// Listed: it is a code point, from a short list.
	Listed Letters = iota
	// Ranked: it is a number from 1 up, of which only the order among the operations counts.
	Ranked
	// Free: it is any code point. It may be one that the first document has, which decode rules out.
	Free
)

// The code points that are halves of UTF-16 pairs, and no characters.
const (
	firstSurrogate = 0xd800
	lastSurrogate  = 0xdfff
)

func (a *Algorithm) letters(b bounds.Bounds) Letters {
	traits := a.source.Traits
	switch {
	case !b.Distinct() && b.Alphabet != bounds.Any:
		return Listed
	case traits.CharsUnread || traits.CharsOnlyCompared:
		return Ranked
	case b.Distinct():
		return Listed
	}
	return Free
}

// newLetter returns the first character of what an operation inserts, if it is an insert.
func (w *world) newLetter(name string) circuit.Int {
	distinct := w.bounds.Distinct()
	if distinct && w.algorithm.source.Traits.CharsUnread {
		return w.Const(1 + w.numbered)
	}
	var letter circuit.Int
	switch w.algorithm.letters(w.bounds) {
	case Listed:
		letter = w.OneOf(w.listedLetters(), func(letter int) string {
			return fmt.Sprintf("%s.char >= %c, if it is at least the letter before", name, letter)
		})
	case Ranked:
		letter = w.Unknown(name+".char", 1, circuit.Unbounded)
	case Free:
		letter = w.Unknown(name+".char", 1, unicode.MaxRune)
		w.query.Require(w.Or(w.Less(letter, w.Const(firstSurrogate)), w.Less(w.Const(lastSurrogate), letter)))
		w.query.Require(w.And(circuit.Bool(w.blank), w.Equal(letter, w.Const('_'))).Not())
	}
	if distinct {
		for _, other := range w.letters {
			w.query.Require(w.Equal(letter, other).Not())
		}
		w.letters = append(w.letters, letter)
	}
	return letter
}

// listedLetters returns the alphabet, or under a list property the first letter of each share.
func (w *world) listedLetters() []int {
	count := w.bounds.Alphabet
	if w.bounds.Distinct() {
		count = w.bounds.Ops
	}
	letters := make([]int, count)
	for i := range letters {
		letters[i] = int(text.Model{Blank: w.blank}.Letter(i))
	}
	return letters
}
