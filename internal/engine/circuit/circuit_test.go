package circuit

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"otcheck/solver"
)

func newTestQuery() *Query { return NewQuery(func(*Query) solver.Solver { return solver.Embedded() }) }

// The random formulas have three unknowns, each with so many values from lowest up, and one input.
const (
	unknowns = 3
	lowest   = -3
	span     = 8
)

type point struct {
	numbers [unknowns]int
	input   bool
}

// A number or a truth is a signal together with its plain reading.
type number struct {
	signal Int
	at     func(point) int
}

type truth struct {
	signal Lit
	at     func(point) bool
}

type generator struct {
	*rand.Rand
	q        *Query
	unknowns [unknowns]Int
	input    Lit
	// differences keeps the formulas within the theory of differences.
	differences bool
}

// plainFloorDiv counts its way to the quotient, so that it shares nothing with floorDiv.
func plainFloorDiv(n, divisor int) int {
	if divisor < 0 {
		return plainFloorDiv(-n, -divisor)
	}
	quotient := n/divisor + 1
	for quotient*divisor > n {
		quotient--
	}
	return quotient
}

func (g *generator) number(depth int) number {
	q := g.q
	if depth == 0 {
		i := g.IntN(unknowns + 1)
		if i == unknowns {
			n := g.IntN(9) - 4
			return number{q.Const(n), func(point) int { return n }}
		}
		return number{g.unknowns[i], func(p point) int { return p.numbers[i] }}
	}
	x, y := g.number(depth-1), g.number(g.IntN(depth))
	k := []int{-3, -2, -1, 1, 2, 3}[g.IntN(6)]
	kinds := 8
	if g.differences {
		kinds = 3
	}
	switch g.IntN(kinds) {
	case 0:
		return number{q.Compact(q.Plus(x.signal, k)), func(p point) int { return x.at(p) + k }}
	case 1, 2:
		cond := g.truth(depth - 1)
		return number{q.Choose(cond.signal, x.signal, y.signal), func(p point) int {
			if cond.at(p) {
				return x.at(p)
			}
			return y.at(p)
		}}
	case 3:
		return number{q.Div(x.signal, k), func(p point) int { return plainFloorDiv(x.at(p), k) }}
	case 4:
		return number{q.Mod(x.signal, k), func(p point) int { return x.at(p) - k*plainFloorDiv(x.at(p), k) }}
	case 5:
		return number{q.define(x.signal, 1), x.at}
	}
	return number{q.Add(x.signal, k, y.signal), func(p point) int { return x.at(p) + k*y.at(p) }}
}

func (g *generator) truth(depth int) truth {
	q := g.q
	kind := g.IntN(7)
	if kind == 0 {
		return truth{g.input, func(p point) bool { return p.input }}
	}
	if kind < 4 || depth == 0 {
		x, y := g.number(depth), g.number(g.IntN(depth+1))
		if kind == 1 {
			return truth{q.Equal(x.signal, y.signal), func(p point) bool { return x.at(p) == y.at(p) }}
		}
		return truth{q.Less(x.signal, y.signal), func(p point) bool { return x.at(p) < y.at(p) }}
	}
	a, b := g.truth(depth-1), g.truth(depth-1)
	switch kind {
	case 4:
		return truth{q.And(a.signal, b.signal.Not()), func(p point) bool { return a.at(p) && !b.at(p) }}
	case 5:
		return truth{q.Cases(a.signal, b.signal), func(p point) bool { return a.at(p) || b.at(p) }}
	}
	return truth{q.Xor(a.signal, b.signal), func(p point) bool { return a.at(p) != b.at(p) }}
}

func somePoint(test func(point) bool) bool {
	for code := range 2 * span * span * span {
		p := point{input: code%2 == 1}
		code /= 2
		for i := range unknowns {
			p.numbers[i] = lowest + code%span
			code /= span
		}
		if test(p) {
			return true
		}
	}
	return false
}

// newGenerator bounds the unknowns by their declarations, which lets atoms fold away, or else by
// requirements, which leaves all the work to the theories.
func newGenerator(seed uint64, declared, differences bool) *generator {
	q := newTestQuery()
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 1)), q: q, input: q.Input("input"), differences: differences}
	for i := range g.unknowns {
		if declared {
			g.unknowns[i] = q.Unknown("x", lowest, lowest+span-1)
			continue
		}
		g.unknowns[i] = q.Unknown("x", -Unbounded, Unbounded)
		q.Require(q.LessEq(q.Const(lowest), g.unknowns[i]))
		q.Require(q.Less(g.unknowns[i], q.Const(lowest+span)))
	}
	return g
}

