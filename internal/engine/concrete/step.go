package concrete

import (
	"errors"
	"fmt"
	"slices"

	"otcheck/internal/model"
	"otcheck/internal/property"
)

// maxReplicas bounds the local states that one unit keeps.
const maxReplicas = 3 << 20

// A clock is a vector timestamp: how many operations of each site have been executed.
type clock []int

// An operation is stamped with its site's clock from just before it was made.
type operation struct {
	site, id int
	stamp    clock
	edit     model.Edit
	original form
}

// has reports whether the clock counts op.
func (c clock) has(op *operation) bool { return c[op.site] > op.stamp[op.site] }

func (c clock) covers(other clock) bool {
	for site, count := range other {
		if c[site] < count {
			return false
		}
	}
	return true
}

// A form is a value of an operation, or the failure that took its place.
type form struct {
	op    *operation
	value model.Op
	err   error
	// forwarded is set in the server's history.
	forwarded *message
}

// A message is what the server sends on, with its clock from just before.
type message struct {
	form form
	seen clock
}

// A replica is one local state. It never changes, apart from remembering its successors.
type replica struct {
	serial  int
	doc     model.Doc
	err     error // the first failed step
	clock   clock
	history []form
	// steps is the history with its documents, up to the first failed step.
	steps []property.Step
	// queues holds, for each link, what this end sent and the other may not have seen.
	// A client has only link 0.
	queues [][]form

	afterMaking    []*replica
	afterReceiving map[arrival]*replica
}

// An arrival is an operation from its maker, or from the server.
type arrival struct {
	op     *operation
	server *message
}

type madeKey struct {
	id    int
	stamp string
	edit  model.Edit
}

func (x *explorer) newReplica(r *replica) *replica {
	x.serial++
	r.serial = x.serial
	return r
}

// successors also reports whether some message could be delivered, even if --deps holds it back.
func (x *explorer) successors(g global) (next []global, deliverable bool, err error) {
	if x.serial > maxReplicas {
		return nil, false, model.Incompletef(
			"the concrete engine reached its limit of %s local states; use --engine enum", model.Number(maxReplicas))
	}
	for i, r := range g {
		past, makes := x.nextPast(i, r)
		for _, a := range x.arrivals(g, i) {
			deliverable = true
			if makes && past != nil && !past.has(a.op) {
				continue
			}
			after, err := x.receive(i, r, a)
			if err != nil {
				return nil, false, err
			}
			next = append(next, g.with(i, after))
		}
		if makes && (past == nil || slices.Equal(past, r.clock)) {
			if err := x.makeAll(i, r); err != nil {
				return nil, false, err
			}
			for _, after := range r.afterMaking {
				next = append(next, g.with(i, after))
			}
		}
	}
	return next, deliverable, nil
}

func (x *explorer) id(site, number int) int {
	for _, count := range x.quota[:site] {
		number += count
	}
	return number
}

// nextPast reports whether replica i has an operation left to make, and its past if that is fixed.
func (x *explorer) nextPast(i int, r *replica) (past clock, makes bool) {
	makes = i < len(x.quota) && r.clock[i] < x.quota[i]
	if !makes || x.pasts == nil {
		return nil, makes
	}
	past = make(clock, len(x.quota))
	for site, count := range x.quota {
		for number := range count {
			past[site] += int(x.pasts[x.id(i, r.clock[i])] >> x.id(site, number) & 1)
		}
	}
	return past, true
}

// arrivals lists the messages that replica i can take now.
func (x *explorer) arrivals(g global, i int) []arrival {
	r := g[i]
	sites := len(x.quota)
	if x.hasServer && i < sites {
		log := g[sites].history
		if at := slices.IndexFunc(log, func(f form) bool { return !r.clock.has(f.op) }); at >= 0 {
			return []arrival{{op: log[at].op, server: log[at].forwarded}}
		}
		return nil
	}
	var arrivals []arrival
	for site, sender := range g[:sites] {
		at := slices.IndexFunc(sender.history, func(f form) bool { return f.op.site == site && !r.clock.has(f.op) })
		if at >= 0 && r.clock.covers(sender.history[at].op.stamp) {
			arrivals = append(arrivals, arrival{op: sender.history[at].op})
		}
	}
	return arrivals
}

