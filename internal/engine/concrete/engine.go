// Package concrete is the paper's concrete model, kept as the plain reference. It explores global
// states, in which any site makes or receives an operation at any step, so it costs the product of
// all sites' histories and all signatures. It applies to any System, at small bounds.
//
// It shares no trace or reduction code with the other engines.
package concrete

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/scenario"
)

// maxVisited bounds memory. Forgetting visited states only repeats work.
const maxVisited = 4 << 20

// An Engine is a work.Worker with no state of its own.
type Engine struct {
	System model.System
	Bounds bounds.Bounds
}

var errFound = errors.New("found")

// Run explores one number of operations and sites on one first document.
//
// Ids depend on how many operations each site makes in the end, so each share is explored apart.
// Every stable state, in which all that was sent has been executed everywhere, is the last state of
// its own share, and convergence is checked there.
func (e Engine) Run(ctx context.Context, u work.Unit) (work.Outcome, error) {
	first, err := e.System.Open(e.System.FirstDocument(u.Doc))
	if err != nil {
		return work.Outcome{}, err
	}
	x := &explorer{Engine: e, ctx: ctx, first: first, outcome: work.Outcome{Doc: u.Doc}, failing: map[string]bool{}}
	if e.Bounds.Fixed() {
		x.pasts, _ = e.Bounds.Pasts() // the bounds are valid
	}
	if err = x.share(nil, u.Sites, u.Ops); errors.Is(err, errFound) {
		err = nil
	}
	x.outcome.Failing = uint64(len(x.failing))
	return x.outcome, err
}

type explorer struct {
	Engine
	ctx     context.Context
	first   model.Doc
	pasts   []uint64
	outcome work.Outcome
	failing map[string]bool

	// quota is how many operations each site makes.
	quota   []int
	visited map[string]bool
	serial  int
	made    map[madeKey]*operation
}

func (x *explorer) share(quota []int, sites, ops int) error {
	if len(quota) < sites {
		for count := 0; count <= ops && (x.Bounds.Iter == nil || count <= x.Bounds.Iter[len(quota)]); count++ {
			if err := x.share(append(quota, count), sites, ops-count); err != nil {
				return err
			}
		}
		return nil
	}
	if ops > 0 {
		return nil
	}
	x.quota, x.visited, x.made, x.serial = quota, map[string]bool{}, map[madeKey]*operation{}, 0
	start := make(global, sites)
	if x.Bounds.Control == model.Server {
		start = append(start, nil)
	}
	for i := range start {
		start[i] = x.newReplica(&replica{doc: x.first, clock: make(clock, sites), queues: make([][]form, sites)})
	}
	return x.explore(start)
}

// A global state is each site's state, then the server's if there is one. Messages in flight are
// what one replica has executed and another has not.
type global []*replica

func (g global) with(i int, r *replica) global {
	next := slices.Clone(g)
	next[i] = r
	return next
}

func (x *explorer) explore(g global) error {
	var key []byte
	for _, r := range g {
		key = binary.AppendUvarint(key, uint64(r.serial))
	}
	if x.visited[string(key)] {
		return nil
	} else if len(x.visited) >= maxVisited {
		clear(x.visited)
	}
	x.visited[string(key)] = true
	if x.outcome.States++; x.ctx.Err() != nil {
		return x.ctx.Err()
	}
	successors, deliverable, err := x.successors(g)
	if err != nil {
		return err
	}
	for _, next := range successors {
		if err := x.explore(next); err != nil {
			return err
		}
	}
	stable := !slices.ContainsFunc(g, func(r *replica) bool { return !slices.Equal(r.clock, g[0].clock) })
	switch {
	case !stable && !deliverable:
		return errors.New("internal error: the concrete model is stuck with messages that no replica can take")
	case stable && slices.Equal(g[0].clock, x.quota):
		return x.judge(g)
	}
	return nil
}

func (x *explorer) judge(g global) error {
	fails, faulty := false, false
	var want model.JSON
	for _, r := range g {
		if r.err != nil {
			fails, faulty = true, faulty || model.Is[*model.Fault](r.err)
			continue
		}
		view, err := x.System.View(r.doc)
		if err != nil {
			return err
		}
		fails, want = fails || want != "" && view != want, view
	}
	if !fails {
		return nil
	}
	found := x.scenario(g)
	if x.outcome.Found == nil || faulty {
		x.outcome.Found = found
	}
	if !x.Bounds.Count || faulty {
		return errFound
	}
	x.failing[fmt.Sprint(found.Ops)] = true
	return nil
}

func (x *explorer) scenario(g global) *scenario.Scenario {
	history := g[0].history
	sites, edits := make([]int, len(history)), make([]model.Edit, len(history))
	for _, f := range history {
		sites[f.op.id], edits[f.op.id] = f.op.site, f.op.edit
	}
	s := scenario.New(x.Bounds.Control, x.System.FirstDocument(x.outcome.Doc), x.Bounds.Window > 0, sites, edits)
	for i, r := range g {
		var ids []int
		for _, f := range r.history {
			ids = append(ids, f.op.id)
		}
		if i < len(x.quota) {
			s.Histories = append(s.Histories, ids)
		} else {
			s.Server = ids
		}
	}
	return s
}
