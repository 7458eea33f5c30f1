package question

import (
	"context"
	"iter"
	"slices"

	"otcheck/internal/trace"
)

// Behind a server each form has one derivation, and replicas agree if TP1 holds at every crossing:
// wherever an arriving operation meets one that its sender had not seen. Two peers are the same case.
//
// Take an operation that a crossing's graph does not contain out of the trace set. No step of the
// graph met it, so the crossing is still there. Every graph of n operations thus occurs in a trace
// set of just those. There it is the last crossing of the last operation, because any other lacks
// that operation or the last one that it crosses.

// A Trace is a trace set behind a server. Its operations are numbered in the server's order, and its
// clients by their first operation. It is valid until the next one is yielded.
type Trace struct {
	family trace.Family
	forms  Graph
	// leaves gives the operations that each form comes from.
	leaves    []trace.Set
	crossings [][2]int32
	clients   []client
}

// A client is the server's end of one link.
type client struct {
	// knows is what the client had executed after making its latest operation.
	knows trace.Set
	// queue holds what the server has sent, and the client had not seen by then.
	queue []queued
}

type queued struct {
	op   int
	form int32
}

// Family returns a copy of who made each operation, and after what.
func (t *Trace) Family() trace.Family {
	return trace.Family{Sites: t.family.Sites, Site: slices.Clone(t.family.Site), Past: slices.Clone(t.family.Past)}
}

// Keys yields the keys of the crossings whose graphs have so many operations.
func (t *Trace) Keys(ops int) iter.Seq[Key] {
	return func(yield func(Key) bool) {
		for _, crossing := range t.crossings {
			if t.size(crossing) == ops && !yield(t.graph(crossing).Key()) {
				return
			}
		}
	}
}

func (t *Trace) size(crossing [2]int32) int {
	return (t.leaves[crossing[0]] | t.leaves[crossing[1]]).Len()
}

func (t *Trace) graph(crossing [2]int32) Graph {
	return Graph{Ops: t.forms.Ops, Steps: t.forms.Steps, Tips: crossing[:]}
}

// Traces yields every trace set with so many operations, but for the names of its clients.
// Neighbours start alike.
func (s Scope) Traces(ops int) iter.Seq[*Trace] {
	return func(yield func(*Trace) bool) {
		t := &Trace{forms: Graph{Ops: ops}, clients: make([]client, min(s.Sites, ops))}
		for op := range ops {
			t.leaves = append(t.leaves, trace.Set(0).With(op))
		}
		s.grow(t, yield)
	}
}

// grow chooses the next operation's client, and how much of that client's queue it had seen.
func (s Scope) grow(t *Trace, yield func(*Trace) bool) bool {
	if t.family.Ops() == t.forms.Ops {
		return yield(t)
	}
	before := *t
	for sender := range min(before.family.Sites+1, len(before.clients)) {
		if !s.allows(append(slices.Clip(before.family.Site), sender)) {
			continue
		}
		for seen := range len(before.clients[sender].queue) + 1 {
			t.receive(sender, seen)
			if !s.grow(t, yield) {
				return false
			}
			*t = before
		}
	}
	return true
}

// receive lets the server execute and forward one more operation. It only appends to what the
// trace had, or replaces it, so that a copy of the struct restores the trace.
func (t *Trace) receive(sender, seen int) {
	op := t.family.Ops()
	link := t.clients[sender]
	past := link.knows
	for _, sent := range link.queue[:seen] {
		past = past.With(sent.op)
	}
	t.family.Sites = max(t.family.Sites, sender+1)
	t.family.Site = append(t.family.Site, sender)
	t.family.Past = append(t.family.Past, past)

	form := int32(op)
	unseen := slices.Clone(link.queue[seen:])
	for i, sent := range unseen {
		t.crossings = append(t.crossings, [2]int32{form, sent.form})
		unseen[i].form = t.transform(sent.form, form)
		form = t.transform(form, sent.form)
	}
	t.clients = slices.Clone(t.clients)
	for i, other := range t.clients {
		t.clients[i].queue = append(other.queue, queued{op: op, form: form}) //nolint:gocritic // other is that client
	}
	t.clients[sender] = client{knows: past.With(op), queue: unseen}
}

func (t *Trace) transform(a, b int32) int32 {
	t.forms.Steps = append(t.forms.Steps, Step{A: a, B: b})
	t.leaves = append(t.leaves, t.leaves[a]|t.leaves[b])
	return int32(len(t.leaves) - 1)
}

func (s Scope) crossings(ctx context.Context, ops int) (*List, error) {
	l := newLister()
	for t := range s.Traces(ops) {
		if len(t.crossings) == 0 || t.size(t.crossings[len(t.crossings)-1]) < ops {
			continue
		}
		last := t.graph(t.crossings[len(t.crossings)-1])
		l.add(last, last.Key())
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return l.finish(), nil
}
