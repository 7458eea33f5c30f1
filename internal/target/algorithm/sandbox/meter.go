// Package sandbox runs Starlark within limits on time and memory, and lets a context stop it.
//
// The interpreter counts a built-in call or an operator as one step, however much it does:
// l.extend(l) doubles a list, and hashing t after 40 rounds of t = (t, t) visits 2^40 tuples. So a
// file runs as a copy in which each such step first pays for the elements that it will touch.
// Budgets count steps and elements, not seconds, so a file ends the same way on every run.
package sandbox

import (
	"errors"
	"fmt"

	"go.starlark.net/starlark"
)

// The limits.
const (
	// StepBudget bounds the interpreter steps of one call.
	StepBudget = 1_000_000
	// WorkBudget bounds the elements that one call touches, each at its price. It allows about 256 MB.
	WorkBudget = 64_000_000
	// MaxElements bounds a range, and a sequence that * makes.
	MaxElements = 1_000_000
	// MaxIntBits bounds an integer, so that arithmetic with a small operand needs no guard.
	MaxIntBits = 8192
	// MaxNesting bounds the depth of a value that is compared, hashed, printed or frozen.
	MaxNesting = 2000
)

// A price is the work for one element. A unit of work stands for about four bytes allocated.
type price int

const (
	free      price = 0
	reading   price = 1
	copying   price = 4  // into a list, tuple or string
	building  price = 32 // into a hash table, or a value of its own
	wordBytes       = 4  // so much of a string counts as one element
)

var (
	errWork = fmt.Errorf("one call may handle only so much data "+
		"(about %d million elements read, or %d million stored); use smaller values or fewer rounds",
		WorkBudget/1_000_000, WorkBudget/copying/1_000_000)
	errNesting  = errors.New("a value is too deeply nested, or contains itself")
	errElements = fmt.Errorf("a value would pass the limit of %d elements", MaxElements)
	errBits     = fmt.Errorf("an integer would pass the limit of %d bits", MaxIntBits)
)

// A meter holds the work that a call has left.
type meter struct {
	left      int
	exhausted bool
}

const meterKey = "meter"

func meterOf(thread *starlark.Thread) *meter {
	if m, ok := thread.Local(meterKey).(*meter); ok {
		return m
	}
	return &meter{left: WorkBudget} // the caller made its own thread
}

func (m *meter) pay(elements int, each price) error {
	if each != free && elements > m.left/int(each) {
		m.exhausted = true
		return errWork
	}
	m.left -= elements * int(each)
	return nil
}

// payShallow pays for the elements of v, but not for theirs.
func (m *meter) payShallow(v starlark.Value, each price) error { return m.pay(length(v), each) }

// payDeep pays for everything in v, as often as it occurs.
func (m *meter) payDeep(v starlark.Value, each price) error {
	w := walk{meter: m, each: each}
	return w.visit(v, 0)
}

func length(v starlark.Value) int {
	switch v := v.(type) {
	case starlark.String:
		return len(v) / wordBytes
	case starlark.Bytes:
		return len(v) / wordBytes
	case starlark.Sequence:
		return v.Len()
	case starlark.Iterable: // such as "abc".codepoints()
		count := 0
		for range starlark.Elements(v) {
			count++
		}
		return count
	}
	return 0
}

// A walk pays for each value that it meets.
type walk struct {
	*meter
	each price
	// freezing follows functions too, and enters a mutable value only once, as Freeze does.
	freezing bool
	entered  map[starlark.Value]bool
}

func (w *walk) visit(v starlark.Value, depth int) error {
	if depth > MaxNesting {
		return errNesting
	}
	if err := w.pay(1+w.ownSize(v), w.each); err != nil {
		return err
	}
	switch v := v.(type) {
	case starlark.Tuple:
		return w.visitAll(v, depth)
	case *starlark.Builtin:
		if w.freezing {
			return w.visit(v.Receiver(), depth+1)
		}
	case *starlark.Function:
		if w.freezing {
			return w.visitAll(captured(v), depth)
		}
	case starlark.Iterable:
		return w.visitElements(v, depth)
	}
	return nil
}

func (w *walk) ownSize(v starlark.Value) int {
	if w.freezing {
		return 0
	}
	switch v := v.(type) {
	case starlark.String, starlark.Bytes:
		return length(v)
	case starlark.Int:
		const bitsPerWord = 13 // four decimal digits
		return bitLen(v) / bitsPerWord
	case *starlark.Function:
		return len(v.Name()) / wordBytes
	}
	return 0
}

// bitLen is 0 for an integer that fits a machine word.
func bitLen(n starlark.Int) int {
	if _, small := n.Int64(); small {
		return 0
	}
	return n.BigInt().BitLen()
}

func (w *walk) visitAll(values []starlark.Value, depth int) error {
	for _, v := range values {
		if err := w.visit(v, depth+1); err != nil {
			return err
		}
	}
	return nil
}

func (w *walk) visitElements(v starlark.Iterable, depth int) error {
	if w.freezing && !w.enter(v) {
		return nil
	}
	if dict, ok := v.(*starlark.Dict); ok {
		for _, item := range dict.Items() {
			if err := w.visitAll(item, depth); err != nil {
				return err
			}
		}
		return nil
	}
	iterator := v.Iterate()
	defer iterator.Done()
	var element starlark.Value
	for iterator.Next(&element) {
		if err := w.visit(element, depth+1); err != nil {
			return err
		}
	}
	return nil
}

// enter reports whether Freeze would look inside v.
func (w *walk) enter(v starlark.Value) bool {
	switch v.(type) {
	case *starlark.Set: // its elements are hashable, so it cannot contain itself but through a function
		return true
	case *starlark.List, *starlark.Dict:
		if w.entered[v] {
			return false
		}
		if w.entered == nil {
			w.entered = map[starlark.Value]bool{}
		}
		w.entered[v] = true
		return true
	}
	return false
}

func captured(fn *starlark.Function) []starlark.Value {
	var values []starlark.Value
	for i := range fn.NumParams() {
		values = append(values, fn.ParamDefault(i))
	}
	for i := range fn.NumFreeVars() {
		_, value := fn.FreeVar(i)
		values = append(values, value)
	}
	return values
}

// Freeze freezes v at the expense of the thread's call.
func Freeze(thread *starlark.Thread, v starlark.Value) error {
	if _, isInt := v.(starlark.Int); isInt {
		return nil
	}
	w := walk{meter: meterOf(thread), each: reading, freezing: true}
	if err := w.visit(v, 0); err != nil {
		return err
	}
	v.Freeze()
	return nil
}

// Preview returns the start of v as Starlark prints it, or "..." if v is large.
func Preview(v starlark.Value) string {
	const mostElements = 1000
	m := meter{left: mostElements}
	if m.payDeep(v, reading) != nil {
		return "..."
	}
	return fmt.Sprintf("%.40s", v.String())
}
