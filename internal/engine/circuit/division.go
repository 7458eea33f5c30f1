package circuit

import "fmt"

// An Int that chooses among more than so many sums gets a variable of its own. Adding or comparing two
// Ints pairs up their sums, so a chain of them would otherwise grow without end. The first limit keeps
// most circuits of differences clear of the simplex method. The second is quicker once that is needed.
const (
	manySums = 16
	fewSums  = 2
)

// ExpectSums says that most atoms will be more than differences. It affects only speed.
func (c *Circuit) ExpectSums() { c.mostSums = fewSums }

// fewQuotients is the widest range of a quotient that is spelt out, with one comparison for each value.
const fewQuotients = 32

type division struct {
	dividend Int
	divisor  int
}

// Range returns an interval that holds every value of x. Either end may be ±Unbounded.
func (c *Circuit) Range(x Int) (low, high int) {
	low = Unbounded
	high = -Unbounded
	for _, o := range c.ints[x] {
		least, most := c.interval(c.sums[o.sum])
		low = min(low, moved(least, o.shift))
		high = max(high, moved(most, o.shift+o.offset.highest()))
	}
	return low, high
}

// moved shifts one end of an interval, unless there is none.
func moved(end, by int) int {
	if isEndless(end) {
		return end
	}
	return min(Unbounded, max(-Unbounded, end+by))
}

func isEndless(end int) bool { return end == Unbounded || end == -Unbounded }

// Times returns factor*x.
func (c *Circuit) Times(x Int, factor int) Int { return c.Add(c.Const(0), factor, x) }

// Div returns x / divisor, rounded down as in Starlark: -7 / 2 is -4. The divisor must not be 0.
func (c *Circuit) Div(x Int, divisor int) Int {
	switch {
	case divisor < -maxMagnitude || divisor > maxMagnitude:
		c.overflow()
		return x
	case divisor < 0:
		return c.Div(c.Times(x, -1), -divisor)
	case divisor == 1:
		return x
	}
	low, high := c.quotientRange(x, divisor)
	if high-low > fewQuotients {
		return c.define(x, divisor)
	}
	var values []int
	for value := low; value <= high; value++ {
		values = append(values, value)
	}
	offset, shift := c.unary(values, func(value int) Lit { return c.LessEq(c.Const(value*divisor), x) })
	return c.integer([]option{{when: True, offset: offset, shift: shift}})
}

// Mod returns what Div leaves over, which has the divisor's sign: -7 mod 2 is 1.
func (c *Circuit) Mod(x Int, divisor int) Int { return c.Add(x, -divisor, c.Div(x, divisor)) }

func (c *Circuit) quotientRange(x Int, divisor int) (low, high int) {
	low, high = c.Range(x)
	if !isEndless(low) {
		low = floorDiv(low, divisor)
	}
	if !isEndless(high) {
		high = floorDiv(high, divisor)
	}
	return low, high
}

// define returns a variable that stands for x / divisor. No clause ties it to x: refineSums does.
func (c *Circuit) define(x Int, divisor int) Int {
	key := division{dividend: x, divisor: divisor}
	if _, known := c.defined[key]; !known {
		v := variable{name: fmt.Sprintf("t%d", len(c.variables)), dividend: x, divisor: divisor}
		v.low, v.high = c.quotientRange(x, divisor)
		c.defined[key] = c.newVariable(v)
	}
	return c.defined[key]
}

// Name returns x as a single sum. What the solver learns about that holds however x was arrived at.
func (c *Circuit) Name(x Int) Int {
	if len(c.ints[x]) == 1 {
		return x
	}
	return c.define(x, 1)
}
