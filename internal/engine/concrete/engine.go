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
	"iter"
	"slices"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/property"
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
// its own share, and the properties are judged there, on all the steps that led to it.
func (e Engine) Run(ctx context.Context, u work.Unit) (work.Outcome, error) {
	x := &explorer{Engine: e, ctx: ctx, properties: e.Bounds.Properties(), failing: map[string]bool{}}
	x.outcome.Doc = u.Doc
	err := x.properties.Require(e.System)
	if err == nil {
		err = x.chooseControl()
	}
	if err == nil {
		x.first, err = e.System.Open(e.System.FirstDocument(u.Doc))
	}
	if err != nil {
		return work.Outcome{}, err
	}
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
	ctx        context.Context
	properties property.Set
	// hasServer and adjust are the control algorithm.
	hasServer bool
	adjust    adjuster
	first     model.Doc
	pasts     []uint64
	outcome   work.Outcome
	failing   map[string]bool

	// quota is how many operations each site makes.
	quota []int
	// shares gives each operation its share of the letters, if every character must differ.
	shares  []int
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
	x.quota = quota
	if !x.properties.Distinct() {
		return x.exploreAll()
	}
	for shares := range permutations(x.id(sites, 0)) {
		x.shares = shares
		if err := x.exploreAll(); err != nil {
			return err
		}
	}
	return nil
}

// permutations yields every order of the numbers below n. It reuses the slice.
func permutations(n int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		var extend func(order []int) bool
		extend = func(order []int) bool {
			if len(order) == n {
				return yield(order)
			}
			for next := range n {
				if !slices.Contains(order, next) && !extend(append(order, next)) {
					return false
				}
			}
			return true
		}
		extend(make([]int, 0, n))
	}
}

func (x *explorer) exploreAll() error {
	x.visited = map[string]bool{}
	x.made = map[madeKey]*operation{}
	x.serial = 0
	sites := len(x.quota)
	start := make(global, sites)
	if x.hasServer {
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
	x.outcome.States++
	if x.ctx.Err() != nil {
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

// fails reports whether a stable state breaks a property.
func (x *explorer) fails(g global) (bool, error) {
	e := &property.Execution{First: x.first, Makers: makers(g), Replicas: make([]property.Replica, len(g))}
	for i, r := range g {
		e.Replicas[i] = property.Replica{Steps: r.steps, Err: r.err}
	}
	violation, err := x.properties.Judge(x.System, e)
	return violation != nil, err
}

func makers(g global) []int {
	sites := make([]int, len(g[0].history))
	for _, f := range g[0].history {
		sites[f.op.id] = f.op.site
	}
	return sites
}

func (x *explorer) judge(g global) error {
	// A mistake in the algorithm file ends even a count: replay raises it from the scenario.
	faulty := slices.ContainsFunc(g, func(r *replica) bool { return model.Is[*model.Fault](r.err) })
	if !faulty {
		if fails, err := x.fails(g); !fails {
			return err
		}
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
	edits := make([]model.Edit, len(g[0].history))
	for _, f := range g[0].history {
		edits[f.op.id] = f.op.edit
	}
	s := scenario.Within(x.Bounds, x.System.FirstDocument(x.outcome.Doc), makers(g), edits)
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
