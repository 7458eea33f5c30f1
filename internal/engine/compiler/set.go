package compiler

import (
	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
)

// A set lists the numbers that may be in it.
//
// A proof must cover sets of every size, but lists only a few spare numbers in each. That is enough:
// a run learns about a set by asking for one number, or whether the set is empty, and one element
// settles each such test. So any real run can be replayed on sets cut down to one element for each
// test, and Builder.Witnesses counts the tests.
//
// Only len sees the elements that were cut. They are kept as a count.
type set struct {
	// members are sorted by signal. Two signals may have equal values.
	members []Member
	// unlisted counts further elements, which differ from all that any set lists. It is 0 except in
	// proofs of files that take a set's len. Equal signals stand for the same elements.
	unlisted circuit.Int
	// written has the elements in the order of a loop, if the set was made from constants and has not
	// been through an operator or a choice since. Else it is nil.
	written []value
}

// A Member is a number that is in a set where Present holds.
type Member struct {
	Number  circuit.Int
	Present circuit.Lit
}

// Contains returns the signal for: some member that is present equals number.
func (b *Builder) Contains(members []Member, number circuit.Int) circuit.Lit {
	ways := make([]circuit.Lit, len(members))
	for i, m := range members {
		ways[i] = b.And(m.Present, b.Equal(m.Number, number))
	}
	return b.Or(ways...)
}

// pointwise combines two sets' entries for the same signal.
func pointwise(x, y []Member, combine func(inX, inY circuit.Lit) circuit.Lit) []Member {
	members := make([]Member, 0, max(len(x), len(y)))
	for len(x) > 0 || len(y) > 0 {
		fromX := len(y) == 0 || len(x) > 0 && x[0].Number <= y[0].Number
		fromY := len(x) == 0 || len(y) > 0 && y[0].Number <= x[0].Number
		var signal circuit.Int
		inX, inY := circuit.False, circuit.False
		if fromX {
			signal, inX = x[0].Number, x[0].Present
			x = x[1:]
		}
		if fromY {
			signal, inY = y[0].Number, y[0].Present
			y = y[1:]
		}
		if present := combine(inX, inY); present != circuit.False {
			members = append(members, Member{Number: signal, Present: present})
		}
	}
	return members
}

func (b *Builder) chooseSet(cond circuit.Lit, yes, no set) set {
	return set{
		members:  pointwise(yes.members, no.members, func(y, n circuit.Lit) circuit.Lit { return b.If(cond, y, n) }),
		unlisted: b.Choose(cond, yes.unlisted, no.unlisted),
	}
}

func (b *Builder) union(x, y []Member) []Member {
	return pointwise(x, y, func(x, y circuit.Lit) circuit.Lit { return b.Or(x, y) })
}

// filter keeps the members of x that are in y, or those that are not.
func (b *Builder) filter(x, y []Member, inY bool) []Member {
	var kept []Member
	for _, m := range x {
		m.Present = b.And(m.Present, b.Xor(b.Contains(y, m.Number), circuit.Bool(!inY)))
		if m.Present != circuit.False {
			kept = append(kept, m)
		}
	}
	return kept
}

func (b *Builder) symmetricDifference(x, y []Member) []Member {
	return b.union(b.filter(x, y, false), b.filter(y, x, false))
}

// nonEmpty counts as a test even if it folds: it may fold only for want of spares.
func (b *Builder) nonEmpty(members []Member) circuit.Lit {
	b.Witnesses++
	return b.Or(mapEach(members, func(m Member) circuit.Lit { return m.Present })...)
}

func (b *Builder) isSubset(x, y set) circuit.Lit {
	return b.nonEmpty(b.filter(x.members, y.members, false)).Not()
}

