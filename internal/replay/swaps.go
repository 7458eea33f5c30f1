package replay

import (
	"slices"

	"otcheck/internal/model"
	"otcheck/internal/target/text"
)

// This file traces a failure under peer control back to one diamond. Any two orders are linked by
// swaps of adjacent concurrent operations, so if their results differ, some one swap changes it.

// swapLeads looks at each failed step, then at each pair of sites that differ.
func (r *replayer) swapLeads(run *Run) (leads []lead) {
	histories := r.scenario.Histories
	for i, replica := range run.Replicas {
		if replica.Text == "" {
			leads = append(leads, func() *Cause { return r.whyBroken(histories[i]) })
		}
	}
	for _, pair := range run.Pairs() {
		if run.Replicas[pair[0]].Text != run.Replicas[pair[1]].Text {
			leads = append(leads, func() *Cause { return r.whyDocsDiffer(histories[pair[0]], histories[pair[1]], true) })
		}
	}
	for i := range histories {
		for j := i + 1; j < len(histories); j++ {
			leads = append(leads, func() *Cause { return r.sameStepOtherForm(histories[i], histories[j]) })
		}
	}
	return leads
}

// state runs a history as a listener would. If a step fails, it returns that step's index, else -1.
func (r *replayer) state(history []int) (doc model.Doc, brokenAt int) {
	doc = r.first
	for at, f := range r.peerForms(history) {
		var err error
		if doc, err = r.apply(doc, f); err != nil {
			return "", at
		}
	}
	return doc, -1
}

// sameState ignores the order of keys in a real implementation's documents.
func (r *replayer) sameState(a, b model.Doc) bool {
	if _, isText := r.system.(text.System); isText || a == b {
		return a == b
	}
	x, errX := model.JSON(a).Canonical()
	y, errY := model.JSON(b).Canonical()
	return errX == nil && errY == nil && x == y
}

// negative reports a position that never fits, though the blank model skips it without complaint.
func negative(f *form) bool {
	op, isText := f.value.(text.Op)
	return isText && slices.ContainsFunc(op.Changes(), func(c text.Change) bool { return c.Pos < 0 })
}

// swapsBetween lists the swaps that turn one order into another, each by its first index. They
// bring the operations of to into place from the left: [a b c] becomes [c a b] by 1, then 0.
func swapsBetween(from, to []int) (swaps []int) {
	order := slices.Clone(from)
	for i, op := range to {
		for at := slices.Index(order, op) - 1; at >= i; at-- {
			order[at], order[at+1] = order[at+1], order[at]
			swaps = append(swaps, at)
		}
	}
	return swaps
}

func swapped(order, swaps []int) []int {
	order = slices.Clone(order)
	for _, at := range swaps {
		order[at], order[at+1] = order[at+1], order[at]
	}
	return order
}

// culpritSwap walks from one order to another. It returns two neighbours on the way that differ,
// and the index of the first operation that they swap, or -1. A long way is halved until it is
// short: if its ends differ, so do the ends of one half.
func (r *replayer) culpritSwap(from, to []int, differ func(g, h []int) bool) (g, h []int, at int) {
	const shortWay = 16
	g = from
	swaps := swapsBetween(from, to)
	for len(swaps) > shortWay && !r.stopped() {
		half := len(swaps) / 2
		if middle := swapped(g, swaps[:half]); differ(g, middle) {
			swaps = swaps[:half]
		} else {
			g = middle
			swaps = swaps[half:]
		}
	}
	for i := 0; i < len(swaps) && !r.stopped(); i++ {
		h = swapped(g, swaps[i:i+1])
		if differ(g, h) && r.fatal == nil {
			return g, h, swaps[i]
		}
		g = h
	}
	return nil, nil, -1
}

