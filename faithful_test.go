package otcheck

import (
	"container/list"
	"encoding/json"
	"math/big"
	"net/netip"
	"strings"
	"testing"
	"time"
)

// oneWay can be written, and comes back empty.
type oneWay struct{ text string }

func (o oneWay) MarshalJSON() ([]byte, error) { return json.Marshal(map[string]string{"text": o.text}) }

// asNumber can be written, and cannot be read.
type asNumber struct{ N int }

func (a asNumber) MarshalJSON() ([]byte, error) { return json.Marshal(a.N) }

// linked goes both ways, and is a cycle of pointers inside. It loses its cursor.
type linked struct {
	cells  *list.List
	cursor int
}

func newLinked(text string, cursor int) linked {
	l := linked{cells: list.New(), cursor: cursor}
	for _, char := range text {
		l.cells.PushBack(char)
	}
	return l
}

func (l linked) MarshalText() (text []byte, err error) {
	for cell := l.cells.Front(); cell != nil; cell = cell.Next() {
		text = append(text, string(cell.Value.(rune))...)
	}
	return text, nil
}

func (l *linked) UnmarshalText(text []byte) error {
	*l = newLinked(string(text), 0)
	return nil
}

func refusal[T any](value T) string {
	if _, err := encodeFaithfully(value); err != nil {
		return err.Error()
	}
	return ""
}

func TestOrdinaryValuesPassThroughJSON(t *testing.T) {
	type ordinary struct {
		Empty    []int          `json:"empty,omitempty"`
		Keys     map[int]string `json:"keys,omitempty"`
		Optional *string
		Bytes    []byte
		Large    uint64
		Ratio    float32
	}
	for name, refused := range map[string]string{
		"struct":  refusal(ordinary{Empty: []int{}, Optional: new("<é>"), Bytes: []byte{0xff}}),
		"numbers": refusal(ordinary{Large: 1<<64 - 1, Ratio: 0.1}),
		"any":     refusal[any](map[string]any{"a": []any{1.5, "b", nil, true}}),
		"time":    refusal([]time.Time{time.Now(), {}}),
		"big":     refusal(map[string]*big.Rat{"a": big.NewRat(2, 1), "b": {}}),
		"address": refusal(netip.MustParseAddr("192.0.2.1")),
		"raw":     refusal([]json.RawMessage{nil, []byte(`{ "a": 1 }`)}),
		"cycle":   refusal(newLinked("abc", 0)),
	} {
		if refused != "" {
			t.Errorf("%s: %s", name, refused)
		}
	}
}

func TestValuesThatJSONChangesAreRefusedWithTheirPath(t *testing.T) {
	type (
		left  struct{ N int }
		right struct{ N int }
		both  struct {
			left
			right
		}
		holder struct{ Cells []oneWay }
	)
	for want, got := range map[string]string{
		`result["n"][0] has the type int, and comes back as float64`: refusal(map[string]any{"n": []any{1}}),
		`result has the type []string, and comes back as []`:         refusal[any]([]string{"a"}),
		`result.Cells[1].text is "a", and comes back as ""`:          refusal(holder{Cells: []oneWay{{}, {text: "a"}}}),
		`otcheck.oneWay writes its own JSON, so it needs an Unm`:     refusal(oneWay{text: "a"}),
		`result is written as 1, which cannot be read back`:          refusal(asNumber{N: 1}),
		`result.cursor is 2, and comes back as 0; if that makes no`:  refusal(newLinked("abc", 2)),
		`result.left.N is 1, and comes back as 0`:                    refusal(both{left: left{N: 1}}),
		`result[0] is the string "\xff", which is not UTF-8`:         refusal([]string{"\xff"}),
		`result["\xff"] has a key that JSON changes`:                 refusal(map[string]int{"\xff": 1}),
	} {
		if !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
