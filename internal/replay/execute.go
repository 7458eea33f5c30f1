package replay

import (
	"errors"
	"fmt"
	"slices"

	"otcheck/internal/model"
)

// maxShownBytes bounds the documents that a run keeps, which are one for each step.
const maxShownBytes = 256 << 20

// execute runs one replica. The error says that it could not have made one of its operations.
func (r *replayer) execute(site int, executions []execution) (Replica, error) {
	replica := Replica{Site: site, Steps: []Step{}}
	for _, e := range executions {
		replica.Executes = append(replica.Executes, e.executed.index)
	}
	index := len(r.docs)
	r.docs = append(r.docs, nil)
	r.stepErrors = append(r.stepErrors, nil)
	doc := r.first
	shown := r.show(doc)
	for _, e := range executions {
		f := e.executed
		step := Step{Op: f.op, Form: f.index, Local: r.scenario.Ops[f.op].Site == site, Chain: e.chain()}
		if step.Local && r.fatal == nil {
			if err := r.checkMakeable(doc, f); err != nil {
				return replica, err
			}
		}
		next, err := r.apply(doc, f)
		if err != nil {
			step.fail(err, shown)
			r.stepErrors[index] = err
			replica.Steps = append(replica.Steps, step)
			return replica, nil
		}
		before := shown
		doc = next
		shown = r.show(doc)
		step.Text = r.view(doc)
		step.Change = diff(before, shown, f.value)
		replica.Steps = append(replica.Steps, step)
		r.docs[index] = append(r.docs[index], doc)
		if r.shownBytes += len(shown); r.shownBytes > maxShownBytes {
			r.fail(fmt.Errorf("the documents of all its steps are past the limit of %d MiB", maxShownBytes>>20))
		}
	}
	replica.Text = r.view(doc)
	return replica, nil
}

// chain lists the forms that the replica derived itself.
func (e execution) chain() (forms []int) {
	for f := e.executed; f != e.arrived && f.a != nil; f = f.a {
		forms = append(forms, f.index)
	}
	slices.Reverse(forms)
	return forms
}

func (s *Step) fail(err error, shown string) {
	s.Failure = model.Error
	if errors.Is(err, model.ErrInvalid) {
		s.Failure = model.Invalid
	}
	s.Message = err.Error()
	s.Change = Change{Left: shown}
}

func (r *replayer) checkMakeable(doc model.Doc, f *form) error {
	op := r.scenario.Ops[f.op]
	allowed, err := r.system.Allows(doc, op.Site, op.Edit)
	if err != nil {
		return fmt.Errorf("operation %d: %w", f.op, err)
	}
	if !allowed {
		return fmt.Errorf("site %d could not have made operation %d, %.80s, on its document %.80s",
			op.Site, f.op, f.value, r.show(doc))
	}
	return nil
}
