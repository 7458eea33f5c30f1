package circuit

import "slices"

// A reading turns one solution into inequalities over natural numbers, the simplex method's columns.
//
// It takes only the atoms that the goal rests on. If the goal is "a or b" and the solver made a true,
// then whatever it guessed below b does not matter, and need not be possible.
type reading struct {
	*Query
	justified []bool // by node
	meanings  map[int]affine
	columns   int
	// inequalities come from atoms and ranges, and definitions from the defined variables in those.
	inequalities, definitions []inequality
}

// An affine is what a sum comes to in the columns, wherever its reasons hold.
type affine = inequality

func (q *Query) newReading() *reading {
	return &reading{Query: q, justified: make([]bool, len(q.solverVars)), meanings: map[int]affine{}}
}

func (r *reading) holds(l Lit) bool { return r.solver.Value(r.emitted(l)) }

// justify adds inequalities under which a signal has the value that the solver gave it.
func (r *reading) justify(l Lit) {
	id := l.node()
	if r.justified[id] {
		return
	}
	r.justified[id] = true
	n := &r.nodes[id]
	signal := Lit(id << 1)
	isTrue := r.holds(signal)
	switch {
	case n.atom != nil && isTrue:
		r.require(r.combination(n.atom.limit, -1, n.atom.sum, signal))
	case n.atom != nil:
		r.require(r.combination(-n.atom.limit-1, 1, n.atom.sum, signal.Not()))
	case isTrue:
		r.justifyGate(n, n.on)
	default:
		r.justifyGate(n, n.off)
	}
}

// justifyGate follows the true cube with the fewest new signals. If none is true, the gate's inputs
// have values that no integers give them, and following them all brings that to light.
func (r *reading) justifyGate(n *node, cubes []cube) {
	var best cube
	fewest := -1
	for _, lits := range cubes {
		fresh, isTrue := r.weigh(lits)
		if isTrue && (fewest < 0 || fresh < fewest) {
			best = lits
			fewest = fresh
		}
	}
	if fewest < 0 {
		best = slices.Concat(slices.Concat(n.on, n.off)...)
	}
	for _, l := range best {
		r.justify(l)
	}
}

func (r *reading) weigh(lits cube) (fresh int, isTrue bool) {
	for _, l := range lits {
		if !r.holds(l) {
			return 0, false
		}
		if !r.justified[l.node()] {
			fresh++
		}
	}
	return fresh, true
}

func (r *reading) require(in inequality) { r.inequalities = append(r.inequalities, in.rounded()) }

// combination returns constant + factor*sum, with some further reasons.
func (r *reading) combination(constant, factor int, sum sumID, reasons ...Lit) affine {
	total := affine{constant: constant, reasons: reasons}
	for _, t := range r.sums[sum] {
		total = r.plus(total, factor*t.factor, r.meaning(t.variable))
	}
	return total
}

// plus returns x + factor*y. It takes over x.
func (r *reading) plus(x affine, factor int, y affine) affine {
	x.constant += r.product(factor, y.constant)
	x.reasons = append(x.reasons, y.reasons...)
	x.terms = r.addTerms(x.terms, factor, y.terms)
	return x
}

// meaning returns what a variable is in the columns, and the first time adds what bounds it.
func (r *reading) meaning(index int) affine {
	if known, ok := r.meanings[index]; ok {
		return known
	}
	v := r.variables[index]
	own := r.newColumns(v)
	r.meanings[index] = own
	if v.isDefined() {
		// 0 ≤ dividend - divisor*quotient ≤ divisor - 1
		remainder := r.plus(r.chosen(v.dividend), -v.divisor, own)
		rest := r.plus(affine{constant: v.divisor - 1}, -1, remainder)
		r.definitions = append(r.definitions, rest.rounded(), remainder.rounded())
		r.justifyAll(remainder.reasons)
	}
	return own
}

func (r *reading) justifyAll(signals []Lit) {
	for _, l := range signals {
		r.justify(l)
	}
}

// newColumns writes a variable as its lower bound plus a natural number. Without a lower bound, it
// is the difference of two.
func (r *reading) newColumns(v variable) affine {
	var own affine
	if v.low > -Unbounded {
		own.constant = v.low
	} else {
		own.terms = append(own.terms, term{variable: r.columns, factor: -1})
		r.columns++
	}
	own.terms = append(own.terms, term{variable: r.columns, factor: 1})
	r.columns++
	if v.high < Unbounded {
		r.require(r.plus(affine{constant: v.high}, -1, own))
	}
	return own
}

// chosen returns the sum and offset that the solver picked for x.
func (r *reading) chosen(x Int) affine {
	options := r.ints[x]
	o := options[slices.IndexFunc(options, func(o option) bool { return r.holds(o.when) })]
	step := len(o.offset.values) - 1
	for !r.holds(o.offset.atLeast[step]) {
		step--
	}
	value := o.offset.values[step]
	return r.combination(value+o.shift, 1, o.sum, o.when, o.offset.from(value), o.offset.from(value+1).Not())
}

// values reads the unknowns off the simplex method's corner. Those that do not matter are as near to
// 0 as they can be.
func (r *reading) values(s *simplex) []int {
	values := make([]int, len(r.variables))
	for index, v := range r.variables {
		own, matters := r.meanings[index]
		if !matters {
			own.constant = min(v.high, max(v.low, 0))
		}
		values[index] = own.constant
		for _, t := range own.terms {
			values[index] += t.factor * s.value(t.variable)
		}
		values[index] = min(v.high, max(v.low, values[index]))
	}
	return values
}
