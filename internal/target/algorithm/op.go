package algorithm

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.starlark.net/starlark"

	"otcheck/internal/model"
	"otcheck/internal/target/algorithm/usage"
	"otcheck/internal/target/text"
)

// op is a text.Op: parts that run in order.
type op struct {
	parts []part
	key   string
}

func (o *op) Key() string { return o.key }

func (o *op) Changes() []text.Change {
	changes := make([]text.Change, len(o.parts))
	for i, p := range o.parts {
		changes[i] = p.Change
	}
	return changes
}

func (o *op) String() string {
	if len(o.parts) == 0 {
		return "nop"
	}
	words := make([]string, len(o.parts))
	for i, p := range o.parts {
		words[i] = p.String()
	}
	return strings.Join(words, " ")
}

// Extras shows the extra fields as name=value.
func (o *op) Extras() string {
	var words []string
	for _, p := range o.parts {
		for _, f := range p.extra {
			words = append(words, f.name+"="+f.value.String())
		}
	}
	return strings.Join(words, " ")
}

func (o *op) JSON() model.JSON {
	type partJSON struct {
		Pos    int               `json:"pos"`
		Insert string            `json:"insert,omitempty"`
		Delete *int              `json:"delete,omitempty"`
		Fields map[string]string `json:"fields,omitempty"`
	}
	parts := make([]partJSON, len(o.parts))
	for i, p := range o.parts {
		parts[i] = partJSON{Pos: p.Pos, Insert: p.Text, Fields: map[string]string{}}
		if !p.IsInsert() {
			parts[i].Delete = &p.Len
		}
		for _, f := range p.extra {
			parts[i].Fields[f.name] = f.value.String()
		}
	}
	encoded, _ := model.Encode(parts) // ints and strings always encode
	return encoded
}

// newOp works out the key, which leaves out the fields that the file never reads.
func (a *Algorithm) newOp(parts []part) (*op, error) {
	w := keyWriter{usage: &a.usage, key: make([]byte, 0, 32)}
	for _, p := range parts {
		if err := w.part(p, 0); err != nil {
			return nil, err
		}
	}
	return &op{parts: parts, key: string(w.key)}, nil
}

// maxFieldDepth bounds the nesting of an extra field.
const maxFieldDepth = 64

type keyWriter struct {
	usage *usage.Usage
	key   []byte
}

func (w *keyWriter) number(n int) { w.key = append(strconv.AppendInt(w.key, int64(n), 36), ',') }

func (w *keyWriter) text(s string) {
	w.number(len(s))
	w.key = append(w.key, s...)
}

func (w *keyWriter) part(p part, depth int) error {
	w.number(p.Pos)
	w.number(p.Len)
	w.text(p.Text)
	if w.usage.Reads("site") {
		w.number(p.site)
	}
	if w.usage.Reads("id") {
		w.number(p.id)
	}
	w.number(len(p.extra))
	for _, f := range p.extra {
		w.text(f.name)
		start := len(w.key)
		if err := w.value(f.value, depth); err != nil {
			return fmt.Errorf("the field %s %w", f.name, err)
		}
		if !w.usage.Reads(f.name) {
			w.key = w.key[:start]
		}
	}
	return nil
}

func (w *keyWriter) value(v starlark.Value, depth int) error {
	if depth > maxFieldDepth || len(w.key) > MaxKeySize {
		return errors.New("is too large or too deeply nested")
	}
	w.key = append(w.key, v.Type()...)
	switch v := v.(type) {
	case starlark.NoneType, starlark.Bool, starlark.Int, starlark.Float, starlark.String, starlark.Bytes, Kind:
		w.text(v.String())
		return nil
	case *opValue:
		return w.part(v.part, depth+1)
	case starlark.Sequence:
		return w.elements(v, depth+1)
	}
	return fmt.Errorf("cannot hold a %s; use numbers, strings, or collections of them", v.Type())
}

func (w *keyWriter) elements(collection starlark.Sequence, depth int) error {
	var keys []string
	start := len(w.key)
	for element := range starlark.Elements(collection) {
		from := len(w.key)
		if err := w.value(element, depth); err != nil {
			return err
		}
		if dict, ok := collection.(*starlark.Dict); ok {
			value, _, _ := dict.Get(element) // the key is in it
			if err := w.value(value, depth); err != nil {
				return err
			}
		}
		keys = append(keys, string(w.key[from:]))
	}
	// Starlark sets keep insertion order, which counts only if the file can see it.
	if _, isSet := collection.(*starlark.Set); isSet && w.usage.SetOrderUnseen {
		slices.Sort(keys)
	}
	w.key = w.key[:start]
	w.text(strings.Join(keys, ""))
	return nil
}
