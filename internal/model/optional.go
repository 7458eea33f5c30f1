package model

import "fmt"

// An Export names something that a System may offer beyond what convergence needs.
type Export string

// The exports, by the names that an adapter gives them.
const (
	ExportText      Export = "text"
	ExportCompose   Export = "compose"
	ExportInvert    Export = "invert"
	ExportInvariant Export = "invariant"
	ExportLabel     Export = "label"
)

// A List is a System whose documents are sequences of characters, as the list properties need.
//
// Those properties want every character of a scenario to be different. So the letters are cut into
// disjoint shares, numbered from 0, and an engine gives each operation a share of its own. With
// shares of two letters, operation 0 may insert "x" or "xy", and operation 1 "z" or "zа".
type List interface {
	// VisibleText returns the characters that a user sees.
	VisibleText(doc Doc) (string, error)
	// Fresh returns the letters of a share. None is in another share or in a first document, and all
	// are higher than those of the shares before.
	Fresh(share int) string
	// FreshEdits is Edits for an operation that may insert only Fresh(share), each letter once.
	FreshEdits(doc Doc, site, share int) ([]Edit, error)
}

// A Composer is a System that can make one operation out of two. A throw is a *Thrown.
type Composer interface {
	// Compose returns an operation that does a and then b.
	Compose(a, b Op) (Op, error)
}

// An Inverter is a System that can undo an operation. A throw is a *Thrown.
type Inverter interface {
	// Invert returns the operation that undoes op, which ran on doc.
	Invert(op Op, doc Doc) (Op, error)
}

// An Inspector is a System that can tell whether a document is well formed. A throw is a *Thrown.
type Inspector interface {
	// Invariant returns "" if doc is well formed, and else a message.
	Invariant(doc Doc) (string, error)
}

// A Labeller is a System that can describe an operation in a few words.
type Labeller interface {
	Label(op Op) (string, error)
}

// A LawPrefetcher is a Prefetcher that can also batch the calls that the laws make.
type LawPrefetcher interface {
	Prefetcher
	PrefetchComposes(a, b []Op) error
	PrefetchInverts(ops []Op, docs []Doc) error
	PrefetchInvariants(docs []Doc) error
}

// A TextPrefetcher is a List that can batch the calls of VisibleText.
type TextPrefetcher interface {
	PrefetchTexts(docs []Doc) error
}

// A Partial System has the methods for more exports than it offers: an adapter learns only when it
// runs what the code behind it has.
type Partial interface {
	// Lacks returns nil if the export is offered, and else an error that tells the user what to add.
	Lacks(export Export) error
}

// Lacks returns nil if the system offers the export, and else an error that says so.
func Lacks(system System, export Export) error {
	var hasMethods bool
	switch export {
	case ExportText:
		_, hasMethods = system.(List)
	case ExportCompose:
		_, hasMethods = system.(Composer)
	case ExportInvert:
		_, hasMethods = system.(Inverter)
	case ExportInvariant:
		_, hasMethods = system.(Inspector)
	case ExportLabel:
		_, hasMethods = system.(Labeller)
	}
	if !hasMethods {
		return fmt.Errorf("only real code can export %s", export)
	}
	if partial, ok := system.(Partial); ok {
		return partial.Lacks(export)
	}
	return nil
}

// Offers reports whether the system offers the export, so that its interface may be called.
func Offers(system System, export Export) bool { return Lacks(system, export) == nil }
