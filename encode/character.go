package encode

import (
	"fmt"
	"slices"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/trace"
)

// This file asks about the list properties. A probe asks what stands at an unknown index; these
// questions go the other way, and ask what becomes of an unknown character.

// A character is number index of the first document, or of the string that one operation inserts.
type character struct {
	*builder
	index circuit.Int
	// typedBy has a signal for each operation, by its number. At most one holds, and if none, atFirst does.
	typedBy map[int]circuit.Lit
	atFirst circuit.Lit
	// exists: the document or string is long enough to have that index.
	exists circuit.Lit
	fates  map[*document]fate
}

// A fate is what has become of a character in one document.
type fate struct {
	shown, doubled circuit.Lit
	// pos counts hidden cells too. It means nothing unless the character is shown.
	pos circuit.Int
}

func (b *builder) newCharacter(name string, index, firstLength circuit.Int, ops []*operation) *character {
	c := &character{builder: b, index: index, typedBy: map[int]circuit.Lit{}, atFirst: circuit.True}
	c.fates = map[*document]fate{}
	var ways []circuit.Lit
	for i, o := range ops {
		typed := b.And(c.atFirst, b.Input(fmt.Sprintf("%s is from op%d, if from none before", name, i)))
		c.typedBy[o.number] = typed
		c.atFirst = b.And(c.atFirst, typed.Not())
		ways = append(ways, b.And(typed, o.Insert, b.Less(index, o.Len)))
	}
	c.exists = b.Or(append(ways, b.And(c.atFirst, b.Less(index, firstLength)))...)
	return c
}

// in follows the character through d's steps, from the first to the last.
func (c *character) in(d *document) fate {
	if d.parent == nil {
		return fate{shown: c.atFirst, doubled: circuit.False, pos: c.index}
	}
	if known, ok := c.fates[d]; ok {
		return known
	}
	before := c.in(d.parent)
	notBefore := c.LessEq(d.pos, before.pos)
	past := c.LessEq(c.Add(d.pos, 1, d.size), before.pos)
	typed := c.And(d.inserts, c.typedBy[d.by.number])
	removed := c.And(d.deletes, notBefore, past.Not())
	movesLeft := c.And(d.deletes, past, circuit.Bool(!c.tombstones()))
	moved := c.resize(before.pos, d.size, c.And(d.inserts, notBefore), movesLeft)
	// An insert of one character has no index but 0, and leaving that out keeps every atom a difference.
	typedAt := d.pos
	if c.strings() {
		typedAt = c.Add(d.pos, 1, c.index)
	}
	c.fates[d] = fate{
		shown:   c.Or(typed, c.And(before.shown, removed.Not())),
		doubled: c.Or(before.doubled, c.And(typed, before.shown)),
		pos:     c.Choose(typed, typedAt, moved),
	}
	return c.fates[d]
}

// endsWithWrongCells returns the signal for: the diamond of x and y does not end with the first
// cells and both inserts, less both deletes. Given TP1, one of its two ends speaks for both.
func (p probe) endsWithWrongCells(x, y *operation, afterX, afterY, end *document) circuit.Lit {
	c := p.newCharacter("the character", p.index, p.length, []*operation{x, y})
	byX := c.in(afterX).shown
	byY := c.in(afterY).shown
	due := p.If(c.atFirst, p.And(byX, byY), p.Or(byX, byY))
	return p.And(c.exists, p.Or(p.Xor(c.in(end).shown, due), c.in(end).doubled))
}

// A listQuestion is the exact question whether a trace set of a plan breaks the weak list property.
// It needs two characters, because two that are out of order are one way to break it.
type listQuestion struct {
	*sweep
	one, other *character
}

func (s *sweep) newListQuestion() listQuestion {
	unknown := func(name string) *character {
		return s.newCharacter(name, s.Unknown(name+"'s index", 0, circuit.Unbounded), s.first.length, s.made)
	}
	return listQuestion{sweep: s, one: unknown("one character"), other: unknown("another character")}
}

// pickHistories lets the solver pick one ending for each replica. What a delete removes depends on
// its site's history, so the replicas cannot be judged one at a time, as they are for convergence.
func (l listQuestion) pickHistories(endings [][]Ending) (allPicked circuit.Lit) {
	allPicked = circuit.True
	for replica, choices := range endings {
		none := circuit.True
		for i := range choices {
			picked := l.And(none, choices[i].Possible)
			if i+1 < len(choices) {
				picked = l.And(picked, l.Input(fmt.Sprintf("site%d has its history %d, if none before", replica, i)))
			}
			choices[i].Picked = picked
			none = l.And(none, picked.Not())
		}
		allPicked = l.And(allPicked, none.Not())
	}
	return allPicked
}

// fails returns the signal for: the picked histories lose, double or reorder a character, or show
// one that was removed. It sets the endings' Picked.
func (l listQuestion) fails(endings [][]Ending) circuit.Lit {
	allPicked := l.pickHistories(endings)
	visited, removedBy := l.visit(endings)
	var wrong, inOrder, outOfOrder []circuit.Lit
	for state, isVisited := range visited {
		if isVisited == circuit.False {
			continue
		}
		one := l.one.in(l.document(state))
		other := l.other.in(l.document(state))
		due := l.isDue(l.plan.History(state), removedBy)
		wrong = append(wrong, l.And(isVisited, l.Or(l.Xor(one.shown, due), one.doubled)))
		both := l.And(isVisited, one.shown, other.shown)
		inOrder = append(inOrder, l.And(both, l.Less(one.pos, other.pos)))
		outOfOrder = append(outOfOrder, l.And(both, l.Less(other.pos, one.pos)))
	}
	reordered := l.And(l.other.exists, l.Or(inOrder...), l.Or(outOfOrder...))
	return l.And(allPicked, l.one.exists, l.Or(append(wrong, reordered)...))
}

// visit returns a signal for each state, that a picked history passes it, and one for each operation,
// that it removed the first character at its own site.
func (l listQuestion) visit(endings [][]Ending) (visited, removedBy []circuit.Lit) {
	visited = slices.Repeat([]circuit.Lit{circuit.False}, len(l.plan.States))
	removedBy = slices.Repeat([]circuit.Lit{circuit.False}, l.plan.Ops())
	for replica, choices := range endings {
		for _, e := range choices {
			for state := e.State; state != trace.None; state = l.plan.States[state].Parent {
				visited[state] = l.Or(visited[state], e.Picked)
				step := l.plan.States[state]
				if step.Form == trace.None || l.plan.Site[l.plan.Forms[step.Form].Op] != replica {
					continue
				}
				op := l.plan.Forms[step.Form].Op
				vanishes := l.And(l.one.in(l.document(step.Parent)).shown, l.one.in(l.document(state)).shown.Not())
				removedBy[op] = l.Or(removedBy[op], l.And(e.Picked, vanishes))
			}
		}
	}
	return visited, removedBy
}

// isDue returns the signal for: a text must show the first character after these operations.
func (l listQuestion) isDue(executed []int, removedBy []circuit.Lit) circuit.Lit {
	added := []circuit.Lit{l.one.atFirst}
	var removed []circuit.Lit
	for _, op := range executed {
		added = append(added, l.one.typedBy[l.made[op].number])
		removed = append(removed, removedBy[op])
	}
	return l.And(l.Or(added...), l.Or(removed...).Not())
}
