package circuit

import (
	"math/bits"
	"slices"
)

// This file decides whether some inequalities have a solution in the natural numbers, by Gomory's
// method: the lexicographic dual simplex, with a cut whenever its solution is fractional. A step
// costs about the square of the number of variables, plus one look at each inequality.
//
// The method stands on a corner, where as many inequalities are tight as there are variables. It
// starts at the origin, and writes each variable in terms of the slacks of the tight inequalities.
// Take x - y - 2 ≥ 0, with the slack s, and 1 - x ≥ 0. The first is violated at the origin, so it
// takes the place of x ≥ 0, which gives x = 2 + y + s. The second now reads -1 - y - s ≥ 0. No slack
// can raise that, so there is no solution, and the inequalities named in that row are the reason.
//
// All numbers are integers over one common denominator. If one grows too large, or the cuts do not
// end, the answer is "undecided", never a wrong one.

// maxCuts bounds the cuts for one system. Without a solution they may go on for ever.
const maxCuts = 64

// maxEntry bounds each product, so that a sum of two cannot overflow.
const maxEntry = 1 << 61

// An inequality says that constant + Σ factor*x[variable] ≥ 0. It is true wherever its reasons are.
type inequality struct {
	terms    []term
	constant int
	reasons  []Lit
}

type feasibility int

const (
	undecided feasibility = iota
	feasible
	infeasible
)

// A row is a number at the present corner: (value + Σ rates[j] * slack of tight[j]) / denominator.
type row struct {
	value int
	rates []int
}

type simplex struct {
	variables   []row
	tight       []inequality
	denominator int
	overflowed  bool

	// conflict is set if the last answer was infeasible. It lists inequalities that exclude each other.
	conflict []inequality
}

func newSimplex(variables int) *simplex {
	s := &simplex{variables: make([]row, variables), tight: make([]inequality, variables), denominator: 1}
	for i := range variables {
		s.variables[i].rates = make([]int, variables)
		s.variables[i].rates[i] = 1
		s.tight[i].terms = []term{{variable: i, factor: 1}}
	}
	return s
}

// solve looks for the lexicographically least solution.
func (s *simplex) solve(system []inequality) feasibility {
	system = slices.Concat(s.tight, system)
	for cuts := 0; cuts <= maxCuts && !s.overflowed; {
		if at := slices.IndexFunc(system, s.violates); at >= 0 {
			if !s.tighten(system[at]) && !s.overflowed {
				return infeasible
			}
			continue
		}
		at := slices.IndexFunc(s.variables, func(r row) bool { return r.value%s.denominator != 0 })
		if at < 0 && !s.overflowed {
			return feasible
		} else if at >= 0 {
			system = append(system, s.cut(s.variables[at]))
		}
		cuts++
	}
	return undecided
}

// value returns a variable's value after the answer feasible.
func (s *simplex) value(variable int) int { return s.variables[variable].value / s.denominator }

func (s *simplex) times(a, b int) int {
	high, low := bits.Mul64(uint64(max(a, -a)), uint64(max(b, -b)))
	if high != 0 || low > maxEntry {
		s.overflowed = true
		return 0
	}
	return a * b
}

// addProduct returns sum + a*b.
func (s *simplex) addProduct(sum, a, b int) int { return s.times(1, sum+s.times(a, b)) }

func (s *simplex) slack(in inequality) int {
	value := s.times(in.constant, s.denominator)
	for _, t := range in.terms {
		value = s.addProduct(value, t.factor, s.variables[t.variable].value)
	}
	return value
}

func (s *simplex) violates(in inequality) bool { return s.slack(in) < 0 }

// tighten moves to the next corner, where a violated inequality is tight. If no slack can raise the
// inequality, it sets conflict and returns false.
func (s *simplex) tighten(in inequality) bool {
	slack := row{value: s.slack(in), rates: make([]int, len(s.tight))}
	for _, t := range in.terms {
		for j, rate := range s.variables[t.variable].rates {
			if rate != 0 {
				slack.rates[j] = s.addProduct(slack.rates[j], t.factor, rate)
			}
		}
	}
	best := -1
	for j, rate := range slack.rates {
		if rate > 0 && (best < 0 || s.isCheaper(slack, j, best)) {
			best = j
		}
	}
	if best >= 0 {
		s.pivot(slack, best)
		s.tight[best] = in
		return true
	}
	s.conflict = []inequality{in}
	for j, rate := range slack.rates {
		if rate != 0 {
			s.conflict = append(s.conflict, s.tight[j])
		}
	}
	return false
}

// isCheaper reports whether raising the slack through column j moves the variables less than
// through the other, first variable first. Always taking the cheapest rules out going in circles.
func (s *simplex) isCheaper(slack row, j, other int) bool {
	for _, v := range s.variables {
		cost := s.times(v.rates[j], slack.rates[other])
		otherCost := s.times(v.rates[other], slack.rates[j])
		if cost != otherCost {
			return cost < otherCost
		}
	}
	return false
}

// pivot puts the slack in the place of a column. Each division is exact, as in Bareiss's elimination.
func (s *simplex) pivot(slack row, column int) {
	next := slack.rates[column]
	for i := range s.variables {
		v := &s.variables[i]
		along := v.rates[column]
		if along == 0 && next == s.denominator {
			continue
		}
		eliminate := func(entry, ofSlack int) int {
			return s.addProduct(s.times(entry, next), -along, ofSlack) / s.denominator
		}
		v.value = eliminate(v.value, slack.value)
		for j := range v.rates {
			v.rates[j] = eliminate(v.rates[j], slack.rates[j])
		}
		v.rates[column] = along
	}
	s.denominator = next
}

// cut returns an inequality that the present corner violates, and no integer solution does. If
// x = (1 + s + 2t) / 2 is to be an integer, then s is odd, and so s ≥ 1.
func (s *simplex) cut(fractional row) inequality {
	cut := inequality{constant: -floorMod(-fractional.value, s.denominator)}
	factors := make([]int, len(s.variables))
	for j, rate := range fractional.rates {
		weight := floorMod(rate, s.denominator)
		if weight == 0 {
			continue
		}
		cut.constant = s.addProduct(cut.constant, weight, s.tight[j].constant)
		cut.reasons = append(cut.reasons, s.tight[j].reasons...)
		for _, t := range s.tight[j].terms {
			factors[t.variable] = s.addProduct(factors[t.variable], weight, t.factor)
		}
	}
	for variable, factor := range factors {
		if factor != 0 {
			cut.terms = append(cut.terms, term{variable: variable, factor: factor})
		}
	}
	slices.Sort(cut.reasons)
	cut.reasons = slices.Compact(cut.reasons)
	return cut.rounded()
}

// rounded divides an inequality by its common factor: 2x - 1 ≥ 0 becomes x - 1 ≥ 0.
func (in inequality) rounded() inequality {
	if common := commonFactor(in.terms); common > 1 {
		for i := range in.terms {
			in.terms[i].factor /= common
		}
		in.constant = floorDiv(in.constant, common)
	}
	return in
}
