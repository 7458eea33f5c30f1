package otcheck

import (
	"bytes"
	"encoding"
	"encoding/json"
	"fmt"
	"reflect"
	"unicode/utf8"

	"otcheck/internal/model"
)

// encoding/json drops or changes some values without a word. Different documents would then look
// equal, and a broken type would hold. So each value makes the trip there and back, and is compared
// with its copy.

// encodeFaithfully returns the JSON of a value, or an error with the path of a part that JSON changes.
func encodeFaithfully[T any](value T) (model.JSON, error) {
	text, err := model.Encode(&value)
	if err != nil {
		return "", err
	}
	var copied T
	if err := json.Unmarshal([]byte(text), &copied); err != nil {
		return "", fmt.Errorf("result is written as %.80s, which cannot be read back: %w", text, err)
	}
	c := comparison{}
	if found := c.values(reflect.ValueOf(&value).Elem(), reflect.ValueOf(&copied).Elem()); found != nil {
		return "", fmt.Errorf("result%s %s", found.path, found.what)
	}
	return text, nil
}

// A change is a place where a copy differs from its original, such as `.Cells[2]["n"]`.
type change struct{ path, what string }

func changef(format string, args ...any) *change { return &change{what: fmt.Sprintf(format, args...)} }

func (c *change) under(step string) *change { return &change{path: step + c.path, what: c.what} }

// A comparison holds the pairs of pointers that it has followed. A type that marshals itself may have cycles.
type comparison map[visit]bool

type visit struct {
	original, copied uintptr
	of               reflect.Type
}

// values is like reflect.DeepEqual, but says where they differ. An empty slice or map equals a nil one.
func (c comparison) values(original, copied reflect.Value) *change {
	found := c.byKind(original, copied)
	if found == nil || !marshalsItself(original.Type()) {
		return found
	}
	if !unmarshalsItself(original.Type()) {
		found.what += fmt.Sprintf("; %s writes its own JSON, so it needs an UnmarshalJSON to match", original.Type())
		return found
	}
	if callsItselfEqual(original, copied) {
		return nil
	}
	found.what += fmt.Sprintf("; if that makes no difference, give %s an Equal method", original.Type())
	return found
}

func (c comparison) byKind(original, copied reflect.Value) *change {
	switch original.Kind() {
	case reflect.Interface, reflect.Pointer:
		return c.targets(original, copied)
	case reflect.Slice, reflect.Array:
		return c.elements(original, copied)
	case reflect.Map:
		return c.entries(original, copied)
	case reflect.Struct:
		for i := range original.NumField() {
			if found := c.values(original.Field(i), copied.Field(i)); found != nil {
				return found.under("." + original.Type().Field(i).Name)
			}
		}
		return nil
	case reflect.Func, reflect.Chan:
		if original.IsNil() != copied.IsNil() {
			return changef("is a %s, which JSON does not keep", original.Kind())
		}
		return nil
	default:
		return scalars(original, copied)
	}
}

func scalars(original, copied reflect.Value) *change {
	switch {
	case original.Equal(copied):
		return nil
	case original.Kind() != reflect.String:
		return changef("is %v, and comes back as %v", original, copied)
	case !utf8.ValidString(original.String()):
		const advice = "to check code that can split a character, use []byte"
		return changef("is the string %.40q, which is not UTF-8; %s", original.String(), advice)
	}
	return changef("is %.40q, and comes back as %.40q", original.String(), copied.String())
}

// targets compares what two pointers or two interfaces hold.
func (c comparison) targets(original, copied reflect.Value) *change {
	switch {
	case original.IsNil() && copied.IsNil():
		return nil
	case original.IsNil():
		return changef("is nil, and does not come back so")
	case copied.IsNil():
		return changef("has the type %s, and comes back as nil", original.Elem().Type())
	case original.Elem().Type() != copied.Elem().Type():
		return changef("has the type %s, and comes back as %s; use that in an interface, or declare the type",
			original.Elem().Type(), copied.Elem().Type())
	case original.Kind() == reflect.Pointer:
		pair := visit{original: original.Pointer(), copied: copied.Pointer(), of: original.Type()}
		if c[pair] {
			return nil
		}
		c[pair] = true
	}
	return c.values(original.Elem(), copied.Elem())
}

