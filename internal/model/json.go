package model

import (
	"bytes"
	"encoding/json"
	"strings"
)

// JSON is the text of one JSON value. The empty JSON stands for no value, and is written as null.
type JSON string

// Encode returns the compact JSON of v, with <, > and & left as they are.
func Encode[T any](v T) (JSON, error) {
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(v)
	return JSON(strings.TrimSuffix(out.String(), "\n")), err
}

// Quote returns s as a JSON string.
func Quote(s string) JSON {
	quoted, _ := Encode(s) // encoding a string cannot fail
	return quoted
}

// Unquote returns the content of a JSON string, and false for any other value.
func (j JSON) Unquote() (string, bool) {
	var s string
	ok := strings.HasPrefix(string(j), `"`) && json.Unmarshal([]byte(j), &s) == nil
	return s, ok
}

// Canonical returns j with its keys sorted, so that equal values have equal text.
func (j JSON) Canonical() (JSON, error) {
	decoder := json.NewDecoder(strings.NewReader(string(j)))
	decoder.UseNumber()
	var value any // any JSON value
	if err := decoder.Decode(&value); err != nil {
		return "", err
	}
	return Encode(value)
}

// MarshalJSON implements json.Marshaler.
func (j JSON) MarshalJSON() ([]byte, error) {
	if j == "" {
		return []byte("null"), nil
	}
	return []byte(j), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (j *JSON) UnmarshalJSON(data []byte) error {
	var compact bytes.Buffer
	err := json.Compact(&compact, data)
	*j = JSON(compact.String())
	return err
}
