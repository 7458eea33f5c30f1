package circuit

import "slices"

// A Model gives values to a circuit's inputs and unknowns. Every other value is worked out from
// those, not taken from the solver, so it is right whatever the solver and the clauses did.
type Model struct {
	circuit *Circuit
	values  []int
	claimed []bool // by node
	known   map[int]bool

	// Real reports that the goals and requirements do hold. They may not if the circuit has
	// unbounded arithmetic that is not a difference, about which the solver guesses freely.
	Real bool
}

func (q *Query) newModel(values []int, goals []Lit) *Model {
	m := &Model{circuit: q.Circuit, values: values, claimed: make([]bool, len(q.solverVars)), known: map[int]bool{}}
	for id, v := range q.solverVars {
		m.claimed[id] = v != 0 && q.solver.Value(v)
	}
	m.Real = !slices.ContainsFunc(slices.Concat(goals, q.required), func(l Lit) bool { return !m.Bool(l) })
	return m
}

// Claims returns the solver's own value for a signal that was part of a goal.
func (m *Model) Claims(l Lit) bool { return m.claimed[l.node()] != l.negated() }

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
			value = slices.ContainsFunc(n.on, func(lits cube) bool {
				return !slices.ContainsFunc(lits, func(l Lit) bool { return !m.Bool(l) })
			})
		}
		m.known[id] = value
	}
	return value != l.negated()
}

func (m *Model) sum(id sumID) (total int) {
	for _, t := range m.circuit.sums[id] {
		total += t.factor * m.values[t.variable]
	}
	return total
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