// whyDocsDiffer explains two orders of the same operations that end in different views or states.
func (r *replayer) whyDocsDiffer(from, to []int, byView bool) *Cause {
	g, h, at := r.culpritSwap(from, to, func(g, h []int) bool {
		x, brokenX := r.state(g)
		y, brokenY := r.state(h)
		return brokenX >= 0 || brokenY >= 0 || !r.sameState(x, y) && (!byView || r.view(x) != r.view(y))
	})
	if at < 0 {
		return nil
	}
	for _, order := range [][]int{g, h} {
		if _, brokenAt := r.state(order); brokenAt >= 0 {
			return r.whyBroken(order)
		}
	}
	prefix := g[:at]
	a := g[at]
	b := g[at+1]
	doc, _ := r.state(prefix)
	if cause := r.tp1(doc, r.peerForm(a, prefix), r.peerForm(b, prefix)); cause != nil {
		return cause
	}
	x, _ := r.state(g[:at+2])
	if y, _ := r.state(h[:at+2]); !r.sameState(x, y) {
		return r.whyDiamondIsOpen(prefix, a, b)
	}
	formsG := r.peerForms(g)
	formsH := r.peerForms(h)
	for later := at + 2; later < len(g); later++ {
		if !sameEffect(formsG[later], formsH[later]) {
			return r.whyFormsDiffer(g[later], g[:later], h[:later])
		}
	}
	return nil
}

// whyDiamondIsOpen covers the case that b, after prefix and a, is not T(b, a) for the forms after
// prefix, or the other way round. Then moving b's past to the front has changed a.
func (r *replayer) whyDiamondIsOpen(prefix []int, a, b int) *Cause {
	for _, pair := range [][2]int{{a, b}, {b, a}} {
		reordered := r.pastFirst(pair[1], prefix)
		if !sameForm(r.peerForm(pair[0], prefix), r.peerForm(pair[0], reordered)) {
			return r.whyFormsDiffer(pair[0], prefix, reordered)
		}
	}
	return nil
}

// whyFormsDiffer explains an operation that has two forms after two orders of the same operations.
func (r *replayer) whyFormsDiffer(op int, from, to []int) *Cause {
	same := sameEffect
	if same(r.peerForm(op, from), r.peerForm(op, to)) {
		same = sameForm
	}
	g, h, at := r.culpritSwap(r.pastFirst(op, from), r.pastFirst(op, to), func(g, h []int) bool {
		return !same(r.peerForm(op, g), r.peerForm(op, h))
	})
	if at < 0 {
		return nil
	}
	if last := len(g) - 1; last > at+1 {
		// The last transformation is the same in both, so one of its inputs differs already.
		for _, same := range []func(f, g *form) bool{sameEffect, sameForm} {
			for _, input := range []int{op, g[last]} {
				if !same(r.peerForm(input, g[:last]), r.peerForm(input, h[:last])) {
					return r.whyFormsDiffer(input, g[:last], h[:last])
				}
			}
		}
		return nil
	}
	return r.tp2(g[:at], g[at], g[at+1], op)
}

// whyBroken explains the first step of a history that fails.
func (r *replayer) whyBroken(history []int) *Cause {
	_, at := r.state(history)
	if at < 0 || r.fatal != nil {
		return nil
	}
	op := history[at]
	before := history[:at]
	if f := r.peerForm(op, before); f.err != nil {
		return r.thrownIn(f)
	}
	// The operation fitted where it was made. Find where, on the way from there, it stops fitting.
	made := r.order.Before[op]
	reference := slices.Concat(made, r.pastFirst(op, before)[len(made):])
	here, _ := r.state(before)
	if there, brokenAt := r.state(reference); brokenAt >= 0 || !r.sameState(here, there) {
		return r.whyDocsDiffer(before, reference, false)
	}
	if !sameEffect(r.peerForm(op, before), r.peerForm(op, reference)) {
		return r.whyFormsDiffer(op, before, reference)
	}
	doc, _ := r.state(made)
	f := r.forms[op]
	for _, other := range r.peerForms(reference)[len(made):] {
		next, _ := r.apply(doc, other)
		adjusted := r.transform(f, other)
		if _, err := r.apply(next, adjusted); err != nil {
			return r.tp1(doc, other, f)
		}
		doc = next
		f = adjusted
	}
	return nil
}

// sameStepOtherForm looks for an operation that two sites ran in different forms after the same set.
func (r *replayer) sameStepOtherForm(g, h []int) *Cause {
	formsG := r.peerForms(g)
	formsH := r.peerForms(h)
	inOnlyOne := map[int]bool{}
	for at := range min(len(g), len(h)) {
		if g[at] == h[at] && len(inOnlyOne) == 0 && !sameForm(formsG[at], formsH[at]) {
			return r.whyFormsDiffer(g[at], g[:at], h[:at])
		}
		for _, op := range []int{g[at], h[at]} {
			if inOnlyOne[op] {
				delete(inOnlyOne, op)
			} else {
				inOnlyOne[op] = true
			}
		}
	}
	return nil
}
