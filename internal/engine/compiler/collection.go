package compiler

import (
	"iter"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"otcheck/internal/engine/circuit"
)

// entries yields a dict's keys and values, in the order of their insertion.
func (d datum) entries() iter.Seq2[value, value] {
	return func(yield func(key, item value) bool) {
		for i := 0; i < len(d.items) && yield(d.items[i], d.items[i+1]); {
			i += 2
		}
	}
}

func (d datum) keys() []value {
	var keys []value
	for key := range d.entries() {
		keys = append(keys, key)
	}
	return keys
}

// unhashable returns the signal for: v can be neither a key nor in a set.
func (b *Builder) unhashable(v value) circuit.Lit {
	return b.where(v, func(d datum) circuit.Lit {
		switch d.dataType {
		case constantType, intType, boolType:
			return circuit.False
		case tupleType:
			return b.Or(mapEach(d.items, b.unhashable)...)
		}
		return circuit.True
	})
}

// matchKeys returns, for each entry of a dict, the signal for: its key equals this one.
func (b *Builder) matchKeys(dict datum, key value) []circuit.Lit {
	matches := make([]circuit.Lit, len(dict.items)/2)
	for i := range matches {
		matches[i] = b.equal(key, dict.items[2*i], anyOrder)
	}
	return matches
}

// lookUpKey returns the value at a key, which means nothing unless present holds.
func (b *Builder) lookUpKey(dict datum, key value) (found value, present circuit.Lit) {
	matches := b.matchKeys(dict, key)
	for i, match := range slices.Backward(matches) {
		if match != circuit.False {
			found = b.choose(match, dict.items[2*i+1], found)
		}
	}
	return found, b.Or(matches...)
}

// withEntry returns the dict after dict[key] = item. If it is not known whether the key is new, the
// result has two alternatives, one longer than the other.
func (r *run) withEntry(at syntax.Node, dict, key, item value) value {
	r.charge(at, len(dict)*key.weight())
	r.fail(r.unhashable(key))
	return r.each(dict, func(d datum) value {
		matches := r.matchKeys(d, key)
		replaced := slices.Clone(d.items)
		for i, match := range matches {
			if match != circuit.False {
				replaced[2*i+1] = r.choose(match, item, replaced[2*i+1])
			}
		}
		extended := slices.Concat(d.items, []value{key, item})
		return r.choose(r.Or(matches...), collection(dictType, replaced), collection(dictType, extended))
	})
}

// merged returns the dict after dict.update(more), where more is a dict or a sequence of pairs.
func (r *run) merged(at syntax.Node, dict, more value) value {
	return r.each(more, func(d datum) value {
		result := dict
		if d.dataType == dictType {
			for key, item := range d.entries() {
				result = r.bounded(at, r.withEntry(at, result, key, item))
			}
			return result
		}
		return r.eachSequence(at, only(d), func(pairs []value) value {
			result := dict
			for _, pair := range pairs {
				result = r.eachSequence(at, pair, func(entry []value) value {
					if len(entry) != 2 {
						return r.fail(circuit.True)
					}
					return r.bounded(at, r.withEntry(at, result, entry[0], entry[1]))
				})
			}
			return result
		})
	})
}

// dictLiteral differs from dict(...) in that a repeated key is an error.
func (r *run) dictLiteral(expr *syntax.DictExpr, f *frame) value {
	var dict datum
	for _, entry := range expr.List {
		key := r.eval(entry.(*syntax.DictEntry).Key, f)
		r.fail(r.Or(append(r.matchKeys(dict, key), r.unhashable(key))...))
		dict.items = append(dict.items, key, r.eval(entry.(*syntax.DictEntry).Value, f))
	}
	return r.bounded(expr, collection(dictType, dict.items))
}

// appended returns the list after list.append(items...).
func (r *run) appended(list value, items ...value) value {
	return r.each(list, func(d datum) value { return collection(listType, slices.Concat(d.items, items)) })
}

// matchIndex returns, for each of size elements, the signal for: the index means this one. It fails
// where the index is out of range. Negative ones count from the end.
func (r *run) matchIndex(size int, index value) []circuit.Lit {
	n := r.integer(index)
	matches := make([]circuit.Lit, size)
	for i := range matches {
		matches[i] = r.Or(r.Equal(n.signal, r.Const(i)), r.Equal(n.signal, r.Const(i-size)))
	}
	r.fail(r.Or(r.Less(n.signal, r.Const(-size)), r.LessEq(r.Const(size), n.signal)))
	return matches
}

func (r *run) pick(items []value, index value) value {
	var found value
	for i, match := range slices.Backward(r.matchIndex(len(items), index)) {
		if match != circuit.False {
			found = r.choose(match, items[i], found)
		}
	}
	return found
}

// index is container[key].
func (r *run) index(at syntax.Node, container, key value) value {
	r.charge(at, container.weight())
	return r.each(container, func(d datum) value {
		if text, isText := d.text(); isText {
			letters := make([]value, len(text))
			for i := range letters {
				letters[i] = constant(starlark.String(text[i : i+1]))
			}
			return r.pick(letters, key)
		}
		switch d.dataType {
		case tupleType, listType, rangeType:
			return r.eachSequence(at, only(d), func(items []value) value { return r.pick(items, key) })
		case dictType:
			found, present := r.lookUpKey(d, key)
			r.fail(present.Not())
			return found
		}
		return r.fail(circuit.True)
	})
}

// slice is x[from:to:step].
func (r *run) slice(expr *syntax.SliceExpr, f *frame) value {
	sequence := r.peek(expr.X, f)
	r.charge(expr, sequence.weight())
	bounds := mapEach([]syntax.Expr{expr.Lo, expr.Hi, expr.Step}, func(bound syntax.Expr) value {
		if bound == nil {
			return r.program.none
		}
		return r.eval(bound, f)
	})
	return r.each(sequence, func(d datum) value {
		if _, isText := d.text(); isText || d.dataType == rangeType {
			return r.refuse(expr, "slices of a "+d.typeName(), "")
		} else if !d.isSequence() {
			return r.fail(circuit.True)
		}
		return r.eachBound(expr, bounds[2], 1, func(step int) value {
			if step == 0 {
				return r.fail(circuit.True)
			}
			// Where a bound is left out, one far beyond the sequence has the same effect.
			farEnd := (len(d.items) + 1) * max(-1, min(1, step))
			return r.eachBound(expr, bounds[0], -farEnd, func(from int) value {
				return r.eachBound(expr, bounds[1], farEnd, func(to int) value {
					return collection(d.dataType, sliced(d.items, from, to, step))
				})
			})
		})
	})
}

func (r *run) eachBound(at syntax.Node, bound value, ifNone int, compute func(int) value) value {
	return r.each(bound, func(d datum) value {
		switch {
		case d.constant == starlark.None:
			return compute(ifNone)
		case d.dataType != intType:
			return r.fail(circuit.True)
		case !d.number.few():
			return r.refuse(at, "a slice whose bounds vary", "use constant bounds")
		}
		r.fail(r.outsideInt32(d.number))
		return r.cases(d.number, func(n int) value {
			r.charge(at, 1)
			return compute(n)
		})
	})
}

func sliced(items []value, from, to, step int) []value {
	// Going backwards, the bounds run from the last element to just before the first.
	lowest := max(-1, min(0, step))
	clamp := func(i int) int {
		if i < 0 {
			i += len(items)
		}
		return max(lowest, min(i, len(items)+lowest))
	}
	var picked []value
	for i := clamp(from); step > 0 && i < clamp(to) || step < 0 && i > clamp(to); i += step {
		picked = append(picked, items[i])
	}
	return picked
}
