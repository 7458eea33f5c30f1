package circuit

import (
	"fmt"
	"math"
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
	// A variable with a divisor is not free: it is dividend / divisor, rounded down.
	dividend Int
	divisor  int
}

func (v variable) isDefined() bool { return v.divisor > 0 }

type term struct{ variable, factor int }

// A sumID names an interned sum of terms, sorted by variable. Sum 0 is empty.
type sumID int32

// An atom says that sum ≤ limit.
type atom struct {
	sum   sumID
	limit int
}

type linear struct {
	variables []variable
	sums      [][]term
	sumIDs    map[string]sumID
	combined  map[[3]int]sumID
	atoms     map[atom]Lit
	defined   map[division]Int
}

func (c *Circuit) initLinear() {
	c.linear = linear{
		variables: []variable{{name: "0"}},
		sums:      [][]term{nil},
		sumIDs:    map[string]sumID{"": 0},
		combined:  map[[3]int]sumID{},
		atoms:     map[atom]Lit{},
		defined:   map[division]Int{},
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
		c.sumIDs[string(key)] = id
		c.sums = append(c.sums, terms)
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
	c.combined[key] = c.sum(c.addTerms(slices.Clone(c.sums[x]), factor, c.sums[y]))
	return c.combined[key]
}

// addTerms returns x + factor*y, for terms that are sorted by variable. It takes over x.
func (c *Circuit) addTerms(x []term, factor int, y []term) []term {
	for _, t := range y {
		i, found := slices.BinarySearchFunc(x, t.variable, func(u term, v int) int { return u.variable - v })
		if !found {
			x = slices.Insert(x, i, term{variable: t.variable})
		}
		x[i].factor += c.product(factor, t.factor)
	}
	return slices.DeleteFunc(x, func(t term) bool { return t.factor == 0 })
}

func (c *Circuit) product(a, b int) int {
	if p := float64(a) * float64(b); p > maxMagnitude || p < -maxMagnitude {
		c.overflow()
		return 0
	}
	return a * b
}

// interval returns what the variables' own ranges say of a sum. Either end may be ±Unbounded.
func (c *Circuit) interval(terms []term) (low, high int) {
	return -c.highest(terms, -1), c.highest(terms, 1)
}

// highest returns an upper bound on sign*sum.
func (c *Circuit) highest(terms []term, sign int) int {
	total := 0
	for _, t := range terms {
		factor := sign * t.factor
		end := c.variables[t.variable].high
		if factor < 0 {
			end = c.variables[t.variable].low
		}
		if isEndless(end) || math.Abs(float64(factor)*float64(end)) >= Unbounded {
			return Unbounded
		}
		total += factor * end
	}
	if max(total, -total) >= Unbounded {
		return Unbounded
	}
	return total
}

// atMost returns the signal for sum ≤ limit.
func (c *Circuit) atMost(sum sumID, limit int) Lit {
	key := atom{sum: sum, limit: limit}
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
	// Between integers, 2p - 2q ≤ 3 says no more and no less than p - q ≤ 1.
	if common := commonFactor(terms); common > 1 {
		reduced := slices.Clone(terms)
		for i := range reduced {
			reduced[i].factor /= common
		}
		return c.atMost(c.sum(reduced), floorDiv(limit, common))
	}
	return c.add(node{atom: &atom{sum: sum, limit: limit}})
}

// isDifference is for terms that have no common factor, and of which the first is positive.
func isDifference(terms []term) bool {
	return len(terms) == 1 || len(terms) == 2 && terms[1].factor == -terms[0].factor
}

func commonFactor(terms []term) int {
	common := 0
	for _, t := range terms {
		common = gcd(common, t.factor)
	}
	return common
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// floorDiv rounds down, where Go's division rounds toward zero. The divisor is positive.
func floorDiv(n, divisor int) int { return (n - floorMod(n, divisor)) / divisor }

func floorMod(n, divisor int) int { return (n%divisor + divisor) % divisor }

func (c *Circuit) describe(sum sumID) string {
	var text strings.Builder
	for _, t := range c.sums[sum] {
		sign := " + "
		size := t.factor
		if size < 0 {
			sign = " - "
			size = -size
		}
		text.WriteString(sign)
		if size != 1 {
			fmt.Fprintf(&text, "%d*", size)
		}
		text.WriteString(c.variables[t.variable].name)
	}
	return strings.TrimPrefix(text.String(), " + ")
}
