package compiler

import (
	"slices"

	"otcheck/internal/engine/circuit"
	"otcheck/internal/target/algorithm"
)

// Transform returns T(x, y), for a file without strings.
func (b *Builder) Transform(x, y *Op) *Op { return b.Split(x, y)[0] }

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
	r := b.newRun()
	source := b.program.source
	called := b.And(x.Nop.Not(), y.Nop.Not())
	var returned value
	if called != circuit.False {
		returned = r.callReal(source.Syntax, source.Transform, positional(opValue(x, false), opValue(y, true)))
	}
	result := b.readResult(returned)
	broken := b.Or(x.Broken, y.Broken, b.And(called, b.Or(r.failure(), result.wrong)))

	first := *x
	if len(result.slots) > 0 && result.slots[0].op != nil {
		first = *b.chooseOp(y.Nop, x, result.slots[0].op)
	}
	first.Nop = b.Or(x.Nop, b.And(y.Nop.Not(), result.cancelled))
	parts := []*Op{b.finish(first, broken)}
	for i := 1; i < len(result.slots) && result.slots[i].op != nil; i++ {
		part := *result.slots[i].op
		part.Nop = b.And(called, result.slots[i].present).Not()
		parts = append(parts, b.finish(part, broken))
	}
	for len(parts) > 1 && parts[len(parts)-1].Nop == circuit.True {
		parts = parts[:len(parts)-1]
	}
	b.split[pair] = parts
	return parts
}

func (b *Builder) finish(part Op, broken circuit.Lit) *Op {
	part.Broken = broken
	// With strings a part must fit a document, or the scenario fails there, so it is ordinary again. On
	// the blank model, which has no strings, positions can go on growing.
	if b.program.source.Strings {
		part.posSpan = span{}
	}
	part.lenSpan = span{}
	return b.Intern(part)
}

// A result is what transform returned.
type result struct {
	slots []slot
	// cancelled holds where it is NOP or [], and wrong where the real interpreter would reject it.
	cancelled, wrong circuit.Lit
}

// A slot is one element of the list. Its op is nil if that is never a copy of a.
type slot struct {
	op      *Op
	present circuit.Lit
}

// readResult names the alternatives that are wrong, not the absence of the right ones, so that the
// signal folds away in a sound file.
func (b *Builder) readResult(returned value) result {
	read := result{cancelled: circuit.False, wrong: circuit.False}
	for i, a := range slices.Backward(returned) {
		elements := []value{returned[i : i+1]}
		if a.dataType == listType && b.program.source.Strings {
			elements = a.items
		}
		if a.constant == algorithm.Nop || len(elements) == 0 {
			read.cancelled = b.Or(read.cancelled, a.when)
			continue
		}
		for index, element := range elements {
			if index == len(read.slots) {
				read.slots = append(read.slots, slot{present: circuit.False})
			}
			into := &read.slots[index]
			into.present = b.Or(into.present, a.when)
			for _, e := range element {
				switch {
				case e.class != class{dataType: opType}:
					read.wrong = b.Or(read.wrong, b.And(a.when, e.when))
				case into.op == nil:
					into.op = e.op
				default:
					into.op = b.chooseOp(a.when, e.op, into.op)
				}
			}
		}
	}
	return read
}
