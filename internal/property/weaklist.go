package property

import "otcheck/internal/model"

// WeakList asks that every text has just the characters that it should, and that no two texts show
// two characters in opposite orders. It is the weak list specification of Attiya, Burckhardt,
// Gotsman, Morrison, Yang and Zawirski (PODC 2016).
//
// For example, on "ab" one site deletes both characters while another types x between them. If all
// end with "", they converge, but x is lost.
const WeakList = "weak-list"

func weakList() Property {
	return Property{
		Name:     WeakList,
		Needs:    model.ExportText,
		Distinct: true,
		Order:    Pairwise,
		Judge:    Pairwise.judge,
		// Let two texts show x and y in opposite orders. Both replicas can go on to the union of what
		// they executed, in which nothing removes x or y. So either one of them changes the order or
		// loses a character on its own way, or they diverge. That is why diamonds decide the property,
		// and why it needs no more listeners than convergence does.
		Shortcuts: Shortcuts{
			Proof:     KeepsCells,
			Local:     KeepsCells,
			Merging:   true,
			Symmetry:  true,
			Listeners: true,
			Packing:   true,
			Memo:      true,
		},
	}
}

// findReordered returns two texts that show two characters in opposite orders, if there are any.
// No text has a character twice.
func (l *listing) findReordered() *Violation {
	for i, later := range l.texts {
		position := later.positions()
		for _, earlier := range l.texts[:i] {
			if x, y, found := inversion(earlier.chars, position); found {
				return l.wrongOrder(model.Reordered, []rune{x, y}, []text{earlier, later})
			}
		}
	}
	return nil
}

// inversion finds x before y in chars, such that another text with these positions has y before x.
func inversion(chars []rune, position map[rune]int) (x, y rune, found bool) {
	lastPosition := -1
	for _, char := range chars {
		at, shared := position[char]
		if !shared {
			continue
		}
		if at < lastPosition {
			return x, char, true
		}
		x = char
		lastPosition = at
	}
	return 0, 0, false
}
