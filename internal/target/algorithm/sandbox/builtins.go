package sandbox

import (
	"fmt"
	"slices"
	"strings"

	"go.starlark.net/starlark"
)

// Names returns what a guarded file needs predeclared: the guards, and a metered stand-in for every
// built-in function.
func Names() starlark.StringDict {
	names := starlark.StringDict{}
	for name, value := range starlark.Universe {
		if builtin, ok := value.(*starlark.Builtin); ok {
			names[name] = metered(builtin)
		}
	}
	addGuards(names)
	return names
}

// meteredMethod leaves alone all but the methods of Starlark's own types.
func meteredMethod(v starlark.Value) starlark.Value {
	if method, ok := v.(*starlark.Builtin); ok {
		switch method.Receiver().(type) {
		case starlark.String, starlark.Bytes, *starlark.List, *starlark.Dict, *starlark.Set:
			return metered(method).BindReceiver(method.Receiver())
		}
	}
	return v
}

func metered(inner *starlark.Builtin) *starlark.Builtin {
	name := inner.Name()
	call := func(t *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (
		starlark.Value, error,
	) {
		if err := meterOf(t).payCall(name, inner.Receiver(), args, kwargs); err != nil {
			return nil, err
		}
		if name == "sorted" || name == "min" || name == "max" {
			args, kwargs = meterKeys(name, args, kwargs)
		}
		result, err := bounded(inner.CallInternal(t, args, kwargs))
		switch {
		case err != nil:
			return nil, err
		case name == "getattr":
			return meteredMethod(result), nil
		case name == "range" && uint(starlark.Len(result)) > MaxElements:
			return nil, fmt.Errorf("a range of %d elements exceeds the step budget of %d; shorten or remove the loop",
				uint(starlark.Len(result)), StepBudget)
		}
		return result, nil
	}
	return starlark.NewBuiltin(name, call)
}

// meterKeys makes a key function pay for the comparison of what it returns.
func meterKeys(name string, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Tuple, []starlark.Tuple) {
	if name == "sorted" && len(args) > 1 {
		args = slices.Clone(args)
		args[1] = meteredKey(args[1])
	}
	kwargs = slices.Clone(kwargs)
	for i, kwarg := range kwargs {
		if kwarg[0] == starlark.String("key") {
			kwargs[i] = starlark.Tuple{kwarg[0], meteredKey(kwarg[1])}
		}
	}
	return args, kwargs
}

func meteredKey(key starlark.Value) starlark.Value {
	if _, callable := key.(starlark.Callable); !callable {
		return key
	}
	return starlark.NewBuiltin("key",
		func(t *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
			result, err := starlark.Call(t, key, args, nil)
			if err != nil {
				return nil, err
			}
			return result, meterOf(t).payDeep(result, copying)
		})
}

// payCall charges the highest price unless the built-in is known to do less. A function has no receiver.
func (m *meter) payCall(name string, receiver starlark.Value, args starlark.Tuple, kwargs []starlark.Tuple) error {
	_, onList := receiver.(*starlark.List)
	switch name {
	case "len", "type", "bool", "range", "hasattr", "getattr", "append", "clear", "abs":
		return nil
	case "get", "setdefault", "add", "discard", "pop", "remove", "insert", "popitem":
		if onList && name == "remove" {
			return m.payDeep(receiver, reading)
		}
		if onList && (name == "insert" || len(args) > 0) {
			const movedAtOnce = 16
			return m.pay(length(receiver)/movedAtOnce, reading)
		}
		return m.payDeep(args[:min(1, len(args))], reading)
	case "list", "tuple", "reversed", "extend", "any", "all", "keys", "values":
		return m.payEach(receiver, args, copying, !onList)
	case "enumerate", "zip", "items":
		return m.payEach(receiver, args, building, true)
	case "min", "max", "index", "count", "find", "rfind", "rindex", "startswith", "endswith", "issubset", "issuperset":
		return m.payBoth(receiver, args, reading)
	case "update":
		receiver = nil
	}
	everything := slices.Concat(args, starlark.Tuple{receiver})
	for _, kwarg := range kwargs {
		everything = append(everything, kwarg)
	}
	if err := m.payDeep(everything, building); err != nil {
		return err
	}
	return m.payRepeats(name, receiver, args, everything[len(args)+1:])
}

func (m *meter) payEach(receiver starlark.Value, args starlark.Tuple, each price, readsReceiver bool) error {
	for _, arg := range args {
		if err := m.payShallow(arg, each); err != nil {
			return err
		}
	}
	if readsReceiver {
		return m.payShallow(receiver, each)
	}
	return nil
}

// payRepeats is for the built-ins that write one of their inputs many times.
func (m *meter) payRepeats(name string, receiver starlark.Value, args, kwargs starlark.Tuple) error {
	text, _ := receiver.(starlark.String)
	switch {
	case name == "format":
		return m.payFormat(string(text), "{", slices.Concat(args, kwargs))
	case name == "print" || name == "fail": // sep goes between the arguments
		return m.payDeep(kwargs, copying*price(len(args)))
	case name == "join" && len(args) == 1:
		return m.pay(length(args[0])*len(text)/wordBytes, copying)
	case name == "replace" && len(args) > 1:
		old, _ := args[0].(starlark.String)
		return m.pay(strings.Count(string(text), string(old))*(length(args[1])+1), copying)
	}
	return nil
}
