package sandbox

import (
	"errors"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// The guards' names are not identifiers, so no file can use them.
const (
	keyGuard    = "guard key"    // its operand is about to be hashed
	copyGuard   = "guard copy"   // its operand is a fresh slice, or about to be spread into arguments
	methodGuard = "guard method" // its operand is an attribute, and may be a built-in method
	plainRange  = "guard range"  // a range that is only searched, so that its length costs nothing
)

func operatorGuard(op syntax.Token) string { return "guard " + op.String() }

func guardedOperators() []syntax.Token {
	return []syntax.Token{
		syntax.PLUS, syntax.MINUS, syntax.STAR, syntax.PERCENT, syntax.AMP, syntax.PIPE, syntax.CIRCUMFLEX,
		syntax.LTLT, syntax.PLUS_EQ, syntax.PIPE_EQ, syntax.IN, syntax.NOT_IN,
		syntax.EQL, syntax.NEQ, syntax.LT, syntax.LE, syntax.GT, syntax.GE,
	}
}

func addGuards(names starlark.StringDict) {
	for _, op := range guardedOperators() {
		apply := func(t *starlark.Thread, args starlark.Tuple) (starlark.Value, error) {
			return operate(t, op, args[0], args[1])
		}
		names[operatorGuard(op)] = guard(op.String(), apply)
	}
	names[keyGuard] = guard("key", func(t *starlark.Thread, args starlark.Tuple) (starlark.Value, error) {
		return args[0], meterOf(t).payDeep(args[0], reading)
	})
	names[copyGuard] = guard("copy", func(t *starlark.Thread, args starlark.Tuple) (starlark.Value, error) {
		each := copying
		if _, isDict := args[0].(*starlark.Dict); isDict {
			each = building
		}
		return args[0], meterOf(t).payShallow(args[0], each)
	})
	names[methodGuard] = guard("method", func(_ *starlark.Thread, args starlark.Tuple) (starlark.Value, error) {
		return meteredMethod(args[0]), nil
	})
	names[plainRange] = starlark.Universe["range"]
}

// guard gives back the steps that calling it took: loading it, and for one operand the call too,
// which stands for no operator.
func guard(name string, do func(*starlark.Thread, starlark.Tuple) (starlark.Value, error)) *starlark.Builtin {
	return starlark.NewBuiltin(name,
		func(t *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
			t.Steps--
			if len(args) == 1 {
				t.Steps--
			}
			return do(t, args)
		})
}

func operate(thread *starlark.Thread, op syntax.Token, x, y starlark.Value) (starlark.Value, error) {
	_, xIsInt := x.(starlark.Int)
	_, yIsInt := y.(starlark.Int)
	if !xIsInt || !yIsInt {
		if err := meterOf(thread).payOperator(op, x, y); err != nil {
			return nil, err
		}
	}
	switch op {
	case syntax.EQL, syntax.NEQ, syntax.LT, syntax.LE, syntax.GT, syntax.GE:
		holds, err := starlark.Compare(op, x, y)
		return starlark.Bool(holds), err
	case syntax.PLUS_EQ:
		if list, ok := x.(*starlark.List); ok && isIterable(y) {
			return x, inPlace(thread, list, "extend", y)
		}
		op = syntax.PLUS
	case syntax.PIPE_EQ:
		if dict, ok := x.(*starlark.Dict); ok && y.Type() == x.Type() {
			return x, inPlace(thread, dict, "update", y)
		}
		op = syntax.PIPE
	}
	return bounded(starlark.Binary(op, x, y))
}

func isIterable(v starlark.Value) bool {
	_, ok := v.(starlark.Iterable)
	return ok
}

func inPlace(thread *starlark.Thread, receiver starlark.HasAttrs, name string, arg starlark.Value) error {
	method, err := receiver.Attr(name)
	if err == nil {
		_, err = method.(*starlark.Builtin).CallInternal(thread, starlark.Tuple{arg}, nil)
	}
	return err
}

func bounded(v starlark.Value, err error) (starlark.Value, error) {
	if n, ok := v.(starlark.Int); ok && bitLen(n) > MaxIntBits {
		return nil, errBits
	}
	return v, err
}

func (m *meter) payOperator(op syntax.Token, x, y starlark.Value) error {
	switch op {
	case syntax.PLUS, syntax.PLUS_EQ:
		if _, isList := x.(*starlark.List); isList && op == syntax.PLUS_EQ {
			return m.payShallow(y, copying)
		}
		return m.pay(length(x)+length(y), copying)
	case syntax.STAR:
		return errors.Join(m.payRepeat(x, y), m.payRepeat(y, x))
	case syntax.PERCENT:
		format, _ := x.(starlark.String)
		return m.payFormat(string(format), "%", y)
	case syntax.IN, syntax.NOT_IN:
		switch y.(type) {
		case *starlark.List, starlark.Tuple, starlark.String, starlark.Bytes:
			return m.payDeep(y, reading)
		}
		return m.payDeep(x, reading)
	case syntax.EQL, syntax.NEQ, syntax.LT, syntax.LE, syntax.GT, syntax.GE:
		if x.Type() != y.Type() {
			return nil
		}
		return m.payBoth(x, y, reading)
	case syntax.PIPE_EQ:
		if _, isDict := x.(*starlark.Dict); isDict {
			return m.payDeep(y, building)
		}
	}
	return m.payBoth(x, y, building)
}

func (m *meter) payBoth(x, y starlark.Value, each price) error {
	if err := m.payDeep(x, each); err != nil {
		return err
	}
	return m.payDeep(y, each)
}

func (m *meter) payRepeat(sequence, times starlark.Value) error {
	n, ok := times.(starlark.Int)
	if !ok || starlark.Len(sequence) <= 0 || n.Sign() <= 0 {
		return nil
	}
	elements := float64(n.Float()) * float64(starlark.Len(sequence))
	if elements > MaxElements {
		return errElements
	}
	return m.pay(int(elements), copying)
}

// payFormat allows for every placeholder to print all of the values.
func (m *meter) payFormat(format, placeholder string, values starlark.Value) error {
	if err := m.pay(len(format)/wordBytes, copying); err != nil {
		return err
	}
	return m.payDeep(values, 2*copying*price(strings.Count(format, placeholder)+1))
}
