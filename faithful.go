package otcheck

import (
	"encoding"
	"encoding/json"
	"fmt"
	"reflect"
	"unicode/utf8"
)

// encoding/json drops or changes some values without a word. Different documents would then look
// equal, and a broken type would hold. This file refuses such values.

func marshalsItself(t reflect.Type) bool {
	pointer := reflect.PointerTo(t)
	return pointer.Implements(reflect.TypeFor[json.Marshaler]()) || pointer.Implements(reflect.TypeFor[encoding.TextMarshaler]())
}

// survivesJSON checks what can be seen from the type alone.
func survivesJSON(t reflect.Type, seen map[reflect.Type]bool) error {
	if seen[t] || t.Kind() != reflect.Interface && marshalsItself(t) {
		return nil
	}
	seen[t] = true
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		return survivesJSON(t.Elem(), seen)
	case reflect.Interface:
		if t.NumMethod() > 0 {
			return fmt.Errorf("JSON cannot restore the interface %s; wrap it in a struct that implements json.Marshaler and json.Unmarshaler", t)
		}
	case reflect.Struct:
		for field := range t.Fields() {
			if promoted := field.Anonymous && field.Type.Kind() == reflect.Struct; !field.IsExported() && !promoted || field.Tag.Get("json") == "-" {
				return fmt.Errorf("JSON would drop the field %s.%s; export it, or implement json.Marshaler and json.Unmarshaler", t, field.Name)
			} else if err := survivesJSON(field.Type, seen); err != nil {
				return err
			}
		}
	default:
	}
	return nil
}

// faithful checks the rest in a value that json.Marshal has taken, and that so has no cycle.
func faithful(v reflect.Value) error {
	if !v.IsValid() || v.Kind() != reflect.Interface && marshalsItself(v.Type()) {
		return nil
	}
	var inner []reflect.Value
	switch v.Kind() {
	case reflect.String:
		if !utf8.ValidString(v.String()) {
			return fmt.Errorf("the string %.40q is not UTF-8; to check code that can split a character, use []byte", v.String())
		}
	case reflect.Interface:
		if !v.IsNil() {
			if err := survivesJSON(v.Elem().Type(), map[reflect.Type]bool{}); err != nil {
				return err
			}
		}
		inner = append(inner, v.Elem())
	case reflect.Pointer:
		inner = append(inner, v.Elem())
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			inner = append(inner, v.Index(i))
		}
	case reflect.Map:
		for key, value := range v.Seq2() {
			inner = append(inner, key, value)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			inner = append(inner, v.Field(i))
		}
	default:
	}
	for _, value := range inner {
		if err := faithful(value); err != nil {
			return err
		}
	}
	return nil
}
