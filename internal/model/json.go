package model

import (
	"bytes"
	"encoding/json"
	"strings"
	"unicode/utf8"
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

// Canonical returns j with sorted keys and one spelling for each string and whole number, so that
// equal values have equal text.
func (j JSON) Canonical() (JSON, error) {
	switch {
	case strings.HasPrefix(string(j), "{"):
		var object map[string]JSON
		err := json.Unmarshal([]byte(j), &object)
		for key := range object {
			if err == nil {
				object[key], err = object[key].Canonical()
			}
		}
		return encodeUnless(err, object)
	case strings.HasPrefix(string(j), "["):
		var array []JSON
		err := json.Unmarshal([]byte(j), &array)
		for i := 0; i < len(array) && err == nil; i++ {
			array[i], err = array[i].Canonical()
		}
		return encodeUnless(err, array)
	}
	// Decoding turns every lone surrogate into U+FFFD, which would make different strings equal.
	if s, ok := j.Unquote(); ok && !strings.ContainsRune(s, utf8.RuneError) {
		return Quote(s), nil
	}
	if whole, ok := strings.CutSuffix(string(j), ".0"); ok {
		return JSON(whole), nil
	}
	return j, nil
}

func encodeUnless[T any](err error, v T) (JSON, error) {
	if err != nil {
		return "", err
	}
	return Encode(v)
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
