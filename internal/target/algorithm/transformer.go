package algorithm

import (
	"errors"
	"fmt"

	"go.starlark.net/starlark"

	"otcheck/internal/model"
	"otcheck/internal/target/algorithm/sandbox"
)

// maxParts bounds the parts that the calls of one transformation return, all told.
const maxParts = 10 * MaxListCalls

// errNeedsTrace says that transform returned a wrong value. Only a traced run knows from which line.
var errNeedsTrace = errors.New("transform returned a wrong value")

// A transformer performs one Transform, which is several calls if the operations are lists.
type transformer struct {
	algorithm    *Algorithm
	function     starlark.Value
	session      *sandbox.Session
	calls, parts int
	// A traced run has no shapes, and any other has no tracing.
	shapes  *shapes
	tracing *tracing
}

func (t *transformer) ops(a, b *op) (model.Op, error) {
	parts, err := t.lists(a.parts, b.parts)
	if err != nil {
		return nil, err
	}
	if len(parts) == len(a.parts) && (len(parts) == 0 || &parts[0] == &a.parts[0]) {
		return a, nil
	}
	result, err := t.algorithm.newOp(parts)
	if err != nil {
		return nil, t.wrongResult(err, a.parts[0], b.parts[0])
	}
	return result, nil
}

// lists follows T([a, ...A], B) = T(a, B) + T(A, T(B, a)) and T(a, [b, ...B]) = T(T(a, b), B).
func (t *transformer) lists(a, b []part) ([]part, error) {
	switch {
	case len(a) == 0 || len(b) == 0:
		return a, nil
	case len(a) == 1:
		a, err := t.single(a, b[0])
		if err != nil {
			return nil, err
		}
		return t.lists(a, b[1:])
	}
	var result []part
	for i := range a {
		moved, err := t.lists(a[i:i+1], b)
		if err == nil && i < len(a)-1 {
			b, err = t.lists(b, a[i:i+1])
		}
		if err != nil {
			return nil, err
		}
		result = append(result, moved...)
	}
	return result, nil
}

// single transforms a list of one part. It returns that same list if it knows that nothing changes.
func (t *transformer) single(a []part, b part) ([]part, error) {
	parts, known := t.shapes.recall(a, b)
	if !known {
		c := &call{algorithm: t.algorithm}
		var err error
		if parts, err = t.interpret(c, a[0], b); err != nil {
			return nil, err
		}
		if !c.beyondShape {
			t.shapes.remember(a[0], b, parts)
		}
	}
	t.calls++
	t.parts += len(parts)
	if t.calls > MaxListCalls || t.parts > maxParts {
		return nil, t.wrongResult(errors.New("transform keeps splitting operations without end"), a[0], b)
	}
	return parts, nil
}

func (t *transformer) interpret(c *call, a, b part) ([]part, error) {
	result, err := t.session.Call(t.function, &opValue{part: a, call: c}, &opValue{part: b, call: c, second: true})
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
		if result.Len() > MaxListCalls {
			return nil, fmt.Errorf("transform returned a list of more than %d operations", MaxListCalls)
		}
		var parts []part
		for element := range result.Elements() {
			if _, isOp := element.(*opValue); !isOp {
				return nil, fmt.Errorf("transform returned a list with %s in it; it may hold only copies of a",
					sandbox.Preview(element))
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
	return nil, fmt.Errorf("transform returned the %s %s; return a, a copy such as a.replace(pos = ...), or NOP",
		result.Type(), sandbox.Preview(result))
}

func (t *transformer) wrongResult(err error, a, b part) error {
	if t.tracing == nil {
		return errNeedsTrace
	}
	line := t.tracing.outerLine
	if line == 0 {
		line = int(t.algorithm.Transform.Position().Line)
	}
	return pairFault(fmt.Sprintf("%s:%d: %v", t.algorithm.File, line, err), a, b)
}

func pairFault(message string, a, b part) error {
	return &model.Fault{Message: fmt.Sprintf("%s (a = %s, b = %s)", message, a.describe(), b.describe())}
}

func (p part) describe() string { return fmt.Sprintf("%s from site %d", p.Change, p.site) }
