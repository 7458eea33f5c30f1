package circuit

import (
	"fmt"
	"slices"
	"strings"
)

// Unbounded is a variable's upper bound where it has none, and its negation the lower.
const Unbounded = 1 << 50

// maxMagnitude bounds coefficients and constants, so that no sum of them overflows.
const maxMagnitude = 1 << 40

// A variable is an integer unknown. It has no bits: it shows only in atoms. Variable 0 is zero.
type variable struct {
	name      string
	low, high int
}

type term struct{ variable, factor int }

// A sumID names an interned sum of terms, sorted by variable. Sum 0 is empty.
type sumID int32

// An atom says that sum ≤ limit. To the solver it is plus - minus ≤ limit, over two variables.
type atom struct {
	sum         sumID
	limit       int
	plus, minus int
}

type atomKey struct {
	sum   sumID
	limit int
}

type linear struct {
	variables []variable
	sums      [][]term
	sumIDs    map[string]sumID
	combined  map[[3]int]sumID
	atoms     map[atomKey]Lit
	// standIns holds a variable for each unbounded sum that is not a difference. The solver may give
	// it any value, which only adds solutions.
	standIns map[sumID]int
}

func (c *Circuit) initLinear() {
	c.linear = linear{
		variables: []variable{{name: "0"}}, sums: [][]term{nil}, sumIDs: map[string]sumID{"": 0},
		combined: map[[3]int]sumID{}, atoms: map[atomKey]Lit{}, standIns: map[sumID]int{},
	}
}

func (c *Circuit) sum(terms []term) sumID {
	var key []byte
	for _, t := range terms {
		key = appendNumbers(key, t.variable, t.factor)
	}
	id, known := c.sumIDs[string(key)]
	if !known {
		id = sumID(len(c.sums))
		c.sumIDs[string(key)], c.sums = id, append(c.sums, terms)
	}
	return id
}

// combine returns x + factor*y.
func (c *Circuit) combine(x sumID, factor int, y sumID) sumID {
	if y == 0 {
		return x
	}
	key := [3]int{int(x), factor, int(y)}
	if id, known := c.combined[key]; known {
		return id
	}
	terms := slices.Clone(c.sums[x])
	for _, t := range c.sums[y] {
		i, found := slices.BinarySearchFunc(terms, t.variable, func(u term, v int) int { return u.variable - v })
		if !found {
			terms = slices.Insert(terms, i, term{variable: t.variable})
		}
		terms[i].factor += c.product(factor, t.factor)
	}
	c.combined[key] = c.sum(slices.DeleteFunc(terms, func(t term) bool { return t.factor == 0 }))
	return c.combined[key]
}

func (c *Circuit) product(a, b int) int {
	if p := float64(a) * float64(b); p > maxMagnitude || p < -maxMagnitude {
		c.overflow()
		return 0
	}
	return a * b
}

func (c *Circuit) interval(terms []term) (low, high int) {
	// Floats are exact up to Unbounded, and do not overflow beyond it.
	var least, most float64
	var noLeast, noMost bool
	for _, t := range terms {
		v := c.variables[t.variable]
		from, to := v.low, v.high
		if t.factor < 0 {
			from, to = to, from
		}
		least, noLeast = least+float64(t.factor)*float64(from), noLeast || max(from, -from) == Unbounded
		most, noMost = most+float64(t.factor)*float64(to), noMost || max(to, -to) == Unbounded
	}
	low, high = -Unbounded, Unbounded
	if !noLeast && least > -Unbounded && least < Unbounded {
		low = int(least)
	}
	if !noMost && most > -Unbounded && most < Unbounded {
		high = int(most)
	}
	return low, high
}

// atMost returns the signal for sum ≤ limit.
func (c *Circuit) atMost(sum sumID, limit int) Lit {
	key := atomKey{sum, limit}
	l, known := c.atoms[key]
	if !known {
		l = c.newAtMost(sum, limit)
		c.atoms[key] = l
	}
	return l
}

func (c *Circuit) newAtMost(sum sumID, limit int) Lit {
	terms := c.sums[sum]
	low, high := c.interval(terms)
	switch {
	case limit < low || c.err != nil:
		return False
	case limit >= high:
		return True
	case terms[0].factor < 0:
		return c.atMost(c.combine(0, -1, sum), -limit-1).Not()
	}
	a := &atom{sum: sum, limit: limit, plus: terms[0].variable}
	switch factor := terms[0].factor; {
	case len(terms) == 1 || len(terms) == 2 && terms[1].factor == -factor:
		if len(terms) == 2 {
			a.minus = terms[1].variable
		}
		if factor > 1 {
			unit := []term{{a.plus, 1}, {a.minus, -1}}[:len(terms)]
			return c.atMost(c.sum(unit), (limit-(limit%factor+factor)%factor)/factor)
		}
	case low > -Unbounded && high < Unbounded:
		return c.byCases(terms, limit)
	default:
		if _, known := c.standIns[sum]; !known {
			c.standIns[sum] = len(c.variables)
			c.variables = append(c.variables, variable{"(" + c.describe(sum) + ")", low, high})
		}
		a.plus = c.standIns[sum]
	}
	return c.add(node{atom: a})
}

// byCases is the bounded encoding of a sum that is not a difference: it splits on the first variable.
func (c *Circuit) byCases(terms []term, limit int) Lit {
	first, rest := terms[0], c.sum(terms[1:])
	alone, v := c.sum([]term{{first.variable, 1}}), c.variables[first.variable]
	var on, off []cube
	for value := v.low; value <= v.high && c.err == nil; value++ {
		restFits := c.atMost(rest, limit-first.factor*value)
		on = append(on, cube{c.atMost(alone, value), restFits})
		off = append(off, cube{c.atMost(alone, value-1).Not(), restFits.Not()})
		if c.spent += 2; c.spent > maxCubes {
			c.overflow()
		}
	}
	return c.gate(on, off)
}

func (c *Circuit) describe(sum sumID) string {
	var text strings.Builder
	for _, t := range c.sums[sum] {
		sign, size := " + ", t.factor
		if size < 0 {
			sign, size = " - ", -size
		}
		text.WriteString(sign)
		if size != 1 {
			fmt.Fprintf(&text, "%d*", size)
		}
		text.WriteString(c.variables[t.variable].name)
	}
	return strings.TrimPrefix(text.String(), " + ")
}
