package outside

import (
	"testing"

	"otcheck"
)

// Set overwrites a register. The planted bug: of two concurrent sets, neither gives way.
type Set struct{ Value int }

func TestRegister(t *testing.T) {
	otcheck.Verify(t, otcheck.Type[int, Set]{
		Documents: []int{0},
		Edits:     func(_, site int) []Set { return []Set{{site + 1}} },
		Apply:     func(_ int, op Set) (int, error) { return op.Value, nil },
		Transform: func(op, _ Set, _ otcheck.Side) (Set, error) { return op, nil },
	}, otcheck.Options{})
}
