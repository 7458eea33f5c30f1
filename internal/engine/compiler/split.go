package compiler

import (
	"slices"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/target/algorithm"
)

// Split returns T(x, y) for one part of each, as slots. Slot i is element i of the list that
// transform returned, and is Nop where that list is shorter. There is at least one slot, and all
// have the same Broken.
//
// For a delete that an insert may cut in two, slot 0 is the whole delete or its left half, and
// slot 1 is the right half or Nop.
func (b *Builder) Split(x, y *Op) []*Op {
	pair := [2]*Op{x, y}
	if known := b.split[pair]; known != nil {
		return known
	}
	r := b.newRun(circuit.True)
	source := b.algorithm.source
	returned := r.callFunction(source.Syntax, source.Transform, []value{opValue(x, 0), opValue(y, 1)}, nil)
	slots, wrong := b.returnedParts(returned)
	called := b.And(x.Nop.Not(), y.Nop.Not())
	broken := b.Or(x.Broken, y.Broken, b.And(called, b.Or(r.failed, wrong)))

	parts := make([]*Op, max(1, len(slots)))
	for i := range parts {
		part, present := *x, circuit.False
		if i < len(slots) && slots[i].op != nil {
			part, present = *slots[i].op, slots[i].present
		}
		if i == 0 {
			part = *b.chooseOp(y.Nop, x, &part)
			part.Nop = b.Or(x.Nop, b.And(y.Nop.Not(), present.Not()))
		} else {
			part.Nop = b.And(called, present).Not()
		}
		part.Broken = broken
		parts[i] = b.Intern(part)
	}
	for len(parts) > 1 && parts[len(parts)-1].Nop == circuit.True {
		parts = parts[:len(parts)-1]
	}
	b.split[pair] = parts
	return parts
}

// A slot is one element of what transform returned.
type slot struct {
	op      *Op
	present circuit.Lit
}

// returnedParts reads the result of transform. wrong holds where the interpreter would reject it.
func (b *Builder) returnedParts(returned value) (slots []slot, wrong circuit.Lit) {
	wrong = circuit.False
	for _, a := range slices.Backward(returned) {
		elements := []value{only(a.datum)}
		if a.constant == algorithm.Nop {
			continue
		} else if a.dataType == listType && b.algorithm.source.Strings {
			elements = a.items
		}
		for i, element := range elements {
			if i == len(slots) {
				slots = append(slots, slot{present: circuit.False})
			}
			for _, e := range element {
				switch {
				case e.class != class{dataType: opType}:
					wrong = b.Or(wrong, b.And(a.when, e.when))
				case slots[i].op == nil:
					slots[i] = slot{op: e.op, present: a.when}
				default:
					slots[i] = slot{op: b.chooseOp(a.when, e.op, slots[i].op), present: b.Or(a.when, slots[i].present)}
				}
			}
		}
	}
	return slots, wrong
}
