package algorithm

import (
	"errors"
	"fmt"

	"otcheck/internal/bounds"
	"otcheck/internal/model"
	"otcheck/internal/target/algorithm/sandbox"
	"otcheck/internal/target/text"
)

// A System is an Algorithm on one kind of document. It implements text.System and model.Tracer.
type System struct {
	text.Model
	Algorithm *Algorithm

	shapes shapes
}

// On returns the algorithm on the documents that b selects.
func (a *Algorithm) On(b bounds.Bounds) (*System, error) {
	m := text.Model{
		Blank: b.Window > 0, Tombstones: a.Tombstones, Strings: a.Strings,
		DocLen: max(0, int(b.DocLen)), Window: b.Window, Alphabet: b.Alphabet, MaxLen: b.MaxLen,
		Distinct: b.Distinct(),
	}
	if m.Distinct || b.Alphabet == bounds.Any && a.Traits.CharsOnlyCompared {
		// So many letters give the operations' characters every order, with and without ties.
		m.Alphabet = b.Ops
	}
	if m.Blank {
		m.DocLen = 0
	}
	if m.Blank && (m.Tombstones || m.Strings) {
		return nil, fmt.Errorf("the blank model (--window) has no tombstones or strings, and %s sets one of them",
			a.File)
	}
	return &System{Model: m, Algorithm: a}, nil
}

// Traits implements model.System.
func (s *System) Traits() model.Traits { return s.Algorithm.Traits }

// Make implements model.System.
func (s *System) Make(edit model.Edit, site, id int) (model.Op, error) {
	a := s.Algorithm
	bare := part{Change: text.ChangeOf(edit), site: site, id: id}
	if a.Fields == nil {
		return a.newOp([]part{bare})
	}
	return sandbox.Run(a.runner, func(session *sandbox.Session) (model.Op, error) {
		return a.withFields(session, bare)
	})
}

func (a *Algorithm) withFields(session *sandbox.Session, made part) (model.Op, error) {
	fault := func(message string) error {
		return &model.Fault{Message: fmt.Sprintf("%s (op = %s)", message, made.describe())}
	}
	c := &call{algorithm: a}
	result, err := session.Call(a.Fields, &opValue{part: made, call: c})
	c.ended = true
	if err != nil {
		return nil, fault(a.locate(err))
	}
	var o *op
	if made.extra, err = extraFields(session.Thread, result); err == nil {
		o, err = a.newOp([]part{made})
	}
	if err != nil {
		return nil, fault(fmt.Sprintf("%s:%d: %v", a.File, a.Fields.Position().Line, err))
	}
	return o, nil
}

// Transform implements model.System.
func (s *System) Transform(a, b model.Op) (model.Op, error) {
	result, err := sandbox.Run(s.Algorithm.runner, func(session *sandbox.Session) (model.Op, error) {
		t := transformer{algorithm: s.Algorithm, function: s.Algorithm.Transform, session: session, shapes: &s.shapes}
		return t.ops(a.(*op), b.(*op))
	})
	if errors.Is(err, errNeedsTrace) {
		result, _, err = s.Trace(a, b)
	}
	return result, err
}

// Trace implements model.Tracer.
func (s *System) Trace(a, b model.Op) (model.Op, model.Lines, error) {
	globals, err := s.Algorithm.markedGlobals()
	if err != nil {
		return nil, model.Lines{}, err
	}
	type traced struct {
		result model.Op
		lines  model.Lines
	}
	run, err := sandbox.Run(s.Algorithm.runner, func(session *sandbox.Session) (traced, error) {
		t := transformer{algorithm: s.Algorithm, function: globals["transform"], session: session, tracing: &tracing{}}
		defer t.tracing.watch(session.Thread)()
		result, err := t.ops(a.(*op), b.(*op))
		return traced{result: result, lines: t.tracing.Lines}, err
	})
	return run.result, run.lines, err
}
