package property

import "otcheck/internal/model"

// An Execution is what the replicas of one scenario did. Histories may be incomplete, but each
// operation is in that of the site that makes it, unless that site failed before.
type Execution struct {
	First model.Doc
	// Makers gives the site of each operation.
	Makers []int
	// Replicas holds the sites in order, then the server if there is one.
	Replicas []Replica
}

// A Replica is the steps that a site or the server took.
type Replica struct {
	Steps []Step
	// Err is why the step after those failed: model.ErrInvalid or a *model.Thrown. It is nil if none did.
	Err error
}

// A Step is one operation executed.
type Step struct {
	// Op indexes Makers.
	Op int
	// Form is the operation as it was executed, and Doc is the document after it.
	Form model.Op
	Doc  model.Doc
}

// AtFirst stands for the first document where the index of a step or an operation is expected.
const AtFirst = -1

// A Place is a step of a replica, or the replica before any step if Step is AtFirst.
type Place struct {
	Replica int `json:"replica"`
	Step    int `json:"step"`
}

// doc returns the document that a replica has at a place.
func (e *Execution) doc(at Place) model.Doc {
	if at.Step == AtFirst {
		return e.First
	}
	return e.Replicas[at.Replica].Steps[at.Step].Doc
}

// A Violation says how an execution fails. It is plain data, which state folders store.
type Violation struct {
	Failure model.Failure `json:"failure"`
	// Property is the one whose check found it.
	Property string `json:"property"`
	// Place is the guilty step: the one after which the failure shows.
	Place

	// Characters has the one that is lost or a ghost, the two that are reordered, or those of a cycle.
	Characters []Character `json:"characters,omitempty"`
	// Witnesses has the text at Place for a lost character or a ghost. For a wrong order, witness i
	// shows character i before the next, and the last witness shows the last before the first.
	Witnesses []Witness `json:"witnesses,omitempty"`

	// Op is the composition or inverse that breaks a law. It leads to the view Got instead of Want.
	Op   model.JSON `json:"op,omitempty"`
	Got  model.JSON `json:"got,omitempty"`
	Want model.JSON `json:"want,omitempty"`
	// Message is what the invariant returned, or what was thrown.
	Message string `json:"message,omitempty"`
}

// A Character is one of a scenario's, with its story.
type Character struct {
	Char string `json:"char"`
	// TypedBy is the operation that added it, AtFirst if it was there at first, and else Nobody.
	TypedBy int `json:"typed_by"`
	// Ghost says why a text should not show it. RemovedBy is an operation, if the reason is Removed.
	Ghost     GhostReason `json:"ghost,omitempty"`
	RemovedBy *int        `json:"removed_by,omitempty"`
}

// Nobody is who typed a character that no operation added and the first document does not have.
const Nobody = -2

// A GhostReason says why a character is a ghost.
type GhostReason string

// The reasons.
const (
	// Doubled: the text shows it more than once.
	Doubled GhostReason = "doubled"
	// Removed: the replica has executed an operation that removed it.
	Removed GhostReason = "removed"
	// Untyped: no operation that the replica has executed added it.
	Untyped GhostReason = "untyped"
)

// A Witness is a text that a replica showed.
type Witness struct {
	Place
	Text string `json:"text"`
}
