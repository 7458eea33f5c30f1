package replay

import "errors"

// maxPeerWork bounds the history entries that reordering may visit, which can grow exponentially.
const maxPeerWork = 50_000_000

// peerMemo numbers histories as the nodes of a trie, 0 being the empty one, to memoise forms.
type peerMemo struct {
	extended map[[2]int]int
	forms    map[[2]int]*form
	work     int
}

func (m *peerMemo) extend(history, op int) int {
	if m.extended == nil {
		m.extended, m.forms = map[[2]int]int{}, map[[2]int]*form{}
	}
	id, known := m.extended[[2]int{history, op}]
	if !known {
		id = len(m.extended) + 1
		m.extended[[2]int{history, op}] = id
	}
	return id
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

// peerForm is what a site executes for op after history.
func (r *replayer) peerForm(op int, history []int) *form {
	f, past := r.forms[op], len(r.order.Before[op])
	if len(history) == past {
		return f
	}
	if r.peer.work += len(history); r.peer.work > maxPeerWork || len(r.peer.extended) > 4*maxForms {
		r.fail(errors.New("the scenario's histories are too tangled to replay under peer control; use fewer concurrent operations"))
	}
	reordered, prefix := r.pastFirst(op, history), 0
	for i := 0; i < len(reordered) && r.fatal == nil; i++ {
		other := reordered[i]
		next := r.peer.extend(prefix, other)
		if i >= past {
			against := r.peer.forms[[2]int{prefix, other}]
			if against == nil {
				against = r.peerForm(other, reordered[:i])
				r.peer.forms[[2]int{prefix, other}] = against
			}
			f = r.transform(f, against)
		}
		prefix = next
	}
	return f
}
