package replay

import "errors"

// Limits on reordering, whose work can grow exponentially with the number of concurrent sites.
const (
	maxPeerWork  = 50_000_000
	maxHistories = 4 * maxTransformations
)

// amongPeers runs peer control.
func (r *replayer) amongPeers() [][]execution {
	all := make([][]execution, len(r.scenario.Histories))
	for site, history := range r.scenario.Histories {
		for _, f := range r.peerForms(history) {
			all[site] = append(all[site], execution{arrived: r.forms[f.op], executed: f})
		}
	}
	return all
}

func (r *replayer) allHistories() *histories {
	if r.histories == nil {
		r.histories = r.newHistories()
	}
	return r.histories
}

// peerForms is what a site executes for each operation of a history.
func (r *replayer) peerForms(ops []int) []*form {
	all := r.allHistories()
	forms := make([]*form, len(ops))
	h := all.empty
	for at, op := range ops {
		forms[at] = r.formAfter(op, h)
		h = all.extend(h, all.single[op])
	}
	return forms
}

// peerForm is what a site executes for op after the given operations.
func (r *replayer) peerForm(op int, before []int) *form {
	return r.formAfter(op, r.allHistories().of(before))
}

// formAfter moves op's past to the front of h, and transforms op against the rest.
func (r *replayer) formAfter(op int, h *history) *form {
	all := r.histories
	concurrent := h.length - len(r.order.Before[op])
	if concurrent == 0 {
		return r.forms[op]
	}
	key := formAfter{op: op, history: h}
	if f := all.forms[key]; f != nil {
		return f
	}
	if all.work > maxPeerWork || len(all.known) > maxHistories {
		r.fail(errors.New("the scenario's histories are too tangled to replay under peer control; " +
			"use fewer concurrent operations"))
	}
	if r.stopped() {
		return r.forms[op]
	}
	f := r.formAfterReordered(op, all.pastFirst(op, h, concurrent))
	all.forms[key] = f
	return f
}

// formAfterReordered is formAfter for a history that starts with op's past.
func (r *replayer) formAfterReordered(op int, h *history) *form {
	all := r.histories
	if h.length == len(r.order.Before[op]) || r.fatal != nil {
		return r.forms[op]
	}
	key := formAfter{op: op, history: h}
	if f := all.forms[key]; f != nil {
		return f
	}
	rest, last := all.split(h)
	f := r.transform(r.formAfterReordered(op, rest), r.formAfter(last, rest))
	all.forms[key] = f
	return f
}

// pastFirst moves op's past to the front of history, keeping the order within both parts.
func (r *replayer) pastFirst(op int, history []int) []int {
	reordered := make([]int, 0, len(history))
	for _, wantPast := range []bool{true, false} {
		for _, other := range history {
			if r.order.InPast(other, op) == wantPast {
				reordered = append(reordered, other)
			}
		}
	}
	return reordered
}
