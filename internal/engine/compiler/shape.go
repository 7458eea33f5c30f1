package compiler

import (
	"slices"

	"go.starlark.net/starlark"
)

// An extraField is one that fields(op) can return.
type extraField struct {
	name  string
	shape shape
	// replaced: transform can give it a new value.
	replaced bool
}

// tooDeep leaves room for the file to wrap the field once more, so that one that keeps nesting is
// refused as growing.
func (f extraField) tooDeep() bool { return f.shape.depth() >= maxDepth-1 }

// A shape lists every class of value that a field can come to hold, and in turn those of their items.
// A field that starts as None and later holds (b.pos, b.site) has two variants: None, and a tuple of
// two items, each with the one variant int.
type shape []variant

type variant struct {
	class
	items []shape
	// A number in a dict's key is pinned while it has had one value. Were it free, no lookup would
	// be sure to find it.
	pinned bool
	number int
}

func (s shape) indexOf(c class) int {
	return slices.IndexFunc(s, func(v variant) bool { return v.class == c })
}

// keepsPin reports whether n is the number that v is pinned to, if it is pinned.
func (b *Builder) keepsPin(v variant, n number) bool {
	return !v.pinned || n.signal == b.Const(v.number)
}

// covers reports whether the shape allows everything that v can be.
func (b *Builder) covers(s shape, v value) bool {
	for _, a := range v {
		i := s.indexOf(a.class)
		if i < 0 || !b.keepsPin(s[i], a.number) || !slices.EqualFunc(s[i].items, a.items, b.covers) {
			return false
		}
	}
	return true
}

// widened returns a shape that covers v as well. It may reuse s's memory.
func (b *Builder) widened(s shape, v value, inKey bool) shape {
	for _, a := range v {
		i := s.indexOf(a.class)
		if i < 0 {
			i = len(s)
			s = append(s, variant{class: a.class, items: make([]shape, len(a.items))})
			if inKey && a.dataType == intType {
				s[i].number, s[i].pinned = b.Constant(a.number.signal)
			}
		}
		s[i].pinned = s[i].pinned && b.keepsPin(s[i], a.number)
		for j, item := range a.items {
			s[i].items[j] = b.widened(s[i].items[j], item, inKey || a.dataType == dictType && j%2 == 0)
		}
	}
	return s
}

func (s shape) weight() int {
	total := 0
	for _, v := range s {
		total += only(datum{class: v.class}).weight()
		for _, item := range v.items {
			total += item.weight()
		}
	}
	return total
}

func (s shape) depth() int {
	deepest := 0
	for _, v := range s {
		for _, item := range v.items {
			deepest = max(deepest, 1+item.depth())
		}
	}
	return deepest
}

// foreignType names something in the shape that a field on the circuit cannot hold, if there is any.
func (s shape) foreignType() string {
	for _, v := range s {
		if _, isFunction := v.constant.(starlark.Callable); isFunction {
			return "a function"
		} else if v.dataType == opType {
			return "an operation"
		} else if v.dataType == rangeType {
			return "a range"
		}
		for _, item := range v.items {
			if foreign := item.foreignType(); foreign != "" {
				return foreign
			}
		}
	}
	return ""
}
