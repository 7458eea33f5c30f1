package replay

import (
	"fmt"
	"slices"

	"otcheck/internal/model"
	"otcheck/internal/target/text"
)

// This file traces a failure under peer control back to one diamond. Any two orders are linked by
// swaps of adjacent concurrent operations, so if their results differ, some one swap changes it.

// state runs a history as a listener would. If a step fails, it returns that step's index, else -1.
func (r *replayer) state(history []int) (doc model.Doc, brokenAt int) {
	doc = r.first
	for at, op := range history {
		var err error
		if doc, err = r.apply(doc, r.peerForm(op, history[:at])); err != nil {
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
func (r *replayer) negative(f *form) bool {
	op, isText := f.value.(text.Op)
	return isText && slices.ContainsFunc(op.Changes(), func(c text.Change) bool { return c.Pos < 0 })
}

// culpritSwap walks from one order to another. It returns the first two neighbours on the way
// that differ, and the index of the first operation that they swap, or -1.
func (r *replayer) culpritSwap(from, to []int, differ func(g, h []int) bool) (g, h []int, at int) {
	g = from
	for i, op := range to {
		for at = slices.Index(g, op) - 1; at >= i && r.fatal == nil; at-- {
			h = slices.Clone(g)
			h[at], h[at+1] = h[at+1], h[at]
			if differ(g, h) {
				return g, h, at
			}
			g = h
		}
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
	prefix, a, b := g[:at], g[at], g[at+1]
	doc, _ := r.state(prefix)
	if cause := r.tp1(doc, r.peerForm(a, prefix), r.peerForm(b, prefix)); cause != nil {
		return cause
	}
	x, _ := r.state(g[:at+2])
	if y, _ := r.state(h[:at+2]); !r.sameState(x, y) {
		return r.whyDiamondIsOpen(prefix, a, b)
	}
	for later := at + 2; later < len(g); later++ {
		if !sameEffect(r.peerForm(g[later], g[:later]), r.peerForm(h[later], h[:later])) {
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

func (r *replayer) tp2(prefix []int, a, b, c int) *Cause {
	fa, fb, fc := r.peerForm(a, prefix), r.peerForm(b, prefix), r.peerForm(c, prefix)
	x := r.transform(r.transform(fc, fa), r.transform(fb, fa))
	y := r.transform(r.transform(fc, fb), r.transform(fa, fb))
	for _, f := range []*form{x, y} {
		if f.err != nil {
			return r.thrownIn(f)
		}
	}
	if sameForm(x, y) {
		return r.whyDiamondIsOpen(prefix, a, b)
	}
	context, show := "", func(f *form) string { return f.operation().Text }
	if len(prefix) > 0 {
		context = "once " + names(prefix...) + " ran, "
	}
	if sameEffect(x, y) {
		show = func(f *form) string { return f.operation().Full() }
	}
	summary := fmt.Sprintf("TP2 fails: %s%s %s becomes %s after %s then %s, but %s after %s then %s.",
		context, name(c), show(fc), show(x), name(a), name(b), show(y), name(b), name(a))
	return &Cause{Culprit: TP2, Summary: summary, Sides: []Side{side(names(a, b, c), x, ""), side(names(b, a, c), y, "")}}
}

// whyBroken explains the first step of a history that fails.
func (r *replayer) whyBroken(history []int) *Cause {
	_, at := r.state(history)
	if at < 0 || r.fatal != nil {
		return nil
	}
	op, before := history[at], history[:at]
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
	for i := len(made); i < len(reference); i++ {
		if _, brokenAt := r.state(append(reference[:i+1:i+1], op)); brokenAt >= 0 {
			doc, _ := r.state(reference[:i])
			return r.tp1(doc, r.peerForm(reference[i], reference[:i]), r.peerForm(op, reference[:i]))
		}
	}
	return nil
}

// sameStepOtherForm looks for an operation that two sites ran in different forms after the same set.
func (r *replayer) sameStepOtherForm(g, h []int) *Cause {
	for at := range min(len(g), len(h)) {
		if g[at] == h[at] && sameSet(g[:at], h[:at]) && !sameForm(r.peerForm(g[at], g[:at]), r.peerForm(h[at], h[:at])) {
			return r.whyFormsDiffer(g[at], g[:at], h[:at])
		}
	}
	return nil
}
