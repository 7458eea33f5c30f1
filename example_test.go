package otcheck_test

import (
	"context"
	"fmt"
	"log"

	"otcheck"
)

// Insert is the only operation of a text that can just grow.
type Insert struct {
	Pos  int
	Text string
}

func growingText() otcheck.Type[string, Insert] {
	return otcheck.Type[string, Insert]{
		Documents: []string{"", "a"},
		Edits: func(doc string, site int) (edits []Insert) {
			for pos := range len(doc) + 1 {
				edits = append(edits, Insert{pos, "xyz"[site : site+1]})
			}
			return edits
		},
		Apply: func(doc string, op Insert) (string, error) { return doc[:op.Pos] + op.Text + doc[op.Pos:], nil },
		Transform: func(op, other Insert, side otcheck.Side) (Insert, error) {
			if op.Pos > other.Pos || op.Pos == other.Pos && side == otcheck.Right {
				op.Pos += len(other.Text)
			}
			return op, nil
		},
	}
}

// withoutTieRule forgets that one of two inserts at the same position must move.
func withoutTieRule() otcheck.Type[string, Insert] {
	broken := growingText()
	broken.Transform = func(op, other Insert, _ otcheck.Side) (Insert, error) {
		if op.Pos > other.Pos {
			op.Pos += len(other.Text)
		}
		return op, nil
	}
	return broken
}

func ExampleCheck() {
	for _, text := range []otcheck.Type[string, Insert]{growingText(), withoutTieRule()} {
		result, err := otcheck.Check(context.Background(), text, otcheck.Options{Ops: 3})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(result.Verdict)
		if c := result.Counterexample; c != nil {
			fmt.Println(c.Failure, "with", c.Ops, "operations")
		}
	}
	// Output:
	// holds
	// fails
	// diverged with 2 operations
}

func ExampleReplay() {
	saved := []byte(`{"document": "",
		"ops": [{"site": 0, "op": {"Pos": 0, "Text": "x"}}, {"site": 1, "op": {"Pos": 0, "Text": "y"}}],
		"histories": [[0, 1], [1, 0]]}`)
	for _, text := range []otcheck.Type[string, Insert]{growingText(), withoutTieRule()} {
		result, err := otcheck.Replay(context.Background(), text, saved)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(result.Verdict)
	}
	// Output:
	// holds
	// fails
}
