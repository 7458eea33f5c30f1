package circuit

import (
	"cmp"
	"context"
	"slices"
)

// This file teaches the solver what difference atoms mean. Ordering and triangle clauses go in
// first. They miss longer cycles, so each solution is checked by longest paths, and a spurious one
// is ruled out by a clause for its cycle. Every clause is true of the integers, so "unsatisfiable"
// holds for values of any size.
//
// For example, the solver may claim p - q ≤ -1, q - r ≤ 0 and r - p ≤ 0. Round that cycle the
// differences add up to 0 and the limits to -1, so a clause says that not all three hold.

// A bound is a signal that says: from - to ≤ limit, for the ordered pair that it is listed under.
type bound struct {
	limit int
	holds Lit
}

type theory struct {
	// bounds is sorted by limit, and has both directions of each pair in pairs.
	bounds map[[2]int][]bound
	pairs  [][2]int
	fresh  map[[2]int]bool
	stated map[[3]Lit]bool
}

func newTheory() theory {
	return theory{bounds: map[[2]int][]bound{}, fresh: map[[2]int]bool{}, stated: map[[3]Lit]bool{}}
}

func compareLimit(b bound, limit int) int { return cmp.Compare(b.limit, limit) }

// note takes in the signal l for a difference that is at most limit.
func (t *theory) note(difference []term, limit int, l Lit) {
	plus := difference[0].variable
	minus := 0
	if len(difference) == 2 {
		minus = difference[1].variable
	}
	forward := [2]int{plus, minus}
	backward := [2]int{minus, plus}
	if t.bounds[forward] == nil {
		t.pairs = append(t.pairs, forward, backward)
	}
	t.insert(forward, bound{limit: limit, holds: l})
	t.insert(backward, bound{limit: -limit - 1, holds: l.Not()})
}

func (t *theory) insert(pair [2]int, b bound) {
	i, _ := slices.BinarySearchFunc(t.bounds[pair], b.limit, compareLimit)
	t.bounds[pair] = slices.Insert(t.bounds[pair], i, b)
	t.fresh[pair] = true
}

// boundsOn also lists what the variables' own ranges say: one limit that always holds, and one
// that never does.
func (q *Query) boundsOn(from, to int) []bound {
	bounds := q.theory.bounds[[2]int{from, to}]
	low, high := q.interval([]term{{variable: from, factor: 1}, {variable: to, factor: -1}})
	if low > -Unbounded {
		bounds = slices.Concat([]bound{{limit: low - 1, holds: False}}, bounds)
	}
	if high < Unbounded {
		bounds = append(slices.Clip(bounds), bound{limit: high, holds: True})
	}
	return bounds
}

// forbid adds a clause against three signals holding together, once.
func (q *Query) forbid(a, b, c Lit) {
	key := [3]Lit{a, b, c}
	kept, possible := simplify(key[:])
	if !possible {
		return
	}
	clear(key[len(kept):])
	if !q.theory.stated[key] {
		q.theory.stated[key] = true
		q.imply(kept, False)
	}
}

func (q *Query) addTheoryClauses(ctx context.Context) error {
	t := &q.theory
	for _, pair := range t.pairs {
		if err := ctx.Err(); err != nil {
			return err
		}
		u, v := pair[0], pair[1]
		if u > v {
			continue
		}
		// A tighter bound implies the next looser one.
		bounds := t.bounds[pair]
		for i := 1; i < len(bounds) && t.fresh[pair]; i++ {
			q.forbid(bounds[i-1].holds, bounds[i].holds.Not(), True)
		}
		// Each triangle is stated once: from its two lowest corners, but with variable 0 as the third.
		for w := range q.variables {
			linked := func(x int) bool { return w == 0 || t.bounds[[2]int{x, w}] != nil }
			isFresh := t.fresh[pair] || t.fresh[[2]int{u, w}] || t.fresh[[2]int{v, w}]
			if u > 0 && (w > v || w == 0) && linked(u) && linked(v) && isFresh {
				q.triangle(u, v, w)
				q.triangle(v, u, w)
			}
		}
	}
	clear(t.fresh)
	return nil
}

// triangle states that u - v ≤ a and v - w ≤ b give u - w ≤ a + b.
func (q *Query) triangle(u, v, w int) {
	seconds := q.boundsOn(v, w)
	results := q.boundsOn(u, w)
	for _, first := range q.boundsOn(u, v) {
		// Of the premises that give one conclusion, the weakest says it all.
		previous := len(results)
		for _, second := range slices.Backward(seconds) {
			if i, _ := slices.BinarySearchFunc(results, first.limit+second.limit, compareLimit); i < previous {
				q.forbid(first.holds, second.holds, results[i].holds.Not())
				previous = i
			}
		}
	}
}

// An edge says that value[to] ≥ value[from] - limit.
type edge struct {
	from, to int
	bound
}

// refineDifferences returns the least values that fit the solver's atoms. If there are none, it adds
// clauses against the contradictions and returns nil.
func (q *Query) refineDifferences() []int {
	var edges []edge
	for i, v := range q.variables {
		if i > 0 && v.low > -Unbounded {
			edges = append(edges, edge{from: 0, to: i, bound: bound{limit: -v.low, holds: True}})
		}
		if i > 0 && v.high < Unbounded {
			edges = append(edges, edge{from: i, to: 0, bound: bound{limit: v.high, holds: True}})
		}
	}
	for _, pair := range q.theory.pairs {
		bounds := q.theory.bounds[pair]
		if i := slices.IndexFunc(bounds, func(b bound) bool { return q.solver.Value(q.emitted(b.holds)) }); i >= 0 {
			edges = append(edges, edge{from: pair[0], to: pair[1], bound: bounds[i]})
		}
	}
	values, cycle := longestPaths(len(q.variables), edges)
	// One round of the solver costs more than looking for further cycles.
	for cycle != nil {
		var premises cube
		for _, e := range cycle {
			premises = append(premises, e.holds)
		}
		q.imply(premises, False)
		edges = slices.DeleteFunc(edges, func(e edge) bool { return e.holds != True && slices.Contains(cycle, e) })
		_, cycle = longestPaths(len(q.variables), edges)
	}
	return values
}

// longestPaths is Bellman-Ford. It returns values relative to variable 0, or a cycle that has none.
func longestPaths(variables int, edges []edge) (values []int, cycle []edge) {
	values = make([]int, variables)
	via := make([]edge, variables)
	raised := 0
	for range variables + 1 {
		raised = -1
		for _, e := range edges {
			if least := values[e.from] - e.limit; least > values[e.to] {
				values[e.to] = least
				via[e.to] = e
				raised = e.to
			}
		}
		if raised < 0 {
			zero := values[0]
			for i := range values {
				values[i] -= zero
			}
			return values, nil
		}
	}
	// The value raised last may only hang off the cycle, but so many steps back lead into it.
	for range variables {
		raised = via[raised].from
	}
	for at := raised; len(cycle) == 0 || at != raised; at = via[at].from {
		cycle = append(cycle, via[at])
	}
	return nil, cycle
}