func (c comparison) elements(original, copied reflect.Value) *change {
	if original.Type() == reflect.TypeFor[json.RawMessage]() && sameJSON(original.Bytes(), copied.Bytes()) {
		return nil
	}
	if original.Len() != copied.Len() {
		return changef("has the length %d, and comes back with %d", original.Len(), copied.Len())
	}
	for i := range original.Len() {
		if found := c.values(original.Index(i), copied.Index(i)); found != nil {
			return found.under(fmt.Sprintf("[%d]", i))
		}
	}
	return nil
}

func (c comparison) entries(original, copied reflect.Value) *change {
	// Of several changes the same one is reported on every run.
	var first *change
	for key, value := range original.Seq2() {
		found := changef("has a key that JSON changes or drops")
		if other := copied.MapIndex(key); other.IsValid() {
			found = c.values(value, other)
		}
		if found == nil {
			continue
		}
		if found = found.under(fmt.Sprintf("[%#v]", key)); first == nil || found.path < first.path {
			first = found
		}
	}
	if first == nil && original.Len() != copied.Len() {
		return changef("has %d keys, and comes back with %d", original.Len(), copied.Len())
	}
	return first
}

func sameJSON(a, b json.RawMessage) bool {
	x, errX := json.Marshal(a)
	y, errY := json.Marshal(b)
	return errX == nil && errY == nil && bytes.Equal(x, y)
}

// callsItselfEqual lets a type have two forms of one value, as time.Time and big.Rat do. It calls the
// type's Equal or Cmp method.
func callsItselfEqual(original, copied reflect.Value) bool {
	if !original.CanInterface() {
		return false
	}
	pointerTo := func(v reflect.Value) reflect.Value {
		pointer := reflect.New(v.Type())
		pointer.Elem().Set(v)
		return pointer
	}
	for name, equal := range map[string]any{"Equal": true, "Cmp": 0} {
		method := pointerTo(original).MethodByName(name)
		for _, argument := range []reflect.Value{copied, pointerTo(copied)} {
			signature := reflect.FuncOf([]reflect.Type{argument.Type()}, []reflect.Type{reflect.TypeOf(equal)}, false)
			fits := method.IsValid() && method.Type() == signature
			if fits && method.Call([]reflect.Value{argument})[0].Interface() == equal {
				return true
			}
		}
	}
	return false
}

func marshalsItself(t reflect.Type) bool {
	return implements[json.Marshaler](t) || implements[encoding.TextMarshaler](t)
}

func unmarshalsItself(t reflect.Type) bool {
	return implements[json.Unmarshaler](t) || implements[encoding.TextUnmarshaler](t)
}

func implements[I any](t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[I]())
}

// survivesJSON refuses at once what can be seen from the type alone, before any value shows it.
func survivesJSON(t reflect.Type, seen map[reflect.Type]bool) error {
	if seen[t] || marshalsItself(t) {
		return nil
	}
	seen[t] = true
	const methods = "MarshalJSON and UnmarshalJSON"
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		return survivesJSON(t.Elem(), seen)
	case reflect.Interface:
		if t.NumMethod() > 0 {
			return fmt.Errorf("JSON cannot restore the interface %s; wrap it in a struct with %s", t, methods)
		}
	case reflect.Struct:
		for field := range t.Fields() {
			promoted := field.Anonymous && field.Type.Kind() == reflect.Struct
			if !field.IsExported() && !promoted || field.Tag.Get("json") == "-" {
				return fmt.Errorf("JSON would drop the field %s.%s; export it, or implement %s", t, field.Name, methods)
			}
			if err := survivesJSON(field.Type, seen); err != nil {
				return err
			}
		}
	default:
	}
	return nil
}
