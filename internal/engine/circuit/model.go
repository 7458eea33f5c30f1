package circuit

import "slices"

// A Model gives values to a circuit's inputs and unknowns. Every other value is worked out from
// those, not taken from the solver, so it is right whatever the solver and the clauses did.
type Model struct {
	circuit *Circuit
	values  []int
	claimed []bool // by node
	known   map[int]bool
	defined map[int]int // by variable

	// Real reports that the goals and requirements do hold. They may not if the simplex method
	// gave up on a solution, which then stands as neither confirmed nor refuted.
	Real bool
}

func (q *Query) newModel(values []int) *Model {
	m := &Model{
		circuit: q.Circuit,
		values:  values,
		claimed: make([]bool, len(q.solverVars)),
		known:   map[int]bool{},
		defined: map[int]int{},
	}
	for id, v := range q.solverVars {
		m.claimed[id] = v != 0 && q.solver.Value(v)
	}
	return m
}

// check sets Real.
func (m *Model) check(required, goals []Lit) { m.Real = m.all(required) && m.all(goals) }

func (m *Model) all(lits []Lit) bool {
	return !slices.ContainsFunc(lits, func(l Lit) bool { return !m.Bool(l) })
}

// Claims is Bool for a signal that was part of a goal. If the model is not real it gives the
// solver's own value, so that the goals hold among the claims in any case.
func (m *Model) Claims(l Lit) bool {
	if m.Real {
		return m.Bool(l)
	}
	return m.claimed[l.node()] != l.negated()
}

// Bool returns a signal's value.
func (m *Model) Bool(l Lit) bool {
	id := l.node()
	value, known := m.known[id]
	if !known {
		switch n := m.circuit.nodes[id]; {
		case n.atom != nil:
			value = m.sum(n.atom.sum) <= n.atom.limit
		case n.on == nil:
			value = id < len(m.claimed) && m.claimed[id]
		default:
			value = slices.ContainsFunc(n.on, m.all)
		}
		m.known[id] = value
	}
	return value != l.negated()
}

func (m *Model) sum(id sumID) (total int) {
	for _, t := range m.circuit.sums[id] {
		total += t.factor * m.variable(t.variable)
	}
	return total
}

func (m *Model) variable(index int) int {
	v := m.circuit.variables[index]
	if !v.isDefined() {
		return m.values[index]
	}
	value, known := m.defined[index]
	if !known {
		value = floorDiv(m.Int(v.dividend), v.divisor)
		m.defined[index] = value
	}
	return value
}

// Int returns an integer's value. Its unknowns must be older than the model.
func (m *Model) Int(x Int) int {
	options := m.circuit.ints[x]
	o := options[max(0, slices.IndexFunc(options, func(o option) bool { return m.Bool(o.when) }))]
	i := len(o.offset.values) - 1
	for !m.Bool(o.offset.atLeast[i]) {
		i--
	}
	return m.sum(o.sum) + o.offset.values[i] + o.shift
}
