package model

import (
	"errors"
	"fmt"
)

// ErrInvalid says that an operation does not fit the document on which it must run.
var ErrInvalid = errors.New("the operation does not fit the document")

// Thrown is a throw or panic in a real implementation. It is a finding.
type Thrown struct {
	Call    string // the export that threw, such as "apply"
	Message string
}

func (t *Thrown) Error() string { return t.Call + " threw: " + t.Message }

// A Fault is a run-time mistake in an algorithm file. It ends a search, but only if some scenario
// within the bounds reaches it, so engines treat it as a value until replay raises it.
type Fault struct{ Message string }

func (f *Fault) Error() string { return f.Message }

// Incomplete says that work was given up: a solver was lost or a limit reached.
type Incomplete struct {
	Reason string
	// OnlyThisUnit: the rest of the search is still worth doing.
	OnlyThisUnit bool
}

func (i *Incomplete) Error() string { return i.Reason }

// Incompletef formats an *Incomplete.
func Incompletef[T any](format string, detail T) error {
	return &Incomplete{Reason: fmt.Sprintf(format, detail)}
}

// IsFinding reports whether err is a way for a scenario to fail, and not a reason to stop searching.
func IsFinding(err error) bool { return errors.Is(err, ErrInvalid) || Is[*Thrown](err) }

// Is reports whether err wraps an error of type E.
func Is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}
