package circuit

import "slices"

// maxCubes bounds the cubes that arithmetic may add to one circuit.
const maxCubes = 20_000_000

// A unary is an integer with few possible values, held as one signal for each: atLeast[i] says that
// it is values[i] or more. With the values 0, 1 and 3, the signals true, true and false spell 1.
// Unaries are interned; the one with id 0 is zero.
type unary struct {
	id      int
	values  []int
	atLeast []Lit
}

type unaries struct {
	zero     *unary
	unaryIDs map[string]*unary
	added    map[[3]int]shifted
	spent    int
}

func (c *Circuit) initUnaries() {
	c.unaries = unaries{unaryIDs: map[string]*unary{}, added: map[[3]int]shifted{}}
	c.zero, _ = c.unary([]int{0}, func(int) Lit { return True })
}

// from returns the signal for u ≥ value.
func (u *unary) from(value int) Lit {
	i, _ := slices.BinarySearch(u.values, value)
	if i == len(u.values) {
		return False
	}
	return u.atLeast[i]
}

// unary interns the integer that takes one of the values and is at least v where atLeast(v) holds.
// The result starts at zero; shift must be added to it.
func (c *Circuit) unary(values []int, atLeast func(int) Lit) (u *unary, shift int) {
	slices.Sort(values)
	u = &unary{values: []int{values[0]}, atLeast: []Lit{True}}
	for _, value := range slices.Compact(values)[1:] {
		l := atLeast(value)
		last := len(u.values) - 1
		if l == False || c.err != nil {
			break
		}
		if l == u.atLeast[last] {
			u.values[last] = value
		} else {
			u.values = append(u.values, value)
			u.atLeast = append(u.atLeast, l)
		}
	}
	var key []byte
	shift = u.values[0]
	for i := range u.values {
		u.values[i] -= shift
		key = appendNumbers(key, u.values[i], int(u.atLeast[i]))
	}
	if known := c.unaryIDs[string(key)]; known != nil {
		return known, shift
	}
	u.id = len(c.unaryIDs)
	c.unaryIDs[string(key)] = u
	return u, shift
}

// scaled returns factor*u.
func (c *Circuit) scaled(u *unary, factor int) (*unary, int) {
	values := make([]int, len(u.values))
	for i, value := range u.values {
		values[i] = c.product(value, factor)
	}
	return c.unary(values, func(value int) Lit {
		if factor > 0 {
			return u.from(value / factor)
		}
		return u.from(value/factor + 1).Not()
	})
}

// plus returns x + factor*y.
func (c *Circuit) plus(x *unary, factor int, y *unary) (*unary, int) {
	switch {
	case y == c.zero:
		return x, 0
	case x == y:
		return c.scaled(x, 1+factor)
	}
	key := [3]int{x.id, factor, y.id}
	sum, known := c.added[key]
	if known {
		return sum.unary, sum.shift
	}
	y, sum.shift = c.scaled(y, factor)
	if c.spent += 2 * len(x.values) * (len(x.values) + len(y.values)); c.spent > maxCubes {
		c.overflow()
		return c.zero, 0
	}
	var values []int
	for _, a := range x.values {
		for _, b := range y.values {
			values = append(values, a+b)
		}
	}
	var shift int
	sum.unary, shift = c.unary(values, func(value int) Lit {
		on := make([]cube, len(x.values))
		off := make([]cube, len(x.values))
		for i, a := range x.values {
			enough := y.from(value - a)
			on[i] = cube{x.from(a), enough}
			off[i] = cube{x.from(a + 1).Not(), enough.Not()}
		}
		return c.gate(on, off)
	})
	sum.shift += shift
	c.added[key] = sum
	return sum.unary, sum.shift
}

type shifted struct {
	unary *unary
	shift int
}

func (u *unary) highest() int { return u.values[len(u.values)-1] }
