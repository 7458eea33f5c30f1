package algorithm

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"go.starlark.net/starlark"

	"otcheck/internal/bounds"
	"otcheck/internal/model"
	"otcheck/internal/target/text"
)

// maxListCalls bounds one transformation of lists, which a function that always splits never ends.
const maxListCalls = 10_000

// A System is an Algorithm on one kind of document. It implements text.System and model.Tracer.
type System struct {
	text.Model
	Algorithm *Algorithm

	transformers sync.Pool
	shapes       shapes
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
		return nil, fmt.Errorf("the blank model (--window) has no tombstones or strings, and %s sets one of them", a.File)
	}
	return &System{Model: m, Algorithm: a}, nil
}

// Traits implements model.System.
func (s *System) Traits() model.Traits { return s.Algorithm.Traits }

// Make implements model.System.
func (s *System) Make(edit model.Edit, site, id int) (model.Op, error) {
	a := s.Algorithm
	made := part{Change: text.ChangeOf(edit), site: site, id: id}
	if a.Fields == nil {
		return a.newOp([]part{made})
	}
	fault := func(message string) error {
		return &model.Fault{Message: fmt.Sprintf("%s (op = %s)", message, made.describe())}
	}
	c := &call{algorithm: a}
	result, err := starlark.Call(newThread(), a.Fields, starlark.Tuple{&opValue{part: made, call: c}}, nil)
	c.ended = true
	if err != nil {
		return nil, fault(a.locate(err))
	}
	var o *op
	if made.extra, err = extraFields(result); err == nil {
		o, err = a.newOp([]part{made})
	}
	if err != nil {
		return nil, fault(fmt.Sprintf("%s:%d: %v", a.File, a.Fields.Position().Line, err))
	}
	return o, nil
}

// Transform implements model.System.
func (s *System) Transform(a, b model.Op) (model.Op, error) {
	t, ok := s.transformers.Get().(*transformer)
	if !ok {
		t = &transformer{algorithm: s.Algorithm, function: s.Algorithm.Transform, thread: newThread(), shapes: &s.shapes}
	}
	t.calls = 0
	result, err := t.ops(a, b)
	if err != nil {
		// Only a traced run knows which return statement gave a wrong value.
		result, _, err = s.Trace(a, b)
		return result, err
	}
	s.transformers.Put(t)
	return result, nil
}

// Trace implements model.Tracer.
func (s *System) Trace(a, b model.Op) (model.Op, model.Lines, error) {
	globals, err := s.Algorithm.markedGlobals()
	if err != nil {
		return nil, model.Lines{}, err
	}
	t := &transformer{algorithm: s.Algorithm, function: globals["transform"]}
	t.thread = newTracingThread(&t.tracing)
	result, err := t.ops(a, b)
	return result, t.Lines, err
}

// A transformer performs one Transform, which is several calls if the operations are lists.
type transformer struct {
	algorithm *Algorithm
	function  starlark.Value
	thread    *starlark.Thread
	calls     int
	// shapes is nil in a traced run.
	shapes *shapes
	tracing
}

func (t *transformer) ops(a, b model.Op) (model.Op, error) {
	parts, err := t.lists(a.(*op).parts, b.(*op).parts)
	if err != nil {
		return nil, err
	}
	if own := a.(*op).parts; len(parts) == len(own) && (len(own) == 0 || &parts[0] == &own[0]) {
		return a, nil
	}
	result, err := t.algorithm.newOp(parts)
	if err != nil {
		return nil, t.wrongResult(err, a.(*op).parts[0], b.(*op).parts[0])
	}
	return result, nil
}

func (t *transformer) lists(a, b []part) ([]part, error) {
	switch {
	case len(a) == 0 || len(b) == 0:
		return a, nil
	case len(a) > 1:
		head, err := t.lists(a[:1], b)
		if err != nil {
			return nil, err
		}
		if b, err = t.lists(b, a[:1]); err != nil {
			return nil, err
		}
		tail, err := t.lists(a[1:], b)
		return slices.Concat(head, tail), err
	}
	a, err := t.single(a, b[0])
	if err != nil {
		return nil, err
	}
	return t.lists(a, b[1:])
}

// single transforms a list of one part. It returns that same list if it knows that nothing changes.
func (t *transformer) single(a []part, b part) ([]part, error) {
	if t.calls++; t.calls > maxListCalls {
		return nil, t.wrongResult(errors.New("transform keeps splitting operations without end"), a[0], b)
	}
	if parts, known := t.shapes.recall(a, b); known {
		return parts, nil
	}
	c := &call{algorithm: t.algorithm}
	parts, err := t.interpret(c, a[0], b)
	if err == nil && !c.beyondShape {
		t.shapes.remember(a[0], b, parts)
	}
	return parts, err
}

func (t *transformer) interpret(c *call, a, b part) ([]part, error) {
	t.thread.Steps = 0
	result, err := starlark.Call(t.thread, t.function, starlark.Tuple{&opValue{part: a, call: c}, &opValue{part: b, call: c, second: true}}, nil)
	c.ended = true
	if err != nil {
		return nil, pairFault(t.algorithm.locate(err), a, b)
	}
	parts, err := c.returned(result)
	if err != nil {
		return nil, t.wrongResult(err, a, b)
	}
	return parts, nil
}

func (c *call) returned(result starlark.Value) ([]part, error) {
	switch result := result.(type) {
	case *opValue:
		if result.second || result.call != c {
			return nil, errors.New("transform must return a or a copy of a, never of b")
		}
		return []part{result.part}, nil
	case *starlark.List:
		if !c.algorithm.Strings {
			return nil, errors.New("transform returned a list, which needs strings = True at the top of the file")
		}
		var parts []part
		for element := range result.Elements() {
			if _, isOp := element.(*opValue); !isOp {
				return nil, fmt.Errorf("transform returned a list with %.40s in it; it may hold only copies of a", element.String())
			}
			one, err := c.returned(element)
			if err != nil {
				return nil, err
			}
			parts = append(parts, one...)
		}
		return parts, nil
	case starlark.NoneType:
		return nil, errors.New("transform returned None; end every path with return a, a copy of a, or NOP")
	}
	if kind, _ := result.(Kind); kind == Nop {
		return nil, nil
	}
	return nil, fmt.Errorf("transform returned the %s %.40s; return a, a copy such as a.replace(pos = ...), or NOP", result.Type(), result.String())
}

func (t *transformer) wrongResult(err error, a, b part) error {
	line := t.outerLine
	if line == 0 {
		line = int(t.algorithm.Transform.Position().Line)
	}
	return pairFault(fmt.Sprintf("%s:%d: %v", t.algorithm.File, line, err), a, b)
}

func pairFault(message string, a, b part) error {
	return &model.Fault{Message: fmt.Sprintf("%s (a = %s, b = %s)", message, a.describe(), b.describe())}
}

func (p part) describe() string { return fmt.Sprintf("%s from site %d", p.Change, p.site) }
