package compiler

import (
	"slices"

	"go.starlark.net/starlark"
)

// An extraField is one that fields(op) can return.
type extraField struct {
	name   string
	layout layout
	// replaced: transform can give it a new value.
	replaced bool
}

// tooDeep leaves room for the file to wrap the field once more, so that one that keeps nesting is
// refused as growing.
func (f extraField) tooDeep() bool { return f.layout.depth() >= maxDepth-1 }

// A layout lists every class of value that a field can come to hold, and in turn those of their items.
// A field that starts as None and later holds (b.pos, b.site) has two variants: None, and a tuple of
// two items, each with the one variant int.
type layout []variant

type variant struct {
	class
	items []layout
	// A number in a dict's key is pinned while it has had one value. Were it free, no lookup would
	// be sure to find it.
	pinned bool
	number int
}

func (l layout) indexOf(c class) int {
	return slices.IndexFunc(l, func(v variant) bool { return v.class == c })
}

// keepsPin reports whether n is the number that v is pinned to, if it is pinned.
func (b *Builder) keepsPin(v variant, n number) bool {
	return !v.pinned || n.signal == b.Const(v.number)
}

// covers reports whether the layout allows everything that v can be.
func (b *Builder) covers(l layout, v value) bool {
	for _, a := range v {
		i := l.indexOf(a.class)
		if i < 0 || !b.keepsPin(l[i], a.number) || !slices.EqualFunc(l[i].items, a.items, b.covers) {
			return false
		}
	}
	return true
}

// widened returns a layout that covers v as well. It may reuse l's memory.
func (b *Builder) widened(l layout, v value, inKey bool) layout {
	for _, a := range v {
		i := l.indexOf(a.class)
		if i < 0 {
			i = len(l)
			l = append(l, variant{class: a.class, items: make([]layout, len(a.items))})
			if inKey && a.dataType == intType {
				l[i].number, l[i].pinned = b.Constant(a.number.signal)
			}
		}
		l[i].pinned = l[i].pinned && b.keepsPin(l[i], a.number)
		for j, item := range a.items {
			l[i].items[j] = b.widened(l[i].items[j], item, inKey || a.dataType == dictType && j%2 == 0)
		}
	}
	return l
}

func (l layout) weight() int {
	total := 0
	for _, v := range l {
		total += only(datum{class: v.class}).weight()
		for _, item := range v.items {
			total += item.weight()
		}
	}
	return total
}

func (l layout) depth() int {
	deepest := 0
	for _, v := range l {
		for _, item := range v.items {
			deepest = max(deepest, 1+item.depth())
		}
	}
	return deepest
}

// foreignType names something in the layout that a field on the circuit cannot hold, if there is any.
func (l layout) foreignType() string {
	for _, v := range l {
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
