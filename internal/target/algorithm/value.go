package algorithm

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"unicode/utf8"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"otcheck/internal/suggest"
	"otcheck/internal/target/algorithm/sandbox"
	"otcheck/internal/target/text"
)

// A Kind is the Starlark value INS, DEL or NOP.
type Kind string

// The kinds.
const (
	Insert Kind = "INS"
	Delete Kind = "DEL"
	Nop    Kind = "NOP"
)

func (k Kind) String() string { return string(k) }

// Type implements starlark.Value.
func (Kind) Type() string { return "kind" }

// Freeze implements starlark.Value.
func (Kind) Freeze() {}

// Truth implements starlark.Value.
func (Kind) Truth() starlark.Bool { return true }

// Hash implements starlark.Value.
func (k Kind) Hash() (uint32, error) { return uint32(k[0]), nil }

// CoreFields lists the fields that every operation has.
func CoreFields() []string { return []string{"kind", "pos", "len", "char", "site", "id"} }

// A part is one insert or delete with all its fields. Extra fields are sorted by name, and frozen.
type part struct {
	text.Change
	site, id int
	extra    []field
}

type field struct {
	name  string
	value starlark.Value
}

// A call is one invocation of transform or fields.
type call struct {
	algorithm *Algorithm
	ended     bool
	// beyondShape: it has read or set something other than kind, pos and len.
	beyondShape bool
}

// opValue is a part as Starlark sees it.
type opValue struct {
	part
	call   *call
	second bool // it is b, or a copy of b
}

// String leaves out what usage tracks, so that str(op) cannot be a hidden read.
func (o *opValue) String() string {
	return fmt.Sprintf("op(%s, pos = %d, len = %d)", o.kind(), o.Pos, o.Len)
}
func (*opValue) Type() string          { return "op" }
func (*opValue) Freeze()               {}
func (*opValue) Truth() starlark.Bool  { return true }
func (*opValue) Hash() (uint32, error) { return 0, errors.New("unhashable type: op") }

func (p part) kind() Kind {
	if p.IsInsert() {
		return Insert
	}
	return Delete
}

func (o *opValue) touch(name string) {
	// An operation kept in a field belongs to an earlier call, and was reached by reading that field.
	if name != "kind" && name != "pos" && name != "len" && name != "replace" && !o.call.ended {
		o.call.beyondShape = true
	}
}

func (o *opValue) Attr(name string) (starlark.Value, error) {
	o.touch(name)
	switch name {
	case "kind":
		if o.IsInsert() {
			return Insert, nil // a constant, so that nothing is allocated
		}
		return Delete, nil
	case "pos":
		return starlark.MakeInt(o.Pos), nil
	case "len":
		return starlark.MakeInt(o.Len), nil
	case "char":
		if !o.IsInsert() {
			return starlark.MakeInt(0), nil
		}
		first, _ := utf8.DecodeRuneInString(o.Text)
		return starlark.MakeInt(int(first)), nil
	case "site":
		return starlark.MakeInt(o.site), nil
	case "id":
		return starlark.MakeInt(o.id), nil
	case "replace":
		return starlark.NewBuiltin("replace", replace).BindReceiver(o), nil
	}
	if i := o.extraIndex(name); i >= 0 {
		return o.extra[i].value, nil
	}
	return nil, starlark.NoSuchAttrError(o.noField(name))
}

func (o *opValue) AttrNames() []string {
	o.touch("")
	names := append(CoreFields(), "replace")
	for _, f := range o.extra {
		names = append(names, f.name)
	}
	return names
}

func (o *opValue) extraIndex(name string) int {
	return slices.IndexFunc(o.extra, func(f field) bool { return f.name == name })
}

func (o *opValue) noField(name string) string {
	return fmt.Sprintf("an operation has no field %s; extra fields are declared by fields(op)", name)
}

// CompareSameType must not reveal what keys leave out. So it skips unread fields, and refuses
// operations kept from earlier calls, which only their ids could tell apart.
func (o *opValue) CompareSameType(op syntax.Token, y starlark.Value, depth int) (bool, error) {
	other := y.(*opValue)
	if op != syntax.EQL && op != syntax.NEQ || o.call.ended || other.call.ended {
		return false, errors.New("these operations cannot be compared; compare their fields")
	}
	o.touch("")
	equal := o.second == other.second && o.Change == other.Change
	for i := 0; equal && i < len(o.extra); i++ {
		if !o.call.algorithm.Reads(o.extra[i].name) {
			continue
		}
		var err error
		if equal, err = starlark.EqualDepth(o.extra[i].value, other.extra[i].value, depth-1); err != nil {
			return false, err
		}
	}
	return equal == (op == syntax.EQL), nil
}

func replace(
	thread *starlark.Thread, builtin *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple,
) (starlark.Value, error) {
	if len(args) > 0 {
		return nil, errors.New("replace takes named fields, as in replace(pos = 1)")
	}
	changed := *builtin.Receiver().(*opValue)
	for _, kwarg := range kwargs {
		if err := changed.set(string(kwarg[0].(starlark.String)), kwarg[1]); err != nil {
			return nil, err
		}
		if err := sandbox.Freeze(thread, kwarg[1]); err != nil {
			return nil, err
		}
	}
	return &changed, nil
}

func (o *opValue) set(name string, value starlark.Value) error {
	o.touch(name)
	if name == "pos" || name == "len" {
		n, err := starlark.AsInt32(value)
		switch {
		case err != nil && value.Type() == "int":
			return fmt.Errorf("%s is out of range", name)
		case err != nil:
			return fmt.Errorf("%s must be an int, not %s", name, value.Type())
		case name == "pos":
			o.Pos = n
		case n != o.Len && o.IsInsert():
			return errors.New("an insert's len cannot change")
		case n != o.Len && !o.call.algorithm.Strings:
			return errors.New("len can change only with strings = True")
		default:
			o.Len = n
		}
		return nil
	}
	if slices.Contains(CoreFields(), name) {
		return fmt.Errorf("%s cannot change: only pos, extra fields and a delete's len can "+
			"(to cancel an operation, return NOP)", name)
	}
	i := o.extraIndex(name)
	if i < 0 {
		return errors.New(o.noField(name) + suggest.Hint(name, o.AttrNames()))
	}
	o.extra = slices.Clone(o.extra)
	o.extra[i].value = value
	return nil
}

// extraFields reads what fields(op) returned.
func extraFields(thread *starlark.Thread, result starlark.Value) ([]field, error) {
	dict, ok := result.(*starlark.Dict)
	if !ok {
		return nil, fmt.Errorf(`fields must return a dict such as {"ip": op.pos}, not %s`, result.Type())
	}
	if err := sandbox.Freeze(thread, dict); err != nil {
		return nil, err
	}
	values := map[string]starlark.Value{}
	for key, value := range dict.Entries() {
		name, ok := key.(starlark.String)
		if !ok || name == "replace" || slices.Contains(CoreFields(), string(name)) {
			return nil, fmt.Errorf("%s cannot name an extra field; use a string that is not a built-in field",
				sandbox.Preview(key))
		}
		values[string(name)] = value
	}
	var fields []field
	for _, name := range slices.Sorted(maps.Keys(values)) {
		fields = append(fields, field{name, values[name]})
	}
	return fields, nil
}