// combineSets applies |, &, - or ^.
func (b *Builder) combineSets(operator syntax.Token, x, y set) set {
	result := set{unlisted: b.combineUnlisted(operator, x.unlisted, y.unlisted)}
	switch operator {
	case syntax.PIPE:
		result.members = b.union(x.members, y.members)
	case syntax.CIRCUMFLEX:
		result.members = b.symmetricDifference(x.members, y.members)
	default:
		result.members = b.filter(x.members, y.members, operator == syntax.AMP)
	}
	return result
}

// combineUnlisted counts the unlisted elements of a result, by how many the two sets share. That
// may be any number from none to all of the smaller set's.
func (b *Builder) combineUnlisted(operator syntax.Token, x, y circuit.Int) circuit.Int {
	none := b.Const(0)
	if x == none && y == none {
		return none
	}
	shared := x
	if x == none || y == none {
		shared = none
	} else if x != y {
		pair := [2]circuit.Int{min(x, y), max(x, y)}
		if _, known := b.shared[pair]; !known {
			count := b.Unknown("shared elements", 0, circuit.Unbounded)
			for _, limit := range pair {
				count = b.Choose(b.LessEq(count, limit), count, limit)
			}
			b.shared[pair] = count
		}
		shared = b.shared[pair]
	}
	switch operator {
	case syntax.AMP:
		return shared
	case syntax.MINUS:
		return b.Add(x, -1, shared)
	case syntax.PIPE:
		return b.Add(b.Add(x, 1, y), -1, shared)
	}
	return b.Add(b.Add(x, 1, y), -2, shared)
}

// setLength counts each number once, at the first member that has it.
func (b *Builder) setLength(s set) number {
	b.countedSets = true
	count := s.unlisted
	for i, m := range s.members {
		isFirst := b.And(m.Present, b.Contains(s.members[:i], m.Number).Not())
		count = b.Compact(b.Add(count, 1, b.oneIf(isFirst).signal))
	}
	return number{signal: count, span: span{high: ordinary}}
}

// setExtreme returns the least or greatest element, and fails on an empty set.
func (r *run) setExtreme(s set, greatest bool) value {
	// The test for emptiness has the extreme element as its witness.
	r.fail(r.nonEmpty(s.members).Not())
	var best circuit.Int
	found := circuit.False
	for _, m := range s.members {
		better := r.Less(m.Number, best)
		if greatest {
			better = r.Less(best, m.Number)
		}
		best = r.Choose(r.And(m.Present, r.Or(found.Not(), better)), m.Number, best)
		found = r.Or(found, m.Present)
	}
	return intValue(number{signal: best, span: anySpan()})
}

// singleton returns the members of set([item]).
func (r *run) singleton(at syntax.Node, item value) []Member {
	r.Witnesses++
	var members []Member
	for _, a := range item {
		if a.dataType == intType {
			members = []Member{{Number: r.Compact(a.number.signal), Present: a.when}}
		} else {
			r.under(a.when, func() { r.refuse(at, "sets of anything but integers", "use a tuple") })
		}
	}
	return members
}

func (r *run) setOf(at syntax.Node, items []value) value {
	var members []Member
	for _, item := range items {
		members = r.union(members, r.singleton(at, item))
	}
	return setValue(set{members: members, written: r.distinctConstants(items)})
}

// distinctConstants keeps the first of equal items. It returns nil unless all are constant integers.
func (r *run) distinctConstants(items []value) []value {
	distinct := []value{}
	seen := map[circuit.Int]bool{}
	for _, item := range items {
		if _, isConstant := r.lower(item); !isConstant || !item.is(intType) {
			return nil
		}
		if signal := item[0].number.signal; !seen[signal] {
			seen[signal] = true
			distinct = append(distinct, item)
		}
	}
	return distinct
}

// toSet is set(v).
func (r *run) toSet(at syntax.Node, v value) value {
	return r.each(v, func(d datum) value {
		if d.dataType == setType {
			return setValue(d.set)
		}
		return r.eachSequence(at, only(d), func(items []value) value { return r.setOf(at, items) })
	})
}