func TestQueriesAgreeWithBruteForce(t *testing.T) {
	const seeds = 600
	answers := map[string]int{}
	for seed := range uint64(seeds) {
		g := newGenerator(seed, seed%2 == 0, seed%3 == 0)
		// One query is asked again and again, while its circuit grows.
		for range 3 {
			a, b, c, shown := g.truth(3), g.truth(3), g.truth(2), g.number(2)
			goal := func(p point) bool { return a.at(p) && b.at(p) && c.at(p) }
			m, err := g.q.Solve(t.Context(), a.signal, b.signal, c.signal)
			switch {
			case err != nil:
				t.Fatalf("seed %d: %v", seed, err)
			case m == nil && somePoint(goal):
				t.Fatalf("seed %d: a satisfiable goal was called unsatisfiable", seed)
			case m == nil:
				answers["unsatisfiable"]++
			case !m.Real:
				answers["undecided"]++
			default:
				answers["satisfiable"]++
				p := point{input: m.Bool(g.input)}
				for i, x := range g.unknowns {
					p.numbers[i] = m.Int(x)
				}
				low, high := g.q.Range(shown.signal)
				if value := m.Int(shown.signal); !goal(p) || value != shown.at(p) || value < low || value > high {
					t.Fatalf("seed %d: the model %v is wrong", seed, p)
				}
			}
		}
	}
	if answers["satisfiable"] < seeds/2 || answers["unsatisfiable"] < seeds/2 || answers["undecided"] > seeds/100 {
		t.Errorf("the answers are %v", answers)
	}
}

func TestUnboundedArithmetic(t *testing.T) {
	q := newTestQuery()
	x, y, z := q.Unknown("x", 0, Unbounded), q.Unknown("y", 0, Unbounded), q.Unknown("z", -Unbounded, Unbounded)
	is := func(x Int, n int) Lit { return q.Equal(x, q.Const(n)) }
	for name, test := range map[string]struct {
		goal     Lit
		possible bool
	}{
		"a sum below its part":     {q.Less(q.Add(x, 1, y), x), false},
		"even and odd":             {q.And(is(q.Mod(z, 2), 0), is(q.Mod(q.Plus(z, 1), 2), 0)), false},
		"odd, a multiple of six":   {q.And(is(q.Mod(z, 2), 1), is(q.Mod(z, 6), 0)), false},
		"halves that do not add":   {q.Less(q.Div(q.Add(x, 1, y), 2), q.Add(q.Div(x, 2), 1, q.Div(y, 2))), false},
		"seven from threes, fives": {is(q.Add(q.Times(x, 3), 5, y), 7), false},
		"a far solution":           {q.And(is(q.Add(x, 1, y), 1_000_001), is(q.Add(x, -1, y), 7)), true},
		"a negative quotient":      {q.And(is(q.Div(z, 2), -4), is(q.Mod(z, -2), -1)), true},
	} {
		m, err := q.Solve(t.Context(), test.goal)
		if err != nil || (m != nil) != test.possible || m != nil && !m.Real {
			t.Errorf("%s: got %v, %v", name, m, err)
		}
	}
}

func TestSimplexGivesUpRatherThanOverflow(t *testing.T) {
	const large = 1 << 40
	var chain []inequality
	for i := range 3 {
		// x[i+1] ≥ large * x[i], and x[0] ≥ 1
		chain = append(chain, inequality{terms: []term{{i, -large}, {i + 1, 1}}})
	}
	chain = append(chain, inequality{terms: []term{{0, 1}}, constant: -1})
	if answer := newSimplex(4).solve(chain); answer != undecided {
		t.Errorf("got %v", answer)
	}
}

func TestStoppedCircuitGivesNoAnswer(t *testing.T) {
	q := newTestQuery()
	ctx, stop := context.WithCancel(t.Context())
	q.StopWith(ctx)
	stop()
	all := True
	for range 5000 {
		all = q.And(all, q.Input("input"))
	}
	if _, err := q.Solve(t.Context(), all); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
