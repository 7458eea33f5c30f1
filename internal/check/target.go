// Package check assembles searches: it chooses the engine, and implements check, prove and compare.
package check

import (
	"errors"
	"fmt"
	"runtime"

	"otcheck/encode"
	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/search"
	"otcheck/internal/target/adapter"
	"otcheck/internal/target/algorithm"
)

// A Target is a System with what reports and state folders say about it.
type Target struct {
	About
	System model.System
	// Confirming is the System on which findings are replayed.
	Confirming model.System
	// Control is the default control algorithm.
	Control model.Control
	// Algorithm is nil for a real implementation.
	Algorithm *algorithm.Algorithm
	// Limit returns b without the bounds that mean nothing to this target, and with those it adds.
	Limit func(b bounds.Bounds) bounds.Bounds
	Close func()
}

// About describes a target as plain data.
type About = model.About

// FileTarget returns the target for an algorithm file on the documents that b selects.
func FileTarget(name string, a *algorithm.Algorithm, b bounds.Bounds) (*Target, error) {
	if b.EditsPerOp() > 1 {
		return nil, errors.New("--compose is for real code: an algorithm file has no compose")
	}
	if b.Edits != bounds.BasicEdits {
		return nil, errors.New("--edits is for npm: libraries: an algorithm file is tried with every edit")
	}
	system, err := a.On(b)
	if err != nil {
		return nil, err
	}
	limit := func(b bounds.Bounds) bounds.Bounds {
		if !a.Strings {
			b.MaxLen = 0
		}
		if b.Window > 0 {
			b.DocLen = 0
		}
		if b.Distinct() {
			b.Alphabet = 0
		}
		return b
	}
	return &Target{
		About:      aboutFile(name, a),
		System:     system,
		Confirming: system,
		Control:    control.Default,
		Algorithm:  a,
		Limit:      limit,
		Close:      func() {},
	}, nil
}

func aboutFile(name string, a *algorithm.Algorithm) About {
	about := About{
		Name:       name,
		File:       a.File,
		Doc:        a.Doc,
		Source:     a.Source,
		ReadsChar:  !a.Traits.CharsUnread,
		Tombstones: a.Tombstones,
	}
	for _, hint := range a.Hints {
		about.Hints = append(about.Hints, model.Hint(hint))
	}
	return about
}

// AdapterTarget returns the target for a real implementation.
func AdapterTarget(name string, system *adapter.System) *Target {
	limit := func(b bounds.Bounds) bounds.Bounds {
		if system.Library == nil {
			b.DocLen = 0
			b.Alphabet = 0
			b.MaxLen = 0
			b.Edits = bounds.BasicEdits
			b.Documents = system.FirstDocuments()
		}
		if b.Distinct() {
			b.Alphabet = 0
		}
		return b
	}
	return &Target{
		About: About{
			Name:        name,
			Fingerprint: system.Fingerprint,
			Version:     system.Version,
			EditKinds:   system.Kinds,
			Offers:      system.Offered(),
		},
		System:     system,
		Confirming: system.Careful(),
		Control:    system.Control,
		Limit:      limit,
		Close:      system.Close,
	}
}

func (t *Target) compile() (*encode.Algorithm, error) {
	if t.Algorithm == nil {
		const engine = "the SAT engine (prove, compare, --engine sat, --doc-len any)"
		return nil, fmt.Errorf("%s needs Starlark source to compile, and %s can only be called; %s",
			engine, t.Name, "use check, which enumerates")
	}
	return encode.Compile(t.Algorithm)
}

// Options say how to search. The zero value of each field but Bounds is its default.
type Options struct {
	Bounds  bounds.Bounds
	Engine  work.Engine
	Solver  string
	Dimacs  string
	Workers int
	Off     work.Off
	// Seed chooses what the random engine samples.
	Seed uint64

	Shard search.Shard
	// OpenLedger is called once the layout is known. It returns the layout that numbers the ledger's
	// records, which an earlier run may have fixed.
	OpenLedger func(engine work.Engine, solver string, layout work.Layout) (search.Ledger, work.Layout, error)
	Observer   search.Observer
	// Warn is told at the start if the search is too large to finish.
	Warn func(string)
}

func (o Options) workers() int {
	if o.Workers > 0 {
		return o.Workers
	}
	return runtime.GOMAXPROCS(0)
}

func (o Options) validate() error {
	if err := o.Bounds.Validate(); err != nil {
		return err
	}
	if o.Engine != work.Enum && o.Engine != work.Concrete {
		return nil
	}
	switch {
	case o.Bounds.DocLen == bounds.Any:
		return fmt.Errorf("--doc-len any needs the SAT engine; --engine %s tries each length in turn", o.Engine)
	case o.Solver != "" || o.Dimacs != "":
		return errors.New("--solver and --dimacs are for the SAT engine, not for --engine " + string(o.Engine))
	}
	return nil
}
