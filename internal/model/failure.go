package model

import "slices"

// A Failure is the way in which a scenario fails. It is empty if the scenario does not.
type Failure string

// The failures.
const (
	// Error: a real implementation threw or panicked.
	Error Failure = "error"
	// Invalid: a transformed operation does not fit the document on which it must run.
	Invalid Failure = "invalid"
	// Diverged: two replicas executed the same operations and show different documents.
	Diverged Failure = "diverged"
	// Lost: a text lacks a character that nothing removed.
	Lost Failure = "lost"
	// Ghost: a text shows a character that it should not have, or one twice.
	Ghost Failure = "ghost"
	// Reordered: two texts show two characters in opposite orders.
	Reordered Failure = "reordered"
	// Cycle: no single order of all the characters fits every text.
	Cycle Failure = "cycle"
	// BadCompose: the composition of two operations does not do what they do in a row.
	BadCompose Failure = "compose"
	// BadInvert: the inverse of an operation does not restore the document.
	BadInvert Failure = "invert"
	// BadInvariant: a replica has a document that is not well formed.
	BadInvariant Failure = "invariant"
)

// Failures lists the failures. If several apply to a scenario, the first is the one reported.
func Failures() []Failure {
	return []Failure{Error, Invalid, Diverged, Lost, Ghost, Reordered, Cycle, BadCompose, BadInvert, BadInvariant}
}

// Outranks reports whether f is reported in preference to g. Any failure outranks none.
func (f Failure) Outranks(g Failure) bool {
	if f == "" || g == "" {
		return f != ""
	}
	order := Failures()
	return slices.Index(order, f) < slices.Index(order, g)
}
