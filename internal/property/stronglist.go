package property

import (
	"slices"

	"otcheck/internal/model"
)

// StrongList asks for WeakList, and that one order of all the characters, deleted ones too, fits
// every text. It is the strong list specification of Attiya and others (PODC 2016).
//
// For example, on "a" one site shows "ya", another shows "ax", and a third deletes a. If all end with
// "xy", any two texts agree, yet y is before a, a before x, and x before y.
const StrongList = "strong-list"

func strongList() Property {
	return Property{
		Name:     StrongList,
		Includes: []string{WeakList},
		Needs:    model.ExportText,
		Distinct: true,
		Order:    Total,
		Judge:    Total.judge,
		// A cycle can join the texts of any number of replicas, listeners among them, and no single
		// diamond shows it. So there are no local questions, and every listener counts.
		Shortcuts: Shortcuts{
			Proof:    KeepsTombstones,
			Merging:  true,
			Symmetry: true,
			Packing:  true,
			Memo:     true,
		},
	}
}

// anyCycle returns characters that each come right before the next in some text, and the last before
// the first. It returns nil if one order fits all the texts.
func (l *listing) anyCycle() []rune {
	followers := map[rune][]rune{}
	for _, t := range l.texts {
		for i := 1; i < len(t.chars); i++ {
			if before := t.chars[i-1]; !slices.Contains(followers[before], t.chars[i]) {
				followers[before] = append(followers[before], t.chars[i])
			}
		}
	}
	var path []rune
	onPath := map[rune]bool{} // false for a character that is done with
	var visit func(char rune) []rune
	visit = func(char rune) []rune {
		if open, seen := onPath[char]; open {
			return path[slices.Index(path, char):]
		} else if seen {
			return nil
		}
		onPath[char] = true
		path = append(path, char)
		for _, next := range followers[char] {
			if cycle := visit(next); cycle != nil {
				return cycle
			}
		}
		path = path[:len(path)-1]
		onPath[char] = false
		return nil
	}
	for _, t := range l.texts {
		if len(t.chars) == 0 {
			continue
		}
		if cycle := visit(t.chars[0]); cycle != nil {
			return cycle
		}
	}
	return nil
}

// explainCycle drops each character that a single text makes needless, and finds a text for each link.
// With the text "abc", the cycle a, b, c, x becomes a, c, x.
func (l *listing) explainCycle(cycle []rune) *Violation {
	positions := make([]map[rune]int, len(l.texts))
	for i, t := range l.texts {
		positions[i] = t.positions()
	}
	showing := func(x, y rune) int {
		return slices.IndexFunc(positions, func(position map[rune]int) bool {
			xAt, hasX := position[x]
			yAt, hasY := position[y]
			return hasX && hasY && xAt < yAt
		})
	}
	for kept := 0; kept < len(cycle); {
		// Look at the second character, and then turn the cycle by one if it must stay.
		if showing(cycle[0], cycle[2%len(cycle)]) >= 0 {
			cycle = slices.Delete(cycle, 1, 2)
			kept = 0
		} else {
			cycle = append(cycle[1:], cycle[0])
			kept++
		}
	}
	texts := make([]text, len(cycle))
	for i, char := range cycle {
		texts[i] = l.texts[showing(char, cycle[(i+1)%len(cycle)])]
	}
	return l.wrongOrder(model.Cycle, cycle, texts)
}
