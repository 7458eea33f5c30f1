package property

import (
	"fmt"
	"slices"
	"strings"

	"otcheck/internal/model"
)

// An Order is how far the texts of a scenario must agree on the order of their characters.
type Order int

// The orders.
const (
	// Unordered: the property is not about characters.
	Unordered Order = iota
	// Pairwise: any two texts agree.
	Pairwise
	// Total: one order fits all the texts.
	Total
)

// A text is the characters that a replica showed at some place.
type text struct {
	at    Place
	chars []rune
}

func (t text) witness() Witness { return Witness{Place: t.at, Text: string(t.chars)} }

func (t text) positions() map[rune]int {
	position := make(map[rune]int, len(t.chars))
	for i, char := range t.chars {
		position[char] = i
	}
	return position
}

// A listing is an execution as the list properties see it.
type listing struct {
	*Execution
	// shown has the characters of each document that occurs.
	shown map[model.Doc][]rune
	// texts has each different text once, at the place with the fewest steps, in that order.
	texts []text
	// added and removed are indexed by operation.
	added, removed [][]rune
	typedBy        map[rune]int
}

func (o Order) judge(system model.System, e *Execution) (*Violation, error) {
	if failedStep(e) != nil {
		return nil, nil // that outranks all of these, and may leave an operation that was never made
	}
	l := &listing{Execution: e, shown: map[model.Doc][]rune{}, typedBy: map[rune]int{}}
	if err := l.readTexts(system.(model.List)); err != nil {
		return nil, err
	}
	if err := l.readChanges(); err != nil {
		return nil, err
	}
	if v := l.findWrongCharacter(); v != nil {
		return v, nil
	}
	cycle := l.anyCycle()
	if cycle == nil {
		return nil, nil // two texts in opposite orders would be a cycle too
	}
	if v := l.findReordered(); v != nil || o != Total {
		return v, nil
	}
	return l.explainCycle(cycle), nil
}

func (l *listing) readTexts(list model.List) error {
	seen := map[string]bool{}
	read := func(at Place) error {
		doc := l.doc(at)
		if _, known := l.shown[doc]; known {
			return nil
		}
		visible, err := list.VisibleText(doc)
		l.shown[doc] = []rune(visible)
		if !seen[visible] {
			seen[visible] = true
			l.texts = append(l.texts, text{at: at, chars: l.shown[doc]})
		}
		return err
	}
	for step := AtFirst; step < len(l.Makers); step++ {
		for i, r := range l.Replicas {
			if step >= len(r.Steps) {
				continue
			}
			if err := read(Place{Replica: i, Step: step}); err != nil {
				return err
			}
		}
	}
	return nil
}

// readChanges works out what each operation added and removed at its own site.
func (l *listing) readChanges() error {
	first := l.shown[l.First]
	if err := CheckFirstText(string(first)); err != nil {
		return err
	}
	for _, char := range first {
		l.typedBy[char] = AtFirst
	}
	l.added = make([][]rune, len(l.Makers))
	l.removed = make([][]rune, len(l.Makers))
	for site, r := range l.Replicas {
		before := first
		for _, step := range r.Steps {
			after := l.shown[step.Doc]
			if l.Makers[step.Op] == site {
				l.added[step.Op] = surplus(after, before)
				l.removed[step.Op] = surplus(before, after)
			}
			before = after
		}
	}
	for op, chars := range l.added {
		for _, char := range chars {
			if _, taken := l.typedBy[char]; taken {
				return fmt.Errorf("operation %d adds a second %q, but %s", op, string(char), allMustDiffer)
			}
			l.typedBy[char] = op
		}
	}
	return nil
}

const allMustDiffer = "the list properties need every character of a scenario to differ from every other"

// surplus returns the characters of a that are left when each of b has cancelled one.
func surplus(a, b []rune) []rune {
	count := make(map[rune]int, len(b))
	for _, char := range b {
		count[char]++
	}
	var left []rune
	for _, char := range a {
		count[char]--
		if count[char] < 0 {
			left = append(left, char)
		}
	}
	return left
}

