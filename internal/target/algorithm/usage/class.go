package usage

import "strings"

// A mark says what the values of a class may be, or what is done with them.
type mark uint32

const (
	site mark = 1 << iota
	id
	char
	zero   // the literal 0
	number // any other number, or an operand of arithmetic
	symbol // None, a bool, a string, a kind, an operation or a function
	sequence
	set
	dict

	ordered  // an operand of <, min or the like
	tested   // used as a condition
	iterated // its elements are taken in order
	searched // its elements are taken, but their order does not show
	// open: it meets a construct without a rule, so it may be anything and be put to any use.
	open
)

// telling are the marks by which a file may tell one site, id or character from another.
const telling = site | id | char | zero | number | ordered | tested | open

// Labels of children. Those of a container's elements start with "[", as in [0] and ["name"].
const (
	anyElement = "[*]"
	result     = "result"
)

// A class is a type: a set of expressions, kept as a union-find tree.
type class struct {
	parent *class
	marks  mark
	// children are the types of a container's elements, or of a function's parameters and result.
	// If there is an anyElement, it is the only element.
	children map[string]*class
}

func (c *class) root() *class {
	for c.parent != nil {
		if c.parent.parent != nil {
			c.parent = c.parent.parent
		}
		c = c.parent
	}
	return c
}

func (c *class) has(marks mark) bool { return c.root().marks&marks != 0 }

func (c *class) mark(marks mark) *class {
	c.root().marks |= marks
	return c
}

func isElement(label string) bool { return strings.HasPrefix(label, "[") }

// unify makes one class of two, and likewise of their children.
func unify(a, b *class) *class {
	a = a.root()
	b = b.root()
	if a == b {
		return a
	}
	if len(a.children) < len(b.children) {
		a, b = b, a
	}
	b.parent = a
	a.marks |= b.marks
	for label, child := range b.children {
		a.adopt(label, child)
	}
	return a
}

// adopt unifies child with what c has under the label.
func (c *class) adopt(label string, child *class) {
	c = c.root()
	if _, uniform := c.children[anyElement]; uniform && isElement(label) {
		label = anyElement
	}
	if known, ok := c.children[label]; ok {
		unify(known, child)
		return
	}
	if c.children == nil {
		c.children = map[string]*class{}
	}
	var merged []*class
	if label == anyElement {
		for other, element := range c.children {
			if isElement(other) {
				merged = append(merged, element)
				delete(c.children, other)
			}
		}
	}
	c.children[label] = child
	for _, element := range merged {
		unify(child, element)
	}
}

// A universe owns the classes of one file.
type universe struct{ classes []*class }

func (u *universe) fresh(marks mark) *class {
	c := &class{marks: marks}
	u.classes = append(u.classes, c)
	return c
}

func (u *universe) child(c *class, label string) *class {
	child := u.fresh(0)
	c.adopt(label, child)
	return child
}

// element gives all the elements of c one type, and returns it.
func (u *universe) element(c *class) *class { return u.child(c, anyElement) }

func (u *universe) container(kind mark, element *class) *class {
	c := u.fresh(kind)
	c.adopt(anyElement, element)
	return c
}

// spread passes marks from containers and functions on to their children.
func (u *universe) spread() {
	var visit func(c *class)
	visit = func(c *class) {
		inherited := c.marks & open
		if c.has(dict) && c.has(iterated|searched) {
			inherited |= open // what comes out are its keys, which have no type
		}
		if c.has(sequence) {
			inherited |= c.marks & ordered // for sets, < only asks for a subset
		}
		for _, child := range c.children {
			if child = child.root(); inherited&^child.marks != 0 {
				visit(child.mark(inherited))
			}
		}
	}
	for _, c := range u.classes {
		if c.parent == nil {
			visit(c)
		}
	}
}
