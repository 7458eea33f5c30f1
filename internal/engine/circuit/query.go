package circuit

import (
	"context"
	"fmt"
	"slices"

	"otcheck/solver"
)

// A Query asks one solver about one circuit, which may still grow. Only the signals that are asked
// about become clauses.
type Query struct {
	*Circuit
	open   func(*Query) solver.Solver
	solver solver.Solver
	// solverVars gives each node's variable, or 0.
	solverVars []solver.Lit
	used       solver.Lit
	required   []Lit
	sent       int // how many of required the solver has
	clause     []solver.Lit
	theory     theory
	arithmetic arithmetic
	possible   map[Lit]bool

	// isCase: the query is one of many Cases, nearly all of which are unsatisfiable.
	isCase bool

	// Calls counts the solver's runs.
	Calls uint64
}

// NewQuery returns a query on a new circuit. open is called with the query, for its Legend.
func NewQuery(open func(*Query) solver.Solver) *Query { return newQuery(New(), open) }

func newQuery(c *Circuit, open func(*Query) solver.Solver) *Query {
	q := &Query{Circuit: c, open: open, theory: newTheory(), arithmetic: newArithmetic(), possible: map[Lit]bool{}}
	q.solver = open(q)
	return q
}

// Require restricts every later Solve to assignments in which l holds.
func (q *Query) Require(l Lit) {
	if l != True {
		q.required = append(q.required, l)
	}
}

func (q *Query) emit(l Lit) solver.Lit {
	id := l.node()
	if q.solverVars[id] == 0 {
		n := &q.nodes[id]
		for _, lits := range slices.Concat(n.on, n.off) {
			for _, input := range lits {
				q.emit(input)
			}
		}
		q.used++
		q.solverVars[id] = q.used
		for _, lits := range n.on {
			q.imply(lits, Lit(id<<1))
		}
		for _, lits := range n.off {
			q.imply(lits, Lit(id<<1).Not())
		}
		if n.atom != nil {
			q.noteAtom(*n.atom, Lit(id<<1))
		}
	}
	return q.emitted(l)
}

func (q *Query) emitted(l Lit) solver.Lit {
	if l.negated() {
		return -q.solverVars[l.node()]
	}
	return q.solverVars[l.node()]
}

// imply adds a clause over emitted signals.
func (q *Query) imply(premises cube, conclusion Lit) {
	q.clause = append(q.clause[:0], q.emitted(conclusion))
	for _, l := range premises {
		q.clause = append(q.clause, -q.emitted(l))
	}
	q.solver.Add(q.clause...)
}

// Solve returns an assignment in which the goals hold, or nil if there is none.
func (q *Query) Solve(ctx context.Context, goals ...Lit) (*Model, error) {
	if err := q.Err(); err != nil || slices.Contains(goals, False) {
		return nil, err
	}
	if at := slices.IndexFunc(goals, q.hasCases); at >= 0 {
		return q.solveCases(ctx, goals, at)
	}
	return q.solve(ctx, goals)
}

func (q *Query) solve(ctx context.Context, goals []Lit) (*Model, error) {
	q.grow()
	q.emit(True)
	for _, l := range q.required[q.sent:] {
		q.solver.Add(q.emit(l))
	}
	q.sent = len(q.required)
	assumptions := make([]solver.Lit, len(goals))
	for i, goal := range goals {
		assumptions[i] = q.emit(goal)
	}
	if err := q.addTheoryClauses(ctx); err != nil {
		return nil, err
	}
	for round := 0; ; round++ {
		q.Calls++
		q.solver.Assume(assumptions...)
		satisfiable, err := q.solver.Solve(ctx)
		if err != nil || !satisfiable {
			return nil, err
		}
		values := q.refine(goals)
		if err := q.Err(); err != nil {
			return nil, err
		} else if values != nil {
			m := q.newModel(values)
			m.check(q.required, goals)
			return m, nil
		}
		if m := q.guess(round, goals); m != nil {
			return m, nil
		}
	}
}

// refine returns values for the unknowns that fit the solver's solution. If there are none, it adds
// clauses against that solution and returns nil.
func (q *Query) refine(goals []Lit) []int {
	if q.arithmetic.needed {
		return q.refineSums(goals)
	}
	return q.refineDifferences()
}

// Possible reports whether l may hold. It is for use while a circuit is being built, so it keeps an
// error for Err, and answers false from then on.
func (q *Query) Possible(l Lit) bool {
	possible, known := q.possible[l]
	if !known && q.err == nil {
		var m *Model
		m, q.err = q.solveApart(q.building, []Lit{l})
		possible = m != nil
		q.possible[l] = possible
	}
	return possible
}

// SolveAny returns an assignment in which one of the signals holds, or nil. It claims a value for each.
func (q *Query) SolveAny(ctx context.Context, signals []Lit) (*Model, error) {
	some := q.Or(signals...)
	if some == False || q.Err() != nil {
		return nil, q.Err()
	}
	q.grow()
	for _, l := range signals {
		q.emit(l)
	}
	return q.solve(ctx, []Lit{some})
}

func (q *Query) grow() {
	q.solverVars = append(q.solverVars, make([]solver.Lit, len(q.nodes)-len(q.solverVars))...)
}

// Legend says what the solver's variables stand for, one a line. Those not listed are gates.
func (q *Query) Legend() []string {
	var lines []string
	for id, v := range q.solverVars {
		if n := q.nodes[id]; v != 0 && n.atom != nil {
			lines = append(lines, fmt.Sprintf("var %d: %s <= %d", v, q.describe(n.atom.sum), n.atom.limit))
		} else if v != 0 && n.name != "" {
			lines = append(lines, fmt.Sprintf("var %d: %s", v, n.name))
		}
	}
	return lines
}
