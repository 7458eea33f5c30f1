package adapter

import (
	"encoding/json"
	"errors"
	"reflect"
	"testing"
)

func TestRepliesAreToldFromLogsAndMistakes(t *testing.T) {
	for line, want := range map[string]string{
		`{"id":7,"result":[1, 2]}`:              "[1,2]",
		`{"id":7,"result":null}`:                "null",
		`{"id":7,"result":0,"error":null}`:      "0",
		`{"id":7,"result":null,"error":"boom"}`: `the error "boom"`,
		`loading...`:                            "log",
		`{"id":3,"level":"info"}`:               "log",
		`{"id":6,"result":1}`:                   "mistake",
		`{"result":1}`:                          "mistake",
		`{"id": 7, "result": NaN}`:              "mistake",
		`{"result": [Infinity], "id": 7}`:       "mistake",
		`{"id":3,"result":...`:                  "log",
		`{"id":7}`:                              "mistake",
		`{"id":7,"result":1,"error":"boom"}`:    "mistake",
	} {
		reply, err := parseReply([]byte(line), 7)
		got := reply.String()
		if errors.Is(err, errStray) {
			got = "log"
		} else if err != nil {
			got = "mistake"
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", line, got, want)
		}
	}
}

// A result is valid JSON on one line, and its canonical form is the same value.
func FuzzReply(f *testing.F) {
	f.Add([]byte(`{"id":7,"result":{"b":[1.0,"\ud83d"],"a":"\u0041"}}`))
	f.Add([]byte(`{"id":7,"error":"boom"}`))
	f.Fuzz(func(t *testing.T, line []byte) {
		reply, err := parseReply(line, 7)
		if err != nil || reply.Result == "" {
			return
		}
		var before, after any
		if json.Unmarshal([]byte(reply.Result), &before) != nil {
			return // a number beyond float64
		}
		canonical, err := reply.Result.Canonical()
		if err != nil || json.Unmarshal([]byte(canonical), &after) != nil || !reflect.DeepEqual(before, after) {
			t.Errorf("%s becomes %s, %v", reply.Result, canonical, err)
		}
	})
}
