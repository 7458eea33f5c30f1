package property_test

import (
	"errors"
	"fmt"
	"strconv"
	"testing"

	"otcheck/internal/model"
	"otcheck/internal/property"
)

// counter is a System whose documents are numbers, seen modulo 100, and whose operations add.
// It composes 2 and 3 into their product, takes 7 for its own inverse, and abhors 13.
type counter struct{ model.System }

type add int

func (a add) Key() string      { return a.String() }
func (a add) String() string   { return strconv.Itoa(int(a)) }
func (a add) JSON() model.JSON { return model.JSON(a.String()) }

func number(doc model.Doc) add {
	n, _ := strconv.Atoi(string(doc))
	return add(n)
}

func (counter) View(doc model.Doc) (model.JSON, error) { return (number(doc) % 100).JSON(), nil }

func (counter) Apply(doc model.Doc, op model.Op) (model.Doc, error) {
	return model.Doc((number(doc) + op.(add)).String()), nil
}

func (counter) Compose(a, b model.Op) (model.Op, error) {
	if a == add(2) && b == add(3) {
		return add(6), nil
	}
	return a.(add) + b.(add) + 100, nil // another document with the same view
}

func (counter) Invert(op model.Op, _ model.Doc) (model.Op, error) {
	switch op {
	case add(7):
		return op, nil
	case add(8):
		return nil, &model.Thrown{Call: "invert", Message: "no"}
	case add(9):
		return nil, errors.New("the pipe broke")
	}
	return -op.(add), nil
}

func (counter) Invariant(doc model.Doc) (string, error) {
	if doc == "13" {
		return "unlucky", nil
	}
	return "", nil
}

func TestLaws(t *testing.T) {
	for _, c := range []struct {
		first     model.Doc
		histories [][]add
		want      string
	}{
		{"0", [][]add{{1, 3, 2}, {3, 1, 2}}, "holds"},
		{"0", [][]add{{1, 3, 2}, {1, 2, 3}}, "compose compose at 1.2: 6 gives 7, not 6"},
		{"0", [][]add{{1, 7}, {7, 1}}, "invert invert at 1.0: 7 gives 14, not 0"},
		{"10", [][]add{{1, 3}, {3, 1}}, "invariant invariant at 1.0: unlucky"},
		{"13", [][]add{{1}}, "invariant invariant at 0.-1: unlucky"},
		{"13", [][]add{{7, 2, 3}}, "compose compose at 0.2: 6 gives 26, not 25"},
		{"0", [][]add{{7, 8}, {1, 1}}, "invert error at 0.1: invert threw: no"},
		{"0", [][]add{{9}}, "the pipe broke"},
	} {
		e := &property.Execution{First: c.first}
		for _, history := range c.histories {
			var r property.Replica
			doc := c.first
			for op, form := range history {
				doc, _ = counter{}.Apply(doc, form)
				r.Steps = append(r.Steps, property.Step{Op: op, Form: form, Doc: doc})
			}
			e.Replicas = append(e.Replicas, r)
		}
		v, err := property.Of([]string{property.Compose, property.Invert, property.Invariant}).Judge(counter{}, e)
		got := describe(v, err)
		if v != nil && v.Message != "" {
			got = fmt.Sprintf("%s %s: %s", v.Property, got, v.Message)
		} else if v != nil {
			got = fmt.Sprintf("%s %s: %s gives %s, not %s", v.Property, got, v.Op, v.Got, v.Want)
		}
		if got != c.want {
			t.Errorf("%v: got %s, want %s", c.histories, got, c.want)
		}
	}
}
