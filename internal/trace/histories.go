package trace

import (
	"iter"
	"slices"
)

// Listener is a site that makes no operation, and so may execute them in any causal order.
const Listener = -1

// A rule says whether an operation that is ready may run next.
type rule func(done Set, op int) bool

// atSite lets each of the site's own operations come only right after that operation's past.
func (f Family) atSite(site int) rule {
	own := f.MadeBy(site)
	return func(done Set, op int) bool {
		for next := range (own &^ done).All() {
			return f.Past[next].Has(op) || op == next && done == f.Past[next]
		}
		return true
	}
}

// atServer: whoever has not seen op cannot have seen anything that the server sends it later.
func (f Family) atServer(done Set, op int) bool {
	for other, past := range f.Past {
		if f.Site[other] != f.Site[op] && !past.Has(op) && !done.Covers(past&^f.MadeBy(f.Site[other])) {
			return false
		}
	}
	return true
}

// Histories yields every order in which the site can execute all the operations. It reuses the slice.
func (f Family) Histories(site int) iter.Seq[[]int] { return f.orders(f.atSite(site)) }

// ServerOrders yields every order of the server under which each client, receiving the others'
// operations in that order, can have had the pasts that the family gives. It reuses the slice.
func (f Family) ServerOrders() iter.Seq[[]int] { return f.orders(f.atServer) }

// HistoryNear returns the history of the site that runs the wanted operations as early as it can.
func (f Family) HistoryNear(site int, wanted []int) []int { return f.greedy(f.atSite(site), wanted) }

// ServerOrderNear is like HistoryNear. It returns nil if no server can produce the family: what a
// server may run stays so, and one dead end thus shows that all orders have one.
func (f Family) ServerOrderNear(wanted []int) []int { return f.greedy(f.atServer, wanted) }

func (f Family) greedy(allowed rule, wanted []int) (order []int) {
	wanted = slices.AppendSeq(slices.Clip(wanted), f.Everything().All())
	for done := Set(0); done != f.Everything(); {
		ready := f.Ready(done)
		i := slices.IndexFunc(wanted, func(op int) bool { return ready.Has(op) && allowed(done, op) })
		if i < 0 {
			return nil
		}
		order = append(order, wanted[i])
		done = done.With(wanted[i])
	}
	return order
}

// ClientHistory returns the only history that the site can have under the server's order.
func (f Family) ClientHistory(site int, server []int) []int {
	history := make([]int, 0, len(server))
	own := f.MadeBy(site)
	var done Set
	makeDue := func() {
		for op := range (own &^ done).All() {
			if f.Past[op] == done {
				history = append(history, op)
				done = done.With(op)
			}
		}
	}
	makeDue()
	for _, op := range server {
		if !own.Has(op) {
			history = append(history, op)
			done = done.With(op)
			makeDue()
		}
	}
	return history
}

func (f Family) orders(allowed rule) iter.Seq[[]int] {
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
