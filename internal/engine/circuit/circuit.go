// Package circuit builds Boolean circuits over integer comparisons, with constant folding and
// structural hashing, and decides them with a SAT solver. It knows nothing of text.
//
// Integers have no bits. A comparison is an atom, "this sum of unknowns is at most that constant",
// which the solver takes for a free signal. Clauses that are true of all integers then teach it what
// the atoms mean: theory.go has those for differences, and arithmetic.go for every other sum.
package circuit

import (
	"context"
	"encoding/binary"
	"slices"

	"otcheck/internal/model"
)

// A Lit is a signal or its negation.
type Lit int32

// The constant signals.
const (
	True  Lit = 0
	False Lit = 1
)

// Not negates l.
func (l Lit) Not() Lit { return l ^ 1 }

// Bool returns a constant signal.
func Bool(b bool) Lit {
	if b {
		return True
	}
	return False
}

func (l Lit) node() int     { return int(l >> 1) }
func (l Lit) negated() bool { return l&1 == 1 }

// A cube is a conjunction.
type cube = []Lit

// A node is an input, an atom, or a gate. A gate is true if one of its on cubes is, and false if
// one of its off cubes is. Listing both gives clauses that propagate well, with no inner variables.
type node struct {
	on, off []cube
	atom    *atom
	name    string
}

// maxNodes bounds the memory of one circuit.
const maxNodes = 2_000_000

// A Circuit is for one goroutine.
type Circuit struct {
	nodes []node
	gates map[string]Lit
	cases map[Lit][]Lit
	key   []byte
	err   error
	// building ends when the circuit is no longer wanted.
	building context.Context
	// room is the most nodes that it may have.
	room int

	linear
	unaries
	integers
}

// New returns an empty circuit.
func New() *Circuit {
	c := &Circuit{
		nodes:    []node{{on: []cube{{}}}}, // node 0 is True: its one cube asks for nothing
		gates:    map[string]Lit{},
		cases:    map[Lit][]Lit{},
		building: context.Background(),
		room:     maxNodes,
	}
	c.initLinear()
	c.initUnaries()
	c.initIntegers()
	return c
}

// StopWith ends the building of the circuit soon after ctx ends. Err then returns ctx's error.
func (c *Circuit) StopWith(ctx context.Context) { c.building = ctx }

// Reserve leaves the circuit only one of so many equal shares of its size limit.
func (c *Circuit) Reserve(shares int) { c.room = maxNodes / shares }

// Err reports that the circuit grew too large or was stopped. Signals mean nothing from then on.
func (c *Circuit) Err() error { return c.err }

func (c *Circuit) add(n node) Lit {
	const nodesBetweenLooks = 1024
	if c.err == nil && len(c.nodes)%nodesBetweenLooks == 0 {
		c.err = c.building.Err()
	}
	if len(c.nodes) >= c.room {
		c.overflow()
	}
	if c.err != nil {
		return False
	}
	c.nodes = append(c.nodes, n)
	return Lit(len(c.nodes)-1) << 1
}

func (c *Circuit) overflow() {
	if c.err == nil {
		const reason = "a SAT query grew past the size limit; lower the bounds, or try --engine enum"
		c.err = &model.Incomplete{Reason: reason}
	}
}

// Input returns a new free signal.
func (c *Circuit) Input(name string) Lit { return c.add(node{name: name}) }

// simplify sorts a cube in place and drops what is redundant. It reports false if the cube is.
func simplify(lits cube) (cube, bool) {
	slices.Sort(lits)
	kept := lits[:0]
	for _, l := range lits {
		switch last := len(kept) - 1; {
		case l == False || last >= 0 && kept[last] == l.Not():
			return nil, false
		case l != True && (last < 0 || kept[last] != l):
			kept = append(kept, l)
		}
	}
	return kept, true
}

// And returns the conjunction.
func (c *Circuit) And(lits ...Lit) Lit {
	var buffer [8]Lit
	kept, possible := simplify(append(buffer[:0], lits...))
	switch {
	case !possible:
		return False
	case len(kept) == 0:
		return True
	case len(kept) == 1:
		return kept[0]
	}
	c.key = appendCube(c.key[:0], kept)
	if known, ok := c.gates[string(c.key)]; ok {
		return known
	}
	on := slices.Clone(kept)
	negated := make([]Lit, len(kept))
	off := make([]cube, len(kept))
	for i, l := range kept {
		negated[i] = l.Not()
		off[i] = negated[i : i+1]
	}
	gate := c.add(node{on: []cube{on}, off: off})
	c.gates[string(c.key)] = gate
	return gate
}

// Or returns the disjunction.
func (c *Circuit) Or(lits ...Lit) Lit {
	var buffer [8]Lit
	negated := buffer[:0]
	for _, l := range lits {
		negated = append(negated, l.Not())
	}
	return c.And(negated...).Not()
}

// If returns yes where cond holds, and no elsewhere.
func (c *Circuit) If(cond, yes, no Lit) Lit {
	switch {
	case cond == True || yes == no:
		return yes
	case cond == False:
		return no
	case cond.negated():
		return c.If(cond.Not(), no, yes)
	case yes == True || yes == cond:
		return c.Or(cond, no)
	case yes == False || yes == cond.Not():
		return c.And(cond.Not(), no)
	case no == True || no == cond.Not():
		return c.Or(cond.Not(), yes)
	case no == False || no == cond:
		return c.And(cond, yes)
	case yes.negated():
		return c.If(cond, yes.Not(), no.Not()).Not()
	}
	return c.gate(
		[]cube{{cond, yes}, {cond.Not(), no}, {yes, no}},
		[]cube{{cond, yes.Not()}, {cond.Not(), no.Not()}, {yes.Not(), no.Not()}})
}

// Xor reports whether a and b differ.
func (c *Circuit) Xor(a, b Lit) Lit { return c.If(min(a, b), max(a, b).Not(), max(a, b)) }

// gate takes over the cubes. In every real assignment, some cube of exactly one list must hold.
func (c *Circuit) gate(on, off []cube) Lit {
	on = simplifyAll(on)
	off = simplifyAll(off)
	isEmpty := func(lits cube) bool { return len(lits) == 0 }
	switch {
	case len(on) == 0 || slices.ContainsFunc(off, isEmpty):
		return False
	case len(off) == 0 || slices.ContainsFunc(on, isEmpty):
		return True
	case len(on) == 1:
		return c.And(on[0]...)
	case len(off) == 1:
		return c.And(off[0]...).Not()
	}
	c.key = c.key[:0]
	for _, lits := range on {
		c.key = appendCube(c.key, lits)
	}
	known, ok := c.gates[string(c.key)]
	if !ok {
		known = c.add(node{on: on, off: off})
		c.gates[string(c.key)] = known
	}
	return known
}

func simplifyAll(cubes []cube) []cube {
	kept := cubes[:0]
	for _, lits := range cubes {
		lits, possible := simplify(lits)
		repeated := len(kept) > 0 && slices.Equal(kept[len(kept)-1], lits)
		if possible && !repeated {
			kept = append(kept, lits)
		}
	}
	return kept
}

func appendCube(key []byte, lits cube) []byte {
	for _, l := range lits {
		key = binary.AppendUvarint(key, uint64(l))
	}
	return append(key, 0)
}

func appendNumbers(key []byte, numbers ...int) []byte {
	for _, n := range numbers {
		key = binary.AppendVarint(key, int64(n))
	}
	return key
}
