// Package control describes the control algorithms: the rules for which transformations a replica
// performs. Each has a file that says how it plans, and which shortcuts are sound under it.
//
// Other packages ask the Rules and never compare names. Only replay and the concrete engine read
// each control for themselves, so that they can catch a mistake made here.
package control

import (
	"fmt"

	"otcheck/internal/model"
	"otcheck/internal/question"
	"otcheck/internal/trace"
)

// Default is the control algorithm of a target or scenario that names none.
const Default = Peer

// All lists the control algorithms, in the order in which the manual gives them.
func All() []Rules { return []Rules{peer(), server(), dopt()} }

// Rules are what the rest of otcheck knows of one control algorithm. Each shortcut must be declared:
// Rules with only a name and a way to plan get no proof, no merging and no local questions.
type Rules struct {
	Name model.Control
	// Fallback, if not empty, is a control that asks less of a function. Real code that fails under
	// this control is tried under that one, to tell a limit of a library from a bug in it.
	Fallback model.Control

	// Exactly one of these two is set. Each adds the forms that it needs to the plan it was made for.
	newSites  func(*trace.Plan) sites
	newServer func(*trace.Plan) relay

	// needs says what makes so many sites converge.
	needs func(sites int) Need
	// merges says whether TP1 and TP2 would make the family's forms depend only on the set executed.
	merges func(trace.Family) bool
	// questions says which local questions decide every trace set of so many sites.
	questions func(sites int) question.Kind
}

// sites returns the forms that a site executes for a history, if there is no server.
type sites func(history []int) (forms []int)

// relay returns the forms that each site and then the server execute, given the server's order.
type relay func(order []int) (forms [][]int)

// A Need is what must hold of a function for every scenario to converge.
type Need int

// The needs.
const (
	// NoProof: nothing about the function alone is known to be enough.
	NoProof Need = iota
	// TP1 is enough where each form can be derived in only one way.
	TP1
	// TP1AndTP2 are needed where two replicas can derive one form in different orders.
	TP1AndTP2
)

// Names lists what --control takes.
func Names() []string {
	var names []string
	for _, rules := range All() {
		names = append(names, string(rules.Name))
	}
	return names
}

// Named returns the rules of a control algorithm, and an error for a name that is none.
func Named(name model.Control) (Rules, error) {
	for _, rules := range All() {
		if rules.Name == name {
			return rules, nil
		}
	}
	return Rules{Name: name}, fmt.Errorf("there is no control algorithm called %q", name)
}

// Of is Named for a name that was checked before. An unknown one permits no shortcut and has no plan.
func Of(name model.Control) Rules {
	rules, _ := Named(name)
	return rules
}

// HasServer reports whether a server orders the operations, and is a replica besides the sites.
func (r Rules) HasServer() bool { return r.newServer != nil }

// Needs says what must hold of a function for so many sites to converge, whatever they do.
func (r Rules) Needs(sites int) Need {
	if r.needs == nil {
		return NoProof
	}
	return r.needs(sites)
}

// Merges reports whether histories that executed the same set may be treated as one, provided that
// the family's diamonds hold. Forms and documents then depend only on that set.
func (r Rules) Merges(f trace.Family) bool { return r.merges != nil && r.merges(f) }

// Questions says which local questions decide every trace set of at most so many sites, if any do.
func (r Rules) Questions(sites int) question.Kind {
	if r.questions == nil {
		return ""
	}
	return r.questions(sites)
}

// Sweeps reports whether a whole query may merge the forms that two histories give one operation.
// Behind a server there is nothing to merge, because each form has one derivation.
func (r Rules) Sweeps(f trace.Family) bool { return r.Merges(f) && !r.HasServer() }
