package enum

import (
	"slices"

	"otcheck/internal/model"
	"otcheck/internal/property"
)

// maxLines bounds the memory of a worker's lines.
const maxLines = 1 << 19

// A line is the text of a document, with a number for each character.
type line[S charSet] struct {
	chars []uint8
	set   S
	// odd: it has a character twice, or one without a number. The screen passes no such text.
	odd bool
}

// A numbering is that of the characters of the units with one first document and one number of
// operations. It depends on nothing else, so that every worker's screen objects to the same.
type numbering struct {
	first     docID
	shares    int
	newScreen func(*machine, property.Order) screen
}

// lines reads documents under one numbering.
type lines[S charSet] struct {
	store *store
	// numbered has the characters by their numbers.
	numbered []rune
	known    map[docID]*line[S]
}

// prepareCharacters renumbers the characters if the unit's differ from the last unit's.
func (s *search) prepareCharacters() error {
	if s.sharing == unshared {
		return nil
	}
	if s.numbering != nil && s.numbering.first == s.first && s.numbering.shares == s.unit.Ops {
		return nil
	}
	first, err := s.store.text(s.first)
	if err == nil {
		err = property.CheckFirstText(first)
	}
	if err != nil {
		return err
	}
	if s.numbering == nil || s.numbering.shares != s.unit.Ops {
		s.menus.forget() // they offer so many shares
	}
	numbered := append([]rune(first), byPlaceInShare(s.store.system.(model.List), s.unit.Ops)...)
	s.numbering = &numbering{first: s.first, shares: s.unit.Ops}
	if len(numbered) <= wordBits {
		s.numbering.newScreen = newLines[narrowSet](s.store, numbered).newScreen
	} else {
		s.numbering.newScreen = newLines[wideSet](s.store, numbered[:min(len(numbered), maxChars)]).newScreen
	}
	s.compiled = compiled{family: s.unit.Family} // its screens have the old numbers
	return nil
}

// byPlaceInShare lists the first letter of each share, then the second, and so on. If there are not
// numbers for all, those that edits use least go without.
func byPlaceInShare(list model.List, shares int) []rune {
	var byPlace [][]rune
	for share := range shares {
		for place, letter := range []rune(list.Fresh(share)) {
			if place == len(byPlace) {
				byPlace = append(byPlace, nil)
			}
			byPlace[place] = append(byPlace[place], letter)
		}
	}
	return slices.Concat(byPlace...)
}

func newLines[S charSet](store *store, numbered []rune) *lines[S] {
	return &lines[S]{store: store, numbered: numbered, known: map[docID]*line[S]{}}
}

func (c *lines[S]) of(doc docID) (*line[S], error) {
	if l := c.known[doc]; l != nil {
		return l, nil
	}
	text, err := c.store.text(doc)
	if err != nil {
		return nil, err
	}
	l := &line[S]{}
	for _, char := range text {
		number := slices.Index(c.numbered, char)
		if number < 0 || has(l.set, uint8(number)) {
			l.odd = true
			break
		}
		l.chars = append(l.chars, uint8(number))
		l.set = with(l.set, uint8(number))
	}
	if len(c.known) >= maxLines {
		clear(c.known)
	}
	c.known[doc] = l
	return l, nil
}

// A precedence gives, for each character, those that some text shows after it.
type precedence[S charSet] []S

// add takes in a text, and reports whether it agrees with each text before it.
func (p precedence[S]) add(l *line[S]) (agrees bool) {
	var earlier S
	for _, char := range l.chars {
		if overlap(p[char], earlier) {
			return false
		}
		earlier = with(earlier, char)
		p[char] = union(p[char], minus(l.set, earlier))
	}
	return true
}

// acyclic peels off the characters that have none after them. Only a cycle can stop that early. It
// goes backwards, which peels a first document in one pass.
func (p precedence[S]) acyclic() bool {
	var left, none S
	for char, later := range p {
		if later != none {
			left = with(left, uint8(char))
		}
	}
	for left != none {
		before := left
		for char, later := range slices.Backward(p) {
			if !overlap(later, left) {
				left = minus(left, with(none, uint8(char)))
			}
		}
		if left == before {
			return false
		}
	}
	return true
}

// A listScreen checks that each step adds and removes what its operation did at its own site, and that
// all the machine's texts agree on an order.
type listScreen[S charSet] struct {
	lines   *lines[S]
	machine *machine
	order   property.Order
	// applies has the steps of each level that run a form. The first runs the operation as it was made.
	applies [][]step
	// seen is indexed by level and lane.
	seen [][width]sighting[S]
}

// A sighting is what the screen knows once the operation of a level is chosen.
type sighting[S charSet] struct {
	added, removed S
	precedence     precedence[S]
}

func (c *lines[S]) newScreen(m *machine, order property.Order) screen {
	l := &listScreen[S]{lines: c, machine: m, order: order, seen: make([][width]sighting[S], len(m.levels))}
	for level, steps := range m.levels {
		var asMade, transformed []step
		for _, st := range steps {
			if st.applies && st.b == m.made[level] {
				asMade = append(asMade, st)
			} else if st.applies {
				transformed = append(transformed, st)
			}
		}
		l.applies = append(l.applies, append(asMade, transformed...))
	}
	return l
}

func (l *listScreen[S]) objections(level int, lanes uint32) (objections uint32, err error) {
	if err := l.prefetch(level, lanes); err != nil {
		return 0, err
	}
	for lane := range l.machine.eachLane(level, lanes) {
		passes, err := l.passes(level, &l.seen[level][lane])
		if err != nil {
			return 0, err
		}
		if !passes {
			objections |= 1 << lane
		}
	}
	return objections, nil
}

func (l *listScreen[S]) prefetch(level int, lanes uint32) error {
	if _, batches := l.lines.store.system.(model.TextPrefetcher); !batches {
		return nil
	}
	var docs []docID
	for range l.machine.eachLane(level, lanes) {
		for _, st := range l.applies[level] {
			if doc := l.machine.doc(int(st.out)); l.lines.known[doc] == nil {
				docs = append(docs, doc)
			}
		}
	}
	return l.lines.store.prefetchTexts(docs)
}

// at returns the sighting of a level in its lane in use.
func (l *listScreen[S]) at(level int) *sighting[S] { return &l.seen[level][l.machine.lanes[level]] }

// passes judges the lane in use, and fills in its sighting.
func (l *listScreen[S]) passes(level int, seen *sighting[S]) (bool, error) {
	m := l.machine
	if level == 1 {
		seen.precedence = make(precedence[S], len(l.lines.numbered))
	} else {
		seen.precedence = append(seen.precedence[:0], l.at(level-1).precedence...)
	}
	for i, st := range l.applies[level] {
		before, err := l.lines.of(m.doc(int(st.a)))
		if err != nil {
			return false, err
		}
		after, err := l.lines.of(m.doc(int(st.out)))
		if err != nil || before.odd || after.odd {
			return false, err
		}
		if i == 0 {
			seen.added = minus(after.set, before.set)
			seen.removed = minus(before.set, after.set)
		}
		if i == 0 && level == 1 {
			seen.precedence.add(before) // the first document
		}
		own := l.at(int(m.formLevels[m.formOps[st.b]]))
		if after.set != minus(union(before.set, own.added), own.removed) {
			return false, nil
		}
		// A step that only checks leads to a document that an earlier step has shown.
		if !st.checks && !seen.precedence.add(after) {
			return false, nil
		}
	}
	return l.order != property.Total || seen.precedence.acyclic(), nil
}
