package circuit

import "slices"

// An Int is an integer signal. Ints of one circuit that are built alike are equal.
//
// It is a choice among sums of unknowns, each with a small unary offset. A position that has been
// moved a few times is thus its original position and an offset, and comparing two of them needs
// only atoms on the difference of the originals. No bound on the unknowns appears.
//
// For example, let x be p moved right by 0 or 1. Then x ≤ q is "p - q ≤ -1, or else x has not moved
// and p - q ≤ 0".
type Int int32

// An option is sum + offset + shift, and applies where when holds. An Int's options are exclusive
// and exhaustive.
type option struct {
	when   Lit
	sum    sumID
	offset *unary
	shift  int
}

type comparison struct {
	sum           sumID
	offset, limit int
}

type integers struct {
	ints        [][]option
	intIDs      map[string]Int
	compacted   map[Int]Int
	comparisons map[comparison]Lit
	mostSums    int
}

func (c *Circuit) initIntegers() {
	c.integers = integers{intIDs: map[string]Int{}, compacted: map[Int]Int{}, comparisons: map[comparison]Lit{}}
	c.mostSums = manySums
	c.Const(0) // the zero Int
}

func sameValue(a, b option) bool { return a.sum == b.sum && a.offset == b.offset && a.shift == b.shift }

// integer interns exclusive options, uniting those with one value.
func (c *Circuit) integer(options []option) Int {
	const maxOptions = 4096
	var united []option
	for _, o := range options {
		if i := slices.IndexFunc(united, func(u option) bool { return sameValue(u, o) }); i >= 0 {
			united[i].when = c.Or(united[i].when, o.when)
		} else if o.when != False {
			united = append(united, o)
		}
		if len(united) > maxOptions || max(o.shift, -o.shift) > maxMagnitude {
			c.overflow()
			return 0
		}
	}
	if len(united) == 0 {
		return 0
	} else if len(united) == 1 {
		united[0].when = True
	}
	c.key = c.key[:0]
	for _, o := range united {
		c.key = appendNumbers(c.key, int(o.when), int(o.sum), o.offset.id, o.shift)
	}
	id, known := c.intIDs[string(c.key)]
	if !known {
		id = Int(len(c.ints))
		c.intIDs[string(c.key)] = id
		c.ints = append(c.ints, united)
	}
	return id
}

// Const returns a constant.
func (c *Circuit) Const(n int) Int {
	return c.integer([]option{{when: True, offset: c.zero, shift: n}})
}

// Constant returns x's value if it is a constant.
func (c *Circuit) Constant(x Int) (int, bool) {
	o := c.ints[x][0]
	return o.shift, len(c.ints[x]) == 1 && o.sum == 0 && o.offset == c.zero
}

// Unknown returns a new integer from low to high, either of which may be ±Unbounded.
func (c *Circuit) Unknown(name string, low, high int) Int {
	if low == high {
		return c.Const(low)
	}
	return c.newVariable(variable{name: name, low: low, high: high})
}

func (c *Circuit) newVariable(v variable) Int {
	c.variables = append(c.variables, v)
	alone := c.sum([]term{{variable: len(c.variables) - 1, factor: 1}})
	return c.integer([]option{{when: True, sum: alone, offset: c.zero}})
}

// OneOf returns a new integer that takes one of a few values. name labels each step up.
func (c *Circuit) OneOf(values []int, name func(value int) string) Int {
	reached := True
	u, shift := c.unary(slices.Clone(values), func(value int) Lit {
		reached = c.And(reached, c.Input(name(value)))
		return reached
	})
	return c.integer([]option{{when: True, offset: u, shift: shift}})
}

// Choose returns yes where cond holds, and no elsewhere.
func (c *Circuit) Choose(cond Lit, yes, no Int) Int {
	if cond == True || yes == no {
		return yes
	} else if cond == False {
		return no
	}
	options := slices.Clone(c.ints[yes])
	otherwise := slices.Repeat([]Lit{False}, len(options))
	for _, o := range c.ints[no] {
		if i := slices.IndexFunc(options, func(u option) bool { return sameValue(u, o) }); i >= 0 {
			otherwise[i] = o.when
		} else {
			options = append(options, option{when: False, sum: o.sum, offset: o.offset, shift: o.shift})
			otherwise = append(otherwise, o.when)
		}
	}
	for i := range options {
		options[i].when = c.If(cond, options[i].when, otherwise[i])
	}
	return c.integer(options)
}

