package model

import "testing"

func TestCanonicalJoinsSpellingsAndKeepsValuesApart(t *testing.T) {
	for given, want := range map[JSON]JSON{
		`{}`: `{}`,
		`{"b":[{"d":1.0,"c":"<"}],"\u0061":null}`: `{"a":null,"b":[{"c":"<","d":1}]}`,
		`{"a!":1,"a":2}`:          `{"a":2,"a!":1}`,
		`{"1":"x","0":0,"1":"y"}`: `{"0":0,"1":"x","1":"y"}`,
		`{"a":0,"\ud800":1}`:      `{"a":0,"\ud800":1}`,
		`{"\ud801":1,"\ud800":2}`: `{"\ud801":1,"\ud800":2}`,
		`{"a":1`:                  ``,
	} {
		if got, err := given.Canonical(); got != want || (err != nil) != (want == "") {
			t.Errorf("%s: got %s, %v; want %s", given, got, err, want)
		}
	}
}
