package enum

import "math/bits"

// A stripe is the choices that one part of a family takes at one level: those that bring the sum of
// the choices so far to residue, modulo period.
//
// A family is cut into a power of two of parts. The number of a part is written in mixed radix, with a
// digit for each level. For example, of 8 parts over menus of about 4 edits, level 1 has period 4 and
// level 2 has period 2. Part 6 is 2 + 1×4, so it takes choice 2 or 6 at level 1, and at level 2 those
// that make the sum odd. Each assignment has one digit at each level, and so lies in just one part.
//
// Going by the sum evens the parts out. If each level went by its own choice, and menus had 5 edits,
// the parts with residue 0 would get the extra edit every time.
type stripe struct {
	residue int
	// period is a power of two.
	period int
}

// stripesOf returns a part's stripe for each level. Menus have about so many edits as branching says.
func stripesOf(part, parts, levels, branching int) []stripe {
	widest := 1 << bits.Len(uint(branching/2)) // the greatest power of two that a menu can fill
	stripes := make([]stripe, levels)
	for i := range stripes {
		period := min(parts, widest)
		if i == levels-1 {
			period = parts
		}
		stripes[i] = stripe{residue: part % period, period: period}
		part /= period
		parts /= period
	}
	return stripes
}

// first returns the stripe's first choice that is not below least, given the sum of the levels above.
func (s stripe) first(least, sum int) int {
	shortfall := (s.residue - sum - least) & (s.period - 1) // unlike %, this is never negative
	return least + shortfall
}