// Add returns x + factor*y.
func (c *Circuit) Add(x Int, factor int, y Int) Int {
	x = c.few(x)
	y = c.few(y)
	var options []option
	for _, a := range c.ints[x] {
		for _, b := range c.ints[y] {
			offset, shift := c.plus(a.offset, factor, b.offset)
			options = append(options, option{
				when:   c.And(a.when, b.when),
				sum:    c.combine(a.sum, factor, b.sum),
				offset: offset,
				shift:  a.shift + c.product(factor, b.shift) + shift,
			})
		}
	}
	return c.integer(options)
}

// Plus returns x + n.
func (c *Circuit) Plus(x Int, n int) Int { return c.Add(x, 1, c.Const(n)) }

// few keeps the product of two Ints' options small.
func (c *Circuit) few(x Int) Int {
	const plenty = 4
	if len(c.ints[x]) > plenty {
		x = c.Compact(x)
	}
	// Lone unknowns stay as they are, because differences of them are the cheapest atoms.
	isSum := func(o option) bool { return len(c.sums[o.sum]) > 1 }
	if len(c.ints[x]) > c.mostSums && slices.ContainsFunc(c.ints[x], isSum) {
		return c.define(x, 1)
	}
	return x
}

// Compact returns x with one offset for all its options. That costs a layer of gates once, and makes
// every later comparison cheaper.
func (c *Circuit) Compact(x Int) Int {
	options := c.ints[x]
	if len(options) == 1 {
		return x
	} else if known, ok := c.compacted[x]; ok {
		return known
	}
	var values []int
	for _, o := range options {
		for _, value := range o.offset.values {
			values = append(values, value+o.shift)
		}
	}
	offset, shift := c.unary(values, func(value int) Lit {
		var on, off []cube
		var all, none cube
		for _, o := range options {
			l := o.offset.from(value - o.shift)
			on = append(on, cube{o.when, l})
			off = append(off, cube{o.when, l.Not()})
			all = append(all, l)
			none = append(none, l.Not())
		}
		if slices.Min(all) == slices.Max(all) {
			return all[0]
		}
		return c.gate(append(on, all), append(off, none))
	})
	compact := make([]option, len(options))
	for i, o := range options {
		compact[i] = option{when: o.when, sum: o.sum, offset: offset, shift: shift}
	}
	c.compacted[x] = c.integer(compact)
	return c.compacted[x]
}

// LessEq returns the signal for x ≤ y.
func (c *Circuit) LessEq(x, y Int) Lit { return c.differenceAtMost(x, y, 0) }

// Less returns the signal for x < y.
func (c *Circuit) Less(x, y Int) Lit { return c.differenceAtMost(x, y, -1) }

// Equal returns the signal for x = y.
func (c *Circuit) Equal(x, y Int) Lit { return c.And(c.LessEq(x, y), c.LessEq(y, x)) }

func (c *Circuit) differenceAtMost(x, y Int, limit int) Lit {
	x = c.few(x)
	y = c.few(y)
	if x == y {
		return Bool(limit >= 0)
	} else if x > y {
		return c.differenceAtMost(y, x, -limit-1).Not()
	}
	var on, off []cube
	for _, a := range c.ints[x] {
		for _, b := range c.ints[y] {
			l := c.compare(a, b, limit)
			on = append(on, cube{a.when, b.when, l})
			off = append(off, cube{a.when, b.when, l.Not()})
		}
	}
	return c.gate(on, off)
}

// compare returns the signal for a - b ≤ limit.
func (c *Circuit) compare(a, b option, limit int) Lit {
	if a.offset.id < b.offset.id {
		return c.compare(b, a, -limit-1).Not()
	}
	offset, shift := c.plus(a.offset, -1, b.offset)
	key := comparison{sum: c.combine(a.sum, -1, b.sum), offset: offset.id, limit: limit - a.shift + b.shift - shift}
	if key.sum == 0 {
		return offset.from(key.limit + 1).Not()
	}
	l, known := c.comparisons[key]
	if !known {
		on := make([]cube, len(offset.values))
		off := make([]cube, len(offset.values))
		for i, value := range offset.values {
			fits := c.atMost(key.sum, key.limit-value)
			on[i] = cube{offset.from(value + 1).Not(), fits}
			off[i] = cube{offset.from(value), fits.Not()}
		}
		l = c.gate(on, off)
		c.comparisons[key] = l
	}
	return l
}
