package compiler

import (
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
)

// A ranked is an element, and the key by which min, max or sorted orders it.
type ranked struct{ key, element value }

func (r *run) rank(at syntax.Node, items []value, args arguments) []ranked {
	keyOf, hasKey := args.keyword("key")
	// A key that is not a function is an error even with nothing to call it on.
	r.fail(r.where(keyOf, func(d datum) circuit.Lit {
		_, isFunction := d.constant.(starlark.Callable)
		return circuit.Bool(!isFunction)
	}))
	return mapEach(items, func(item value) ranked {
		if hasKey {
			return ranked{key: r.callValue(at, keyOf, positional(item)), element: item}
		}
		return ranked{key: item, element: item}
	})
}

func (r *run) chooseRanked(cond circuit.Lit, yes, no ranked) ranked {
	return ranked{key: r.choose(cond, yes.key, no.key), element: r.choose(cond, yes.element, no.element)}
}

// extreme is min or max.
func (r *run) extreme(at syntax.Node, greatest bool, args arguments) value {
	among := func(items []value) value { return r.firstExtreme(at, greatest, r.rank(at, items, args)) }
	if len(args.positional) > 1 {
		return among(args.positional)
	}
	return r.each(args.positional[0], func(d datum) value {
		if d.dataType == setType && len(args.named) == 0 {
			return r.setExtreme(d.set, greatest)
		}
		return r.eachSequence(at, only(d), among)
	})
}

func (r *run) firstExtreme(at syntax.Node, greatest bool, candidates []ranked) value {
	if len(candidates) == 0 {
		return r.fail(circuit.True)
	}
	best := candidates[0]
	for _, next := range candidates[1:] {
		r.charge(at, next.key.weight())
		low, high := next.key, best.key
		if greatest {
			low, high = high, low
		}
		wins := r.less(at, low, high, false)
		if next.isOwnKey() && best.isOwnKey() {
			best.key = intValue(r.extremeNumber(wins, next.key[0].number, best.key[0].number, greatest))
			best.element = best.key
		} else {
			best = r.chooseRanked(wins, next, best)
		}
	}
	return best.element
}

// isOwnKey reports whether the element is an integer that is ordered as itself.
func (e ranked) isOwnKey() bool {
	return e.key.is(intType) && len(e.element) == 1 && &e.key[0] == &e.element[0]
}

// extremeNumber knows a narrower span than a plain choice does, so that range(min(a.len, 3)) has few sizes.
func (b *Builder) extremeNumber(xWins circuit.Lit, x, y number, greatest bool) number {
	result := b.chooseNumber(xWins, x, y)
	if greatest {
		result.span = x.greater(y.span)
	} else {
		result.span = x.lesser(y.span)
	}
	return result
}

// sorted swaps neighbours that are out of order, which keeps equal elements in theirs. The real sort
// compares other pairs, so the result is the same only if all the keys have one total order.
func (r *run) sorted(at syntax.Node, args arguments) value {
	reverse := circuit.False
	if given, isGiven := args.keyword("reverse"); isGiven {
		flag, _ := given.find(class{dataType: boolType})
		r.fail(flag.when.Not())
		reverse = flag.flag
	}
	return r.eachSequence(at, args.positional[0], func(items []value) value {
		list := r.rank(at, items, args)
		isOdd := func(e ranked) bool { return !alikeAndOrdered(e.key, list[0].key) }
		if len(list) > 1 && slices.ContainsFunc(list, isOdd) {
			return r.refuse(at, "sorting by keys of mixed or unordered types", "sort by integers, or tuples of them")
		}
		for last := 1; last < len(list); last++ {
			for i := last; i > 0 && !r.stopped; i-- {
				left, right := list[i-1], list[i]
				r.charge(at, left.key.weight()+left.element.weight())
				swap := r.If(reverse, r.less(at, left.key, right.key, false), r.less(at, right.key, left.key, false))
				list[i-1] = r.chooseRanked(swap, right, left)
				list[i] = r.chooseRanked(swap, left, right)
			}
		}
		return collection(listType, mapEach(list, func(e ranked) value { return e.element }))
	})
}

// alikeAndOrdered reports whether x and y are both integers, booleans or strings, or sequences of such.
func alikeAndOrdered(x, y value) bool {
	isOther := func(a alternative) bool {
		_, isText := a.text()
		return !isText
	}
	switch {
	case len(x) == 0 || len(y) == 0: // the run has failed already
		return true
	case !slices.ContainsFunc(x, isOther) && !slices.ContainsFunc(y, isOther):
		return true
	case len(x) != 1 || len(y) != 1 || x[0].class != y[0].class:
		return false
	case x[0].isSequence():
		return slices.EqualFunc(x[0].items, y[0].items, alikeAndOrdered)
	}
	return x.is(intType) || x.is(boolType)
}
