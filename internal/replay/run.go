// Package replay runs one scenario step by step on the real implementation. It shares no code with
// the engines, whose findings it confirms. What it returns is plain data, which report puts in words.
//
// A replay costs one call for each distinct transformation and one for each step. Finding the cause
// of a failure replays a few more orders, about the logarithm of the number of concurrent pairs.
package replay

import (
	"slices"
	"strconv"

	"otcheck/internal/model"
	"otcheck/internal/property"
	"otcheck/internal/scenario"
)

// A Failure is the way in which a scenario fails. It is empty if the scenario does not.
type Failure = model.Failure

// ServerSite is the Site of the server's replica.
const ServerSite = -1

// A Run is everything that happened in a scenario. It is plain data: reports need nothing else.
type Run struct {
	Scenario *scenario.Scenario `json:"scenario"`
	Failure  Failure            `json:"failure,omitempty"`
	// First is the first document as it is shown.
	First string `json:"first"`
	// Replicas holds the sites in order, then the server if there is one.
	Replicas []Replica `json:"replicas"`
	// Forms holds the operations as made, indexed like Scenario.Ops, then every transformation.
	Forms []Form `json:"forms"`
	Cause *Cause `json:"cause,omitempty"`
	// Violation is set in place of Cause if the failure is of a property beyond convergence.
	Violation *property.Violation `json:"violation,omitempty"`
	// Guilty is the step to look at first. Runs stored by release 0.1 have none.
	Guilty *Place `json:"guilty,omitempty"`
}

// A Place is one step of one replica, as indexes into Run.Replicas and Replica.Steps.
type Place = property.Place

// At returns the step at a place.
func (r *Run) At(p Place) Step { return r.Replicas[p.Replica].Steps[p.Step] }

// A Replica is a site or the server. Its steps end at the first that fails.
type Replica struct {
	Site  int    `json:"site"`
	Steps []Step `json:"steps"`
	// Executes indexes Run.Forms: all that the replica was to execute, also after a failed step.
	Executes []int `json:"executes"`
	// Text is the final view, and empty if a step failed.
	Text model.JSON `json:"text,omitempty"`
	// Differs: another replica executed the same operations and shows something else.
	Differs bool `json:"differs,omitempty"`
}

// Name is "site 0" or "server".
func (r Replica) Name() string {
	if r.Site == ServerSite {
		return "server"
	}
	return "site " + strconv.Itoa(r.Site)
}

// A Step is one operation executed at one replica.
type Step struct {
	Op    int  `json:"op"`
	Local bool `json:"local,omitempty"`
	// Form indexes Run.Forms: what the replica executed.
	Form int `json:"form"`
	// Chain lists the forms that this replica derived on the way to Form, which is the last.
	Chain   []int      `json:"chain,omitempty"`
	Text    model.JSON `json:"text,omitempty"`
	Change  Change     `json:"change"`
	Failure Failure    `json:"failure,omitempty"`
	Message string     `json:"message,omitempty"`
}

// A Change shows the document around a step: it was Left+Removed+Right, and is Left+Added+Right.
type Change struct {
	Left    string `json:"left"`
	Removed string `json:"removed"`
	Added   string `json:"added"`
	Right   string `json:"right"`
}

// After is the document as shown after the step.
func (c Change) After() string { return c.Left + c.Added + c.Right }

// An Operation is one value of an operation.
type Operation struct {
	// Text is the implementation's label for it, if it gives one.
	Text   string `json:"text"`
	Extras string `json:"extras,omitempty"`
	// Value may be left out of a form that no replica executes.
	Value model.JSON `json:"value,omitempty"`
}

// A Form is an operation as made, or the result of transforming form A against form B.
type Form struct {
	Op int `json:"op"`
	// A and B index Run.Forms, and are -1 for an operation as made.
	A int `json:"a"`
	B int `json:"b"`
	Operation
	model.Lines
}

// Texts returns the final views of the sites, and of the server if there is one.
func (r *Run) Texts() (sites []model.JSON, server *model.JSON) {
	for _, replica := range r.Replicas {
		if replica.Site == ServerSite {
			server = &replica.Text
		} else {
			sites = append(sites, replica.Text)
		}
	}
	return sites, server
}

// History returns the operations that replica i was to execute.
func (r *Run) History(i int) []int {
	if r.Replicas[i].Site == ServerSite {
		return r.Scenario.Server
	}
	return r.Scenario.Histories[i]
}

// Groups returns, for each replica, the first one that was to execute the same operations.
func (r *Run) Groups() []int {
	firstWith := map[string]int{}
	groups := make([]int, len(r.Replicas))
	for i := range r.Replicas {
		set := make([]byte, len(r.Scenario.Ops))
		for _, op := range r.History(i) {
			set[op] = 1
		}
		if _, known := firstWith[string(set)]; !known {
			firstWith[string(set)] = i
		}
		groups[i] = firstWith[string(set)]
	}
	return groups
}

// Pairs lists the replicas that are compared: those that executed the same operations to the end.
func (r *Run) Pairs() (pairs [][2]int) {
	groups := r.Groups()
	for i := range r.Replicas {
		for j := i + 1; j < len(r.Replicas); j++ {
			if groups[i] == groups[j] && r.Replicas[i].Text != "" && r.Replicas[j].Text != "" {
				pairs = append(pairs, [2]int{i, j})
			}
		}
	}
	return pairs
}

// Derivation lists the transformations that led from an operation as made to a form, in order.
func (r *Run) Derivation(form int) (steps []Transformation) {
	operand := func(index int) Operand { return Operand{Op: r.Forms[index].Op, Operation: r.Forms[index].Operation} }
	for ; r.Forms[form].A >= 0; form = r.Forms[form].A {
		f := r.Forms[form]
		steps = append(steps, Transformation{A: operand(f.A), B: operand(f.B), Result: operand(form), Lines: f.Lines})
	}
	slices.Reverse(steps)
	return steps
}
