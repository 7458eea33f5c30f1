// Package model is the vocabulary that every engine shares: a System is the thing under test, seen
// only as documents, edits, apply and transform.
package model

import "cmp"

// A Doc is a replica's whole state, in an encoding private to its System. Equal Docs behave alike.
type Doc string

// An Edit is an operation's signature: what a user did, before any transformation.
// Text systems use the first three fields, real implementations only Op.
type Edit struct {
	Pos    int
	Insert string
	Delete int
	Op     JSON
}

// CompareEdits is the order in which a text system lists its edits.
func CompareEdits(a, b Edit) int {
	return cmp.Or(
		cmp.Compare(a.Pos, b.Pos),
		cmp.Compare(a.Delete, b.Delete),
		cmp.Compare(a.Insert, b.Insert),
		cmp.Compare(a.Op, b.Op),
	)
}

// An Op is an immutable operation, as made or as transformed.
type Op interface {
	// Key is equal for two operations only if nothing that the System does can tell them apart.
	Key() string
	// String is short, for people.
	String() string
	// JSON has every field.
	JSON() JSON
}

// A System is an OT algorithm together with its documents. It is safe for concurrent use.
type System interface {
	Traits() Traits
	// FirstDocuments is the number of documents that a search starts from.
	FirstDocuments() int
	// FirstDocument returns one of them. Smaller ones come first.
	FirstDocument(i int) JSON
	// Open turns a scenario's document into a state.
	Open(document JSON) (Doc, error)
	// Edits lists what a search lets the site do on doc. The caller must not change the slice.
	Edits(doc Doc, site int) ([]Edit, error)
	// Allows reports whether a scenario may have the site make edit on doc, whatever a search's bounds.
	Allows(doc Doc, site int, edit Edit) (bool, error)
	// Make turns an edit into the operation with the given id.
	Make(edit Edit, site, id int) (Op, error)
	// Transform adjusts a to run after b.
	Transform(a, b Op) (Op, error)
	// Apply returns ErrInvalid if op does not fit doc.
	Apply(doc Doc, op Op) (Doc, error)
	// View is what replicas must agree on, in canonical form.
	View(doc Doc) (JSON, error)
}

// A Prefetcher is a System for which one round trip with many calls is much cheaper than many trips.
// It keeps the answers, throws included, for the Transform and Apply calls that follow.
type Prefetcher interface {
	PrefetchTransforms(a, b []Op) error
	PrefetchApplies(docs []Doc, ops []Op) error
}

// Traits are the facts about a System that reductions rest on. The zero value allows none.
type Traits struct {
	// SitesOnlyOrdered: site numbers are at most compared with each other.
	SitesOnlyOrdered bool `json:"sites_only_ordered"`
	// SitesUnread: no result depends on a site number.
	SitesUnread bool `json:"sites_unread"`
	// IDsOpaque: renaming the operations' ids changes no position.
	IDsOpaque bool `json:"ids_opaque"`
	// CharsUnread: no transformation depends on which characters are inserted.
	CharsUnread bool `json:"chars_unread,omitempty"`
	// CharsOnlyCompared: inserted characters are at most compared with each other.
	CharsOnlyCompared bool `json:"chars_only_compared,omitempty"`
}

// Symmetric reports whether renumbering the sites maps every scenario to one with the same outcome.
func (t Traits) Symmetric() bool { return t.SitesUnread && t.IDsOpaque }

// A Control names a control algorithm: the rule for which transformations a replica performs.
// The control package has the names, and what each means.
type Control string

// A Tracer is a System that can say which lines of its source a transformation ran.
type Tracer interface {
	Trace(a, b Op) (Op, Lines, error)
}

// Lines describes one traced transformation.
type Lines struct {
	Fired    []int    `json:"lines,omitempty"`    // in the order first reached
	Returned []int    `json:"returned,omitempty"` // the return statements among them
	Printed  []string `json:"printed,omitempty"`  // the output of print
}
