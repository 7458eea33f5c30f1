package circuit

import "slices"

// This file teaches the solver what the other atoms mean: sums such as pos + len - q, and defined
// variables. A query that has none never comes here.
//
// The solver takes the atoms for free signals. After each solution, the atoms on which the goal
// rests go to the simplex method. It either finds integers that fit them, or names a few that no
// integers fit, and a clause against those few goes to the solver for the next round. Every such
// clause is true of the integers, so "unsatisfiable" holds for values of any size.

// conflictsPerRound bounds the clauses drawn from one solution. A round of the solver costs far more
// than looking for one more conflict.
const conflictsPerRound = 16

type arithmetic struct {
	// needed: some emitted atom is beyond the theory of differences.
	needed bool
	// bounds lists the emitted atoms on each sum that is not a difference, sorted by limit.
	bounds map[sumID][]bound
	// defined marks the variables whose definitions the solver has.
	defined map[int]bool
}

func newArithmetic() arithmetic {
	return arithmetic{bounds: map[sumID][]bound{}, defined: map[int]bool{}}
}

// noteAtom hands an atom that was just emitted to its theory.
func (q *Query) noteAtom(a atom, l Lit) {
	terms := q.sums[a.sum]
	q.emitDefinitions(terms)
	if isDifference(terms) {
		q.theory.note(terms, a.limit, l)
		return
	}
	q.arithmetic.needed = true
	bounds := q.arithmetic.bounds[a.sum]
	at, _ := slices.BinarySearchFunc(bounds, a.limit, compareLimit)
	if at > 0 {
		q.imply(cube{bounds[at-1].holds}, l)
	}
	if at < len(bounds) {
		q.imply(cube{l}, bounds[at].holds)
	}
	q.arithmetic.bounds[a.sum] = slices.Insert(bounds, at, bound{limit: a.limit, holds: l})
}

func (q *Query) emitDefinitions(terms []term) {
	for _, t := range terms {
		if v := q.variables[t.variable]; v.isDefined() && !q.arithmetic.defined[t.variable] {
			q.arithmetic.defined[t.variable] = true
			q.emitDefinition(v.dividend)
		}
	}
}

// emitDefinition makes each solution say which sum and which offset x has.
func (q *Query) emitDefinition(x Int) {
	q.arithmetic.needed = true
	var none cube
	for _, o := range q.ints[x] {
		q.emit(o.when)
		none = append(none, o.when.Not())
		for _, l := range o.offset.atLeast {
			q.emit(l)
		}
		q.emitDefinitions(q.sums[o.sum])
	}
	q.imply(none, False)
}

// refineSums is refine for a query that needs this theory. Where the simplex method gives up, it
// returns values that need not fit, and the model is then not real.
func (q *Query) refineSums(goals []Lit) []int {
	r := q.newReading()
	for _, l := range slices.Concat(q.required, goals) {
		r.justify(l)
	}
	// The method takes the first violated inequality, so with this order a conflict rests on as few
	// definitions as it can, and the youngest. Its clause then rules out more solutions.
	slices.Reverse(r.definitions)
	system := slices.Concat(r.inequalities, r.definitions)
	for found := range conflictsPerRound {
		s := newSimplex(r.columns)
		answer := s.solve(system)
		switch {
		case answer != infeasible && found > 0:
			return nil
		case answer != infeasible:
			return r.values(s)
		}
		var premises cube
		for _, in := range s.conflict {
			premises = append(premises, in.reasons...)
		}
		premises, _ = simplify(premises) // they all hold in the solution
		q.imply(premises, False)
		if len(premises) == 0 {
			break
		}
		// The youngest signal is the one that the fewest other conflicts share.
		youngest := premises[len(premises)-1]
		system = slices.DeleteFunc(system, func(in inequality) bool { return slices.Contains(in.reasons, youngest) })
	}
	return nil
}