// CheckFirstText returns an error if the text of a first document has a character twice.
func CheckFirstText(first string) error {
	seen := map[rune]bool{}
	for _, char := range first {
		if seen[char] {
			return fmt.Errorf("the first document's text %.80q has %q twice, but %s",
				first, string(char), allMustDiffer)
		}
		seen[char] = true
	}
	return nil
}

// CheckFresh returns an error if an edit that turns one text into another adds anything but letters
// of fresh, each once.
func CheckFresh(edit model.Edit, before, after, fresh string) error {
	foreign := surplus([]rune(after), []rune(before+fresh))
	if len(foreign) == 0 {
		return nil
	}
	what := "a second"
	if !strings.ContainsRune(before+fresh, foreign[0]) {
		what = "the character"
	}
	return fmt.Errorf("the edit %.80s adds %s %q to the text %.80q; under a list property, "+
		"edits(doc, site, fresh) may insert only the letters of fresh (here %q), each once",
		edit.Op, what, string(foreign[0]), before, fresh)
}

// findWrongCharacter returns a lost character if any text has one, and else a ghost if any text has
// one. It blames the earliest step that it can.
func (l *listing) findWrongCharacter() *Violation {
	var first *Violation
	keep := func(v *Violation) {
		if v == nil {
			return
		}
		if first == nil || v.Failure.Outranks(first.Failure) || v.Failure == first.Failure && v.Step < first.Step {
			first = v
		}
	}
	for i, r := range l.Replicas {
		due := text{chars: l.shown[l.First]}.positions() // only its keys matter
		removedBy := map[rune]int{}
		for at, step := range r.Steps {
			for _, char := range l.added[step.Op] {
				if _, gone := removedBy[char]; !gone {
					due[char] = 0
				}
			}
			for _, char := range l.removed[step.Op] {
				delete(due, char)
				removedBy[char] = step.Op
			}
			t := text{at: Place{Replica: i, Step: at}, chars: l.shown[step.Doc]}
			v := l.compare(t, due, removedBy)
			keep(v)
			if v != nil && v.Failure == model.Lost {
				break
			}
		}
	}
	return first
}

// compare judges one text against the characters that are due in it.
func (l *listing) compare(t text, due, removedBy map[rune]int) *Violation {
	position := t.positions()
	wrong := func(failure model.Failure, char Character) *Violation {
		return &Violation{
			Failure:    failure,
			Place:      t.at,
			Characters: []Character{char},
			Witnesses:  []Witness{t.witness()},
		}
	}
	var lost []rune
	for char := range due {
		if _, shown := position[char]; !shown {
			lost = append(lost, char)
		}
	}
	if len(lost) > 0 {
		return wrong(model.Lost, l.character(slices.Min(lost)))
	}
	if len(t.chars) == len(due) {
		return nil
	}
	for at, char := range t.chars {
		ghost := l.character(char)
		_, isDue := due[char]
		remover, gone := removedBy[char]
		switch {
		case gone:
			ghost.Ghost = Removed
			ghost.RemovedBy = &remover
		case !isDue:
			ghost.Ghost = Untyped
		case position[char] != at:
			ghost.Ghost = Doubled
		default:
			continue
		}
		return wrong(model.Ghost, ghost)
	}
	return nil
}

func (l *listing) character(char rune) Character {
	op, typed := l.typedBy[char]
	if !typed {
		op = Nobody
	}
	return Character{Char: string(char), TypedBy: op}
}

// wrongOrder blames the text that took the most steps to reach, for that one completes the conflict.
func (l *listing) wrongOrder(failure model.Failure, chars []rune, texts []text) *Violation {
	v := &Violation{Failure: failure, Place: texts[0].at}
	for i, t := range texts {
		v.Characters = append(v.Characters, l.character(chars[i]))
		v.Witnesses = append(v.Witnesses, t.witness())
		if t.at.Step >= v.Step {
			v.Place = t.at
		}
	}
	return v
}
