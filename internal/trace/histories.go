package trace

import "iter"

// Listener is a site that makes no operation, and so may execute them in any causal order.
const Listener = -1

// Histories yields every order in which the site can execute all the operations: each of its own
// comes right after that operation's past. It reuses the slice.
func (f Family) Histories(site int) iter.Seq[[]int] {
	own := f.MadeBy(site)
	return f.orders(func(done Set, op int) bool {
		for next := range (own &^ done).All() {
			return f.Past[next].Has(op) || op == next && done == f.Past[next]
		}
		return true
	})
}

// ServerOrders yields every order of the server under which each client, receiving the others'
// operations in that order, can have had the pasts that the family gives. It reuses the slice.
func (f Family) ServerOrders() iter.Seq[[]int] {
	return f.orders(func(done Set, op int) bool {
		// Whoever has not seen op cannot have seen anything that the server sends it later.
		for other, past := range f.Past {
			if f.Site[other] != f.Site[op] && !past.Has(op) && !done.Covers(past&^f.MadeBy(f.Site[other])) {
				return false
			}
		}
		return true
	})
}

// ClientHistory returns the only history that the site can have under the server's order.
func (f Family) ClientHistory(site int, server []int) []int {
	history := make([]int, 0, len(server))
	own, done := f.MadeBy(site), Set(0)
	makeDue := func() {
		for op := range (own &^ done).All() {
			if f.Past[op] == done {
				history, done = append(history, op), done.With(op)
			}
		}
	}
	makeDue()
	for _, op := range server {
		if !own.Has(op) {
			history, done = append(history, op), done.With(op)
			makeDue()
		}
	}
	return history
}

func (f Family) orders(allowed func(done Set, op int) bool) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		var extend func(history []int, done Set) bool
		extend = func(history []int, done Set) bool {
			if len(history) == f.Ops() {
				return yield(history)
			}
			for op := range f.Ready(done).All() {
				if allowed(done, op) && !extend(append(history, op), done.With(op)) {
					return false
				}
			}
			return true
		}
		extend(make([]int, 0, f.Ops()), 0)
	}
}
