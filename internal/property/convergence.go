package property

import (
	"errors"
	"slices"

	"otcheck/internal/model"
)

// Convergence asks that every step can be executed, and that replicas that executed the same
// operations show the same document. It is always checked.
const Convergence = "convergence"

func convergence() Property {
	return Property{
		Name:  Convergence,
		Judge: judgeConvergence,
		Shortcuts: Shortcuts{
			Proof:    Converges,
			Local:    Converges,
			Merging:  true,
			Symmetry: true,
			// If two listeners differ, one of them differs from a site that makes an operation.
			Listeners: true,
			Packing:   true,
			Memo:      true,
		},
	}
}

func judgeConvergence(system model.System, e *Execution) (*Violation, error) {
	if v := failedStep(e); v != nil {
		return v, nil
	}
	for i := range e.Replicas {
		earlier := slices.IndexFunc(e.Replicas[:i], e.Replicas[i].executedSameAs)
		if earlier < 0 {
			continue
		}
		want, got, err := differingViews(system, e.doc(e.end(earlier)), e.doc(e.end(i)))
		if err != nil {
			return nil, err
		}
		if want != got {
			return &Violation{Failure: model.Diverged, Place: e.end(i), Got: got, Want: want}, nil
		}
	}
	return nil, nil
}

// end is the place after the last step of a replica.
func (e *Execution) end(replica int) Place {
	return Place{Replica: replica, Step: len(e.Replicas[replica].Steps) - 1}
}

func failedStep(e *Execution) *Violation {
	var first *Violation
	for i, r := range e.Replicas {
		if r.Err == nil {
			continue
		}
		v := &Violation{Failure: model.Error, Place: Place{Replica: i, Step: len(r.Steps)}, Message: r.Err.Error()}
		if errors.Is(r.Err, model.ErrInvalid) {
			v.Failure = model.Invalid
		}
		if first == nil || v.Failure.Outranks(first.Failure) {
			first = v
		}
	}
	return first
}

func (r Replica) executedSameAs(other Replica) bool {
	return len(r.Steps) == len(other.Steps) && slices.Equal(r.sortedOps(), other.sortedOps())
}

func (r Replica) sortedOps() []int {
	ops := make([]int, len(r.Steps))
	for i, step := range r.Steps {
		ops[i] = step.Op
	}
	slices.Sort(ops)
	return ops
}

// differingViews returns the views of two documents. Equal documents need no call, and get "".
func differingViews(system model.System, a, b model.Doc) (viewOfA, viewOfB model.JSON, err error) {
	if a == b {
		return "", "", nil
	}
	if viewOfA, err = system.View(a); err != nil {
		return "", "", err
	}
	viewOfB, err = system.View(b)
	return viewOfA, viewOfB, err
}
