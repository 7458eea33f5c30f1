package check

import (
	"errors"
	"fmt"
	"strings"

	"otcheck/encode"
	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/engine/concrete"
	"otcheck/internal/engine/enum"
	"otcheck/internal/engine/sat"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/property"
	"otcheck/internal/replay"
	"otcheck/internal/scenario"
	"otcheck/internal/target/text"
)

// A session is a target made ready for the engines.
type session struct {
	target  *Target
	options Options
	layout  work.Layout
	filter  work.Filter
	// compiled is nil if the SAT engine is not to be used.
	compiled *encode.Algorithm
	solvers  *sat.Solvers
	proofs   sat.Proofs
	// probe is the engine that chose between questions and families, whose answers the search reuses.
	probe   *sat.Engine
	refusal string
}

var errNoServerOrder = errors.New("there is nothing to search: no order of the server gives these --deps")

func newSession(t *Target, o Options) (*session, error) {
	if err := o.validate(); err != nil {
		return nil, err
	}
	if _, err := control.Named(o.Bounds.Control); err != nil {
		return nil, err
	}
	if err := o.Bounds.Properties().Require(t.System); err != nil {
		return nil, err
	}
	o.Off = o.Off.Under(o.Bounds.Properties())
	s := &session{target: t, options: o}
	s.layout = work.Layout{
		Bounds:    t.Limit(o.Bounds),
		Traits:    o.Off.Limit(t.System.Traits()),
		Off:       o.Off,
		Documents: t.System.FirstDocuments(),
	}
	if o.Engine == "" || o.Engine == work.Auto {
		s.options.Engine = work.Auto
		if s.needsSolver() {
			s.options.Engine = work.SAT
		}
	}
	if err := s.enumerable(); err != nil && s.options.Engine != work.SAT {
		return nil, err
	}
	if s.layout.Bounds.Fixed() && s.fixedFamily() == nil {
		return nil, errNoServerOrder
	}
	if err := s.measureBranching(); err != nil {
		return nil, err
	}
	return s, s.prepareSolver()
}

// needsSolver reports whether the user asked for something that only the SAT engine does.
func (s *session) needsSolver() bool {
	o := s.options
	return o.Bounds.DocLen == bounds.Any || s.enumerable() != nil || o.Solver != "" || o.Dimacs != ""
}

// enumerable returns an error if a document has endlessly many edits.
func (s *session) enumerable() error {
	if texts, ok := s.target.System.(text.System); ok {
		return texts.Text().Enumerable()
	}
	return nil
}

// prepareSolver compiles the file if the SAT engine must or may be used.
func (s *session) prepareSolver() error {
	optional := s.options.Engine == work.Auto && s.target.Algorithm != nil
	if !optional && s.options.Engine != work.SAT {
		return nil
	}
	compiled, err := s.target.compile()
	if optional && model.Is[*encode.Refusal](err) {
		s.refusal = err.Error()
		return nil
	} else if err != nil {
		return err
	}
	s.compiled = compiled
	s.solvers, err = sat.FindSolvers(s.options.Solver, s.options.Dimacs)
	return err
}

// solverSearches returns an error unless the SAT engine can search for failures of the properties.
// It may be able to prove them all the same.
func (s *session) solverSearches() error {
	b := s.layout.Bounds
	if b.Properties().Shortcuts().Local != property.NoQuestion {
		return nil
	}
	return fmt.Errorf("the SAT engine cannot search for failures of --property %s; "+
		"use --engine enum, with numbers for all bounds", strings.Join(b.Property, ","))
}

func (s *session) measureBranching() error {
	system := s.target.System
	if s.layout.Documents == 0 {
		return errors.New("there is nothing to search: documents() returned no document")
	}
	if texts, ok := system.(text.System); ok {
		s.layout.Branching = texts.Text().Branching()
		return nil
	}
	doc, err := system.Open(system.FirstDocument(s.layout.Documents - 1))
	if err != nil {
		return err
	}
	edits, err := system.Edits(doc, 0)
	s.layout.Branching = max(1, len(edits))
	return err
}

func (s *session) newSolving() *sat.Engine {
	solving := sat.New(s.target.System.(text.System), s.compiled, s.solvers, s.layout, s.proofs, s.filter)
	solving.Recall(s.probe)
	return solving
}

func (s *session) newPool() *work.Pool {
	enumerator := enum.New(s.target.System, s.layout, s.filter)
	var solving *sat.Engine
	if s.compiled != nil {
		solving = s.newSolving()
	}
	return work.NewPool(s.options.workers(), func(engine work.Engine) work.Worker {
		switch engine {
		case work.SAT:
			return solving
		case work.Concrete:
			return concrete.Engine{System: s.target.System, Bounds: s.layout.Bounds}
		case work.Enum:
			return enumerator.NewWorker()
		}
		panic(fmt.Sprintf("the engine %q runs no units", engine))
	})
}

func (s *session) replay(found *scenario.Scenario) (*replay.Run, error) {
	run, err := replay.Replay(s.target.Confirming, found)
	if err != nil {
		return nil, err
	}
	return withVariedLetters(s.target.Confirming, run, s.layout.Bounds), nil
}

func (s *session) solverName() string {
	if s.solvers == nil {
		return ""
	}
	return s.solvers.Name
}
