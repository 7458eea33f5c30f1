package scenario

import (
	"errors"
	"fmt"
	"slices"

	"otcheck/internal/control"
)

// Order is what a scenario's histories imply. Both slices are indexed like Ops.
type Order struct {
	// IDs number the operations by site, then by order within the site.
	IDs []int
	// Before lists each operation's past, in the order in which its own site executed it.
	Before [][]int

	past [][]bool
}

// InPast reports whether earlier is in the past of op.
func (o *Order) InPast(earlier, op int) bool { return o.past[op][earlier] }

// Order checks the histories, which may be incomplete, and returns what they imply.
func (s *Scenario) Order() (*Order, error) {
	n := len(s.Ops)
	if n == 0 || len(s.Histories) == 0 {
		return nil, errors.New("there is nothing to replay: the scenario needs operations and histories")
	}
	for i, op := range s.Ops {
		if op.Site < 0 || op.Site >= len(s.Histories) {
			return nil, fmt.Errorf("operation %d is made by site %d, which has no history", i, op.Site)
		}
	}
	o := &Order{IDs: make([]int, n), Before: make([][]int, n), past: make([][]bool, n)}
	nextID := 0
	for site, history := range s.Histories {
		if err := checkIndexes(history, n); err != nil {
			return nil, fmt.Errorf("the history of site %d %w", site, err)
		}
		seen := make([]bool, n)
		for at, op := range history {
			if s.Ops[op].Site == site {
				o.IDs[op] = nextID
				o.Before[op] = history[:at:at]
				o.past[op] = slices.Clone(seen)
				nextID++
			}
			seen[op] = true
		}
	}
	for i, op := range s.Ops {
		if o.past[i] == nil {
			return nil, fmt.Errorf("operation %d is missing from the history of site %d, which makes it", i, op.Site)
		}
	}
	for site, history := range s.Histories {
		if err := o.checkCausal(history); err != nil {
			return nil, fmt.Errorf("the history of site %d %w", site, err)
		}
	}
	return o, s.checkServer(o)
}

func checkIndexes(history []int, n int) error {
	seen := make([]bool, n)
	for _, op := range history {
		if op < 0 || op >= n {
			return fmt.Errorf("names operation %d, but the operations are 0 to %d", op, n-1)
		}
		if seen[op] {
			return fmt.Errorf("repeats operation %d", op)
		}
		seen[op] = true
	}
	return nil
}

func (o *Order) checkCausal(history []int) error {
	done := make([]bool, len(o.IDs))
	for _, op := range history {
		for _, earlier := range o.Before[op] {
			if !done[earlier] {
				return fmt.Errorf("breaks causality: it runs operation %d without operation %d, which is in its past",
					op, earlier)
			}
		}
		done[op] = true
	}
	return nil
}

func (s *Scenario) checkServer(o *Order) error {
	hasServer := control.Of(s.Control).HasServer()
	switch {
	case !hasServer && s.Server != nil:
		return fmt.Errorf(`"server" gives an order, but the control is %s`, s.Control)
	case !hasServer:
		return nil
	case s.Server == nil:
		return errors.New(`server control needs "server": the order in which the server executes the operations`)
	}
	err := checkIndexes(s.Server, len(s.Ops))
	if err == nil {
		err = o.checkCausal(s.Server)
	}
	if err != nil {
		return fmt.Errorf("the server's order %w", err)
	}
	for site, history := range s.Histories {
		own := func(op int) bool { return s.Ops[op].Site == site }
		sent := slices.DeleteFunc(slices.Clone(s.Server), own)
		for i, op := range slices.DeleteFunc(slices.Clone(history), own) {
			if i >= len(sent) || sent[i] != op {
				return fmt.Errorf("the history of site %d breaks the server's order: "+
					"operation %d is not the next that the server sends it", site, op)
			}
		}
	}
	return nil
}
