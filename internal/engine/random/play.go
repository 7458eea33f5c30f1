package random

import (
	"slices"

	"otcheck/internal/model"
	"otcheck/internal/property"
	"otcheck/internal/scenario"
	"otcheck/internal/trace"
)

// An outcome is a script that was played. Its moves have the parts that were really made.
type outcome struct {
	script script
	fails  bool
	// scenario spells it out, which few outcomes need.
	scenario func() *scenario.Scenario
	// lateness adds up how far down their menus the edits stand.
	lateness int
}

// A detail says how much a play must know of the edits within an operation.
type detail bool

const (
	whole   detail = false
	inParts detail = true
)

// A game is one script being played: the plan of its trace set, evaluated as far as is known.
type game struct {
	*Engine
	outcome
	detail detail
	plan   *trace.Plan
	forms  []form
	states []state
	// fatal is the first error that is no finding.
	fatal error
}

// A form is a value of an operation, or the failure that took its place.
type form struct {
	value model.Op
	err   error
}

// A state is a replica's document. After a failed step it keeps the last good one.
type state struct {
	known bool
	doc   model.Doc
	err   error
}

// play runs a script and judges it. The outcome is nil if some site has no edit to make.
func (e *Engine) play(s script, d detail) (*outcome, error) {
	first, err := e.system.Open(e.system.FirstDocument(s.document))
	if err != nil {
		return nil, err
	}
	g := &game{Engine: e, outcome: outcome{script: s.clone()}, detail: d}
	ids, ends := g.layOut()
	g.states[0] = state{known: true, doc: first}
	edits := make([]model.Edit, len(ids))
	for i, id := range ids {
		m := &g.script.moves[i]
		makings := g.plan.Makings(m.site, ends[m.site])
		making := makings[slices.IndexFunc(makings, func(making trace.Making) bool { return making.Op == id })]
		doc := g.state(making.State).doc
		var made bool
		if edits[id], made, err = g.edit(m, doc); err != nil || !made {
			return nil, err
		}
		if g.forms[id].value, err = e.system.Make(edits[id], m.site, id); err != nil {
			return nil, err
		}
	}
	execution := &property.Execution{First: first, Makers: g.plan.Site}
	for _, end := range ends {
		execution.Replicas = append(execution.Replicas, g.replica(end))
	}
	if g.fatal != nil {
		return nil, g.fatal
	}
	violation, err := e.properties.Judge(e.system, execution)
	g.fails = violation != nil
	g.scenario = func() *scenario.Scenario {
		played := scenario.Within(e.bounds, e.system.FirstDocument(s.document), g.plan.Site, edits)
		played.Histories, played.Server = g.plan.TraceSet(ends)
		return played
	}
	return &g.outcome, err
}

// layOut plans the script's trace set. It returns the id of each move, and each replica's final state.
func (g *game) layOut() (ids, ends []int) {
	family, ids := g.script.family(g.rules.HasServer())
	planner := g.rules.NewPlanner(family)
	if g.rules.HasServer() {
		planner.AddServerOrder(ids)
		ends = slices.Concat(planner.Choices[0]...)
	} else {
		for site := range family.Sites {
			ends = append(ends, planner.AddHistory(family.HistoryNear(site, g.script.wanted(site, ids))))
		}
	}
	g.plan = planner.Plan
	g.forms = make([]form, len(g.plan.Forms))
	g.states = make([]state, len(g.plan.States))
	return ids, ends
}

// form evaluates a form. The operations in its context have been made, for they come earlier in the script.
func (g *game) form(index int) form {
	f := &g.forms[index]
	if f.value != nil || f.err != nil {
		return *f
	}
	a := g.form(g.plan.Forms[index].A)
	b := g.form(g.plan.Forms[index].B)
	switch {
	case a.err != nil:
		f.err = a.err
	case b.err != nil:
		f.err = b.err
	default:
		f.value, f.err = g.system.Transform(a.value, b.value)
		g.note(f.err)
	}
	return *f
}

func (g *game) state(index int) state {
	if g.states[index].known {
		return g.states[index]
	}
	step := g.plan.States[index]
	next := g.state(step.Parent)
	if next.err == nil {
		next = g.execute(next, g.form(step.Form))
	}
	g.states[index] = next
	return next
}

func (g *game) execute(before state, f form) state {
	if before.err = f.err; f.err != nil {
		return before
	}
	doc, err := g.system.Apply(before.doc, f.value)
	if before.err = err; err != nil {
		g.note(err)
		return before
	}
	return state{known: true, doc: doc}
}

func (g *game) note(err error) {
	if err != nil && g.fatal == nil && !model.IsFinding(err) {
		g.fatal = err
	}
}

// replica lists the steps that lead to a final state, up to the first that fails.
func (g *game) replica(end int) property.Replica {
	r := property.Replica{Err: g.state(end).err}
	for at := end; at > 0; at = g.plan.States[at].Parent {
		if index := g.plan.States[at].Form; g.states[at].err == nil {
			step := property.Step{Op: g.plan.Forms[index].Op, Form: g.forms[index].value, Doc: g.states[at].doc}
			r.Steps = append(r.Steps, step)
		}
	}
	slices.Reverse(r.Steps)
	return r
}
