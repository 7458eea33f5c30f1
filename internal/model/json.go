package model

import (
	"bytes"
	"encoding/json"
	"slices"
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
		return j.canonicalObject()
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

// canonicalObject reads the members one by one, because a map would merge some: Python writes both 1
// and "1" as "1", and decoding turns the keys "\ud800" and "\ud801" into one.
func (j JSON) canonicalObject() (JSON, error) {
	type member struct{ key, text string }
	var members []member
	decoder := json.NewDecoder(strings.NewReader(string(j)))
	if _, err := decoder.Token(); err != nil {
		return "", err
	}
	for decoder.More() {
		start := decoder.InputOffset()
		token, err := decoder.Token()
		if err != nil {
			return "", err
		}
		key, _ := token.(string) // the decoder allows nothing else here
		spelt := string(Quote(key))
		if strings.ContainsRune(key, utf8.RuneError) {
			spelt = strings.TrimLeft(string(j[start:decoder.InputOffset()]), ", \t\r\n")
		}
		var value JSON
		if err = decoder.Decode(&value); err == nil {
			value, err = value.Canonical()
		}
		if err != nil {
			return "", err
		}
		members = append(members, member{key: key, text: spelt + ":" + string(value)})
	}
	if _, err := decoder.Token(); err != nil {
		return "", err
	}
	slices.SortStableFunc(members, func(a, b member) int { return strings.Compare(a.key, b.key) })
	texts := make([]string, len(members))
	for i, m := range members {
		texts[i] = m.text
	}
	return JSON("{" + strings.Join(texts, ",") + "}"), nil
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
