// Package replay runs one scenario step by step on the real implementation. It shares no code with
// the engines, whose findings it confirms.
package replay

import (
	"slices"
	"strconv"

	"otcheck/internal/model"
	"otcheck/internal/scenario"
)

// A Failure is the way in which a scenario fails. It is empty if the scenario does not.
type Failure string

// The failures.
const (
	Diverged Failure = "diverged"
	Invalid  Failure = "invalid"
	Error    Failure = "error"
)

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
}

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
	Text   string     `json:"text"`
	Extras string     `json:"extras,omitempty"`
	Value  model.JSON `json:"value,omitempty"`
}

// Full shows the operation with its extra fields.
func (o Operation) Full() string {
	if o.Extras == "" {
		return o.Text
	}
	return o.Text + " " + o.Extras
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

// Comparable reports whether replicas i and j are two that executed the same operations.
func (r *Run) Comparable(i, j int) bool {
	sorted := func(k int) []int { return slices.Sorted(slices.Values(r.History(k))) }
	return i != j && r.Replicas[i].Text != "" && r.Replicas[j].Text != "" && slices.Equal(sorted(i), sorted(j))
}
