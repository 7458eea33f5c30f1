package encode

import (
	"fmt"
	"slices"

	"otcheck/internal/engine/circuit"
)

// A form's position is its operation's position plus an offset for all that it has crossed. Comparing
// two of those takes a case for each pair of offsets, although most questions turn only on how the
// tips lie to each other, and on their extra fields.
//
// So a question is first asked loosely: each tip gets a new unknown for its position, and keeps all
// else as it was derived. That only adds solutions, so if there is none, the question holds. For
// example, between two sites Suleiman's inserts never cross the same delete. Their sets then cannot
// meet, and TP1 holds wherever they lie. Only where the loose question has a solution are the real
// positions looked at.

// A place is where one part of one tip lies.
type place struct{ pos, length circuit.Int }

// A slot names one part of one tip.
type slot struct{ tip, part int }

// loosened returns the form with new unknowns for where its parts lie, and free of earlier mistakes.
func (k *Asker) loosened(tip int, form *operation) *operation {
	loose := *form
	loose.Broken = circuit.False
	parts := k.partsOf(form)
	for i, p := range parts {
		at := k.place(slot{tip: tip, part: i})
		moved := *p
		moved.Broken = circuit.False
		moved.Pos = at.pos
		if k.strings() && p.Len != form.Len {
			moved.Len = at.length
		}
		parts[i] = k.Intern(moved)
	}
	if !k.strings() {
		return k.withOnly(&loose, parts[0])
	}
	loose.inserts = parts[:len(form.inserts)]
	loose.deletes = parts[len(form.inserts):]
	return &loose
}

func (b *builder) partsOf(form *operation) list {
	if !b.strings() {
		return list{form.only}
	}
	return slices.Concat(form.inserts, form.deletes)
}

// place reuses its unknowns from question to question, so that what the solver learns carries over.
func (k *Asker) place(s slot) place {
	if _, known := k.places[s]; !known {
		name := fmt.Sprintf("tip%d.part%d", s.tip, s.part)
		at := place{pos: k.Unknown(name+".pos", 0, circuit.Unbounded)}
		if k.strings() {
			at.length = k.Unknown(name+".len", 0, circuit.Unbounded)
		}
		k.places[s] = at
	}
	return k.places[s]
}