// edits lists what a site can make of doc as the operation with this id.
func (x *explorer) edits(doc model.Doc, site, id int) ([]model.Edit, error) {
	if x.shares == nil {
		return x.System.Edits(doc, site)
	}
	list := x.System.(model.List)
	edits, err := list.FreshEdits(doc, site, x.shares[id])
	for i := 0; i < len(edits) && err == nil; i++ {
		err = x.checkFresh(list, doc, edits[i], site, id)
	}
	return edits, err
}

func (x *explorer) checkFresh(list model.List, doc model.Doc, edit model.Edit, site, id int) error {
	op, err := x.System.Make(edit, site, id)
	var result model.Doc
	if err == nil {
		result, err = x.System.Apply(doc, op)
	}
	if err != nil {
		return nil //nolint:nilerr // executing the edit meets the same error, and knows what it means
	}
	before, err := list.VisibleText(doc)
	if err != nil {
		return err
	}
	after, err := list.VisibleText(result)
	if err != nil {
		return err
	}
	return property.CheckFresh(edit, before, after, list.Fresh(x.shares[id]))
}

func (x *explorer) makeAll(site int, r *replica) error {
	if r.afterMaking != nil {
		return nil
	}
	id := x.id(site, r.clock[site])
	edits, err := x.edits(r.doc, site, id)
	if err != nil {
		return err
	} else if r.err != nil {
		edits = edits[:min(1, len(edits))] // it has failed, and only completes the scenario
	}
	for _, edit := range edits {
		key := madeKey{id: id, stamp: fmt.Sprint(r.clock), edit: edit}
		op := x.made[key]
		if op == nil {
			op = &operation{site: site, id: id, stamp: r.clock, edit: edit}
			op.original.op = op
			op.original.value, op.original.err = x.System.Make(edit, site, id)
			x.made[key] = op
		}
		queues := slices.Clone(r.queues)
		queues[0] = append(slices.Clip(queues[0]), op.original)
		after, err := x.execute(r, op.original, queues)
		if err != nil {
			return err
		}
		r.afterMaking = append(r.afterMaking, after)
	}
	return nil
}

func (x *explorer) receive(i int, r *replica, a arrival) (*replica, error) {
	if after := r.afterReceiving[a]; after != nil {
		return after, nil
	}
	queues := slices.Clone(r.queues)
	after, err := x.execute(r, x.adjust(i, r, a, queues), queues)
	if r.afterReceiving == nil {
		r.afterReceiving = map[arrival]*replica{}
	}
	r.afterReceiving[a] = after
	return after, err
}

func (x *explorer) transform(a, b form) form {
	if a.err != nil || b.err != nil {
		return form{op: a.op, err: errors.Join(a.err, b.err)}
	}
	value, err := x.System.Transform(a.value, b.value)
	return form{op: a.op, value: value, err: err}
}

func (x *explorer) execute(r *replica, f form, queues [][]form) (*replica, error) {
	next := &replica{
		doc:     r.doc,
		err:     errors.Join(r.err, f.err),
		clock:   slices.Clone(r.clock),
		history: append(slices.Clip(r.history), f),
		steps:   r.steps,
		queues:  queues,
	}
	next.clock[f.op.site]++
	if next.err == nil {
		var doc model.Doc
		if doc, next.err = x.System.Apply(r.doc, f.value); next.err == nil {
			next.doc = doc
			next.steps = append(slices.Clip(r.steps), property.Step{Op: f.op.id, Form: f.value, Doc: doc})
		}
	}
	for _, err := range []error{f.err, next.err} {
		if err != nil && !model.IsFinding(err) && !model.Is[*model.Fault](err) {
			return nil, err
		}
	}
	return x.newReplica(next), nil
}
