package compiler

import (
	"math"

	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
)

// The real interpreter stops a call that takes too many steps, or that builds too large a value. A
// file that stays within the limits below cannot get there, and one that does not is refused.
const (
	// maxWork bounds the syntax nodes and elements that one call visits, on all its paths together.
	maxWork = 40_000
	// maxWeight bounds the elements of one value, with those of its elements.
	maxWeight = 4096
	// maxDepth stays below the nesting at which Starlark's comparisons give up.
	maxDepth = 8
	// maxText bounds a string, in bytes.
	maxText = 1024
	// maxConstant bounds a number that is written in the file.
	maxConstant = 1 << 36
	// maxFieldWeight and maxFieldMembers keep a form's extra fields within the size of its key.
	maxFieldWeight  = 1000
	maxFieldMembers = 2000
	// setWeight is the weight of a set, whose size is not known.
	setWeight = 64
	// bytesPerWeight is how many bytes of a string weigh as much as one element.
	bytesPerWeight = 16
)

// Two limits depend on the operations, and are part of the circuit: pos and len must fit 32 bits,
// and a range may have only so many elements.
//
// Testing them everywhere would be slow, and would spoil every proof, since a.pos + 1 passes any limit
// on a long enough document. So they are tested only where a number's span shows that it might pass
// them while positions and lengths are at most ordinary, which is more than any bound on a search
// allows. a.pos + 1 needs no test; 3000000000 and 100000 * a.pos do.
const ordinary = 1 << 16

// maxRangeEnd is far below the 64 bits that the ends of a range must fit, but near the most that a
// circuit can hold.
const maxRangeEnd = 1 << 39

// charge counts work, and refuses the file once one call has done too much.
func (r *run) charge(at syntax.Node, work int) {
	r.work += work
	if r.Err() != nil {
		r.refuse(at, "so much arithmetic", "")
		r.stopped = true
	} else if r.work > r.budget {
		r.refuse(at, "so much work in one call", "shorten the loop, or work out tables at the top of the file")
		r.stopped = true
	}
}

// bounded returns v, unless it is too large to be sure of.
func (r *run) bounded(at syntax.Node, v value) value {
	switch {
	case v.depth() > maxDepth:
		return r.refuse(at, "so deeply nested a value", "flatten it")
	case v.weight() > maxWeight:
		return r.refuse(at, "so large a value", "")
	}
	return v
}

// outsideInt32 returns the signal for: n does not fit 32 bits.
func (r *run) outsideInt32(n number) circuit.Lit { return r.outside(n, math.MinInt32, math.MaxInt32) }

func (r *run) outside(n number, low, high int) circuit.Lit {
	if n.low >= float64(low) && n.high <= float64(high) {
		return circuit.False
	}
	return r.Or(r.Less(n.signal, r.Const(low)), r.Less(r.Const(high), n.signal))
}
