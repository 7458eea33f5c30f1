package encode

import (
	"context"
	"fmt"
	"slices"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/question"
)

// A form's position is its operation's position plus an offset for all that it has crossed. Comparing
// two of those takes a case for each pair of offsets, although most questions turn only on how the
// tips lie to each other, and on their extra fields.
//
// So a question is first asked loosely: each tip gets new unknowns for its position and for whether it
// was cancelled, and keeps its kind, character, site and extra fields as they were derived. That only
// adds solutions, so if there is none, the question holds. For example, between two sites Suleiman's
// inserts never cross the same delete. Their sets then cannot meet, and TP1 holds wherever they lie,
// although it fails for free sets.

// HoldsLoosely reports whether the question holds wherever its tips lie, on the same condition as
// Holds. If not, that shows nothing.
func (k *Asker) HoldsLoosely(ctx context.Context, g question.Graph) (bool, error) {
	// Loose parts may overlap, and deletes that split each other would then do so far more than real ones.
	if k.algorithm.splitsBothWays {
		return false, nil
	}
	_, tips := k.derive(g)
	if len(tips) == 1 {
		return k.impossible(ctx, nil, tips[0].Broken)
	}
	for i, tip := range tips {
		tips[i] = k.loosened(i, tip)
	}
	return k.impossible(ctx, k.fromOwnSites(g), k.probe.violations(tips)...)
}

// A place is where one part of one tip lies, unless it is absent.
type place struct {
	absent      circuit.Lit
	pos, length circuit.Int
}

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
		if p.Nop != circuit.True && p.Nop != circuit.False {
			moved.Nop = at.absent
		}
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
		at := place{absent: k.Input(name + " is absent"), pos: k.Unknown(name+".pos", 0, circuit.Unbounded)}
		if k.strings() {
			at.length = k.Unknown(name+".len", 0, circuit.Unbounded)
		}
		k.places[s] = at
	}
	return k.places[s]
}
