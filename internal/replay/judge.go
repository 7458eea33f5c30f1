package replay

import (
	"otcheck/internal/model"
	"otcheck/internal/property"
)

// judge finds the run's failure, and of several the one that ranks first.
func (r *replayer) judge(run *Run) {
	run.judgeConvergence()
	beyond := property.Of(r.scenario.Property).Beyond()
	if len(beyond) == 0 || r.stopped() {
		return
	}
	violation, err := beyond.Judge(r.system, r.execution(run))
	r.fail(err)
	if violation == nil || !violation.Failure.Outranks(run.Failure) {
		return
	}
	if violation.Failure == model.BadInvariant {
		// An invariant sees the whole document, and what it objects to may not show in the view.
		violation.Got = model.JSON(r.first)
		if violation.Step != property.AtFirst {
			violation.Got = model.JSON(r.docs[violation.Replica][violation.Step])
		}
	}
	run.Failure = violation.Failure
	run.Violation = violation
	run.Guilty = nil
	if violation.Step != property.AtFirst {
		run.Guilty = &violation.Place
	}
}

// judgeConvergence is replay's own reading of that property, which the engines' findings must pass.
func (r *Run) judgeConvergence() {
	for _, pair := range r.Pairs() {
		one := &r.Replicas[pair[0]]
		other := &r.Replicas[pair[1]]
		if one.Text != other.Text {
			one.Differs = true
			other.Differs = true
			r.Failure = model.Diverged
		}
	}
	for i, replica := range r.Replicas {
		if last := len(replica.Steps) - 1; last >= 0 && replica.Steps[last].Failure.Outranks(r.Failure) {
			r.Failure = replica.Steps[last].Failure
			r.Guilty = &Place{Replica: i, Step: last}
		}
	}
}

// execution lists the steps that succeeded. A step that failed is convergence's to report.
func (r *replayer) execution(run *Run) *property.Execution {
	e := &property.Execution{First: r.first, Replicas: make([]property.Replica, len(run.Replicas))}
	for _, op := range r.scenario.Ops {
		e.Makers = append(e.Makers, op.Site)
	}
	for i, docs := range r.docs {
		for at, doc := range docs {
			f := r.forms[run.Replicas[i].Steps[at].Form]
			e.Replicas[i].Steps = append(e.Replicas[i].Steps, property.Step{Op: f.op, Form: f.value, Doc: doc})
		}
		e.Replicas[i].Err = r.stepErrors[i]
	}
	return e
}
