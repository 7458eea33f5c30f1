package replay

import (
	"errors"
	"fmt"
	"slices"

	"otcheck/internal/model"
	"otcheck/internal/scenario"
	"otcheck/internal/target/text"
)

// A replayer holds one scenario's operations and every form derived from them so far.
type replayer struct {
	system   model.System
	scenario *scenario.Scenario
	order    *scenario.Order
	first    model.Doc

	forms       []*form
	transformed map[[2]*form]*form
	peer        peerMemo
	links       []link
	// fatal is the first error that is not a finding. Once it is set, results mean nothing.
	fatal error
}

// A form is a value of an operation. If a transformation threw, err replaces value from there on.
type form struct {
	index, op int
	a, b      *form
	value     model.Op
	err       error
	lines     model.Lines
}

// Replay runs the scenario and, if it fails, works out why. An error means that the scenario is
// not a possible one, or that the implementation could not be run.
func Replay(system model.System, s *scenario.Scenario) (*Run, error) {
	r, run, err := replay(system, s)
	if err == nil && run.Failure != "" {
		run.Cause = r.explain(run)
	}
	return run, err
}

func replay(system model.System, s *scenario.Scenario) (*replayer, *Run, error) {
	r := &replayer{system: system, scenario: s, transformed: map[[2]*form]*form{}}
	var err error
	if r.order, err = s.Order(); err != nil {
		return nil, nil, err
	}
	if r.first, err = system.Open(s.Document); err != nil {
		return nil, nil, err
	}
	if err := r.makeOps(); err != nil {
		return nil, nil, err
	}
	run := &Run{Scenario: s, First: r.show(r.first)}
	var unmakeable error
	for site, executed := range r.executions() {
		if site == len(s.Histories) {
			site = ServerSite
		}
		replica, err := r.execute(site, executed)
		if unmakeable == nil {
			unmakeable = err
		}
		run.Replicas = append(run.Replicas, replica)
	}
	if unmakeable != nil {
		return nil, nil, unmakeable
	}
	if r.fatal != nil {
		return nil, nil, r.fatal
	}
	for _, f := range r.forms {
		run.Forms = append(run.Forms, f.export())
	}
	run.judge()
	return r, run, nil
}

func (r *replayer) makeOps() error {
	_, isText := r.system.(text.System)
	for i, op := range r.scenario.Ops {
		if isText == (op.Edit.Op != "") {
			return fmt.Errorf(`operation %d: an algorithm file takes "pos" with "insert" or "delete", and a real implementation takes "op"`, i)
		}
		value, err := r.system.Make(op.Edit, op.Site, r.order.IDs[i])
		if err != nil {
			return err
		}
		r.forms = append(r.forms, &form{index: i, op: i, value: value})
	}
	return nil
}

// An execution is a form that a replica runs, and the form in which the operation reached it.
type execution struct{ arrived, executed *form }

// executions returns what each site executes, then what the server does if there is one.
func (r *replayer) executions() [][]execution {
	if r.scenario.Control == model.Server {
		return r.throughServer()
	}
	all := make([][]execution, len(r.scenario.Histories))
	for site, history := range r.scenario.Histories {
		for at, op := range history {
			f := r.forms[op]
			if r.scenario.Control == model.Peer {
				f = r.peerForm(op, history[:at])
			} else {
				for _, earlier := range all[site] {
					if !r.order.InPast(earlier.executed.op, op) {
						f = r.transform(f, earlier.executed)
					}
				}
			}
			all[site] = append(all[site], execution{r.forms[op], f})
		}
	}
	return all
}

// maxForms bounds the transformations of one replay.
const maxForms = 500_000

func (r *replayer) transform(a, b *form) *form {
	if f := r.transformed[[2]*form{a, b}]; f != nil {
		return f
	}
	if len(r.forms) > maxForms {
		r.fail(fmt.Errorf("the scenario needs more than the limit of %s transformations", model.Number(maxForms)))
	}
	if r.fatal != nil {
		return a
	}
	f := &form{index: len(r.forms), op: a.op, a: a, b: b}
	tracer, traced := r.system.(model.Tracer)
	switch {
	case a.err != nil:
		f.err = a.err
	case b.err != nil:
		f.err = b.err
	case traced:
		f.value, f.lines, f.err = tracer.Trace(a.value, b.value)
	default:
		f.value, f.err = r.system.Transform(a.value, b.value)
	}
	r.failUnlessFinding(f.err)
	r.forms = append(r.forms, f)
	r.transformed[[2]*form{a, b}] = f
	return f
}

func (r *replayer) apply(doc model.Doc, f *form) (model.Doc, error) {
	if f.err != nil {
		return "", f.err
	}
	doc, err := r.system.Apply(doc, f.value)
	r.failUnlessFinding(err)
	return doc, err
}

func (r *replayer) view(doc model.Doc) model.JSON {
	view, err := r.system.View(doc)
	r.fail(err)
	return view
}

func (r *replayer) fail(err error) {
	if r.fatal == nil {
		r.fatal = err
	}
}

func (r *replayer) failUnlessFinding(err error) {
	if !errors.Is(err, model.ErrInvalid) && !model.Is[*model.Thrown](err) {
		r.fail(err)
	}
}

// execute runs one replica. The error says that it could not have made one of its operations.
func (r *replayer) execute(site int, executions []execution) (Replica, error) {
	replica, doc := Replica{Site: site, Steps: []Step{}}, r.first
	for _, e := range executions {
		replica.Executes = append(replica.Executes, e.executed.index)
	}
	for _, e := range executions {
		f := e.executed
		step := Step{Op: f.op, Form: f.index, Local: r.scenario.Ops[f.op].Site == site}
		for link := f; link != e.arrived && link.a != nil; link = link.a {
			step.Chain = append(step.Chain, link.index)
		}
		slices.Reverse(step.Chain)
		if step.Local {
			if err := r.checkMakeable(doc, f); err != nil {
				return replica, err
			}
		}
		next, err := r.apply(doc, f)
		if err != nil {
			step.Failure, step.Message, step.Change = Error, err.Error(), Change{Left: r.show(doc)}
			if errors.Is(err, model.ErrInvalid) {
				step.Failure = Invalid
			}
			replica.Steps = append(replica.Steps, step)
			return replica, nil
		}
		step.Text, step.Change = r.view(next), diff(r.show(doc), r.show(next), f.value)
		replica.Steps, doc = append(replica.Steps, step), next
	}
	replica.Text = r.view(doc)
	return replica, nil
}

func (r *replayer) checkMakeable(doc model.Doc, f *form) error {
	op := r.scenario.Ops[f.op]
	allowed, err := r.system.Allows(doc, op.Site, op.Edit)
	if err != nil {
		return fmt.Errorf("operation %d: %w", f.op, err)
	}
	if !allowed {
		return fmt.Errorf("site %d could not have made operation %d, %.80s, on its document %.80s", op.Site, f.op, f.value, r.show(doc))
	}
	return nil
}

func (r *Run) judge() {
	for i := range r.Replicas {
		replica := &r.Replicas[i]
		for j := range r.Replicas {
			replica.Differs = replica.Differs || replica.Text != r.Replicas[j].Text && r.Comparable(i, j)
		}
		if replica.Text == "" && (r.Failure == "" || r.Failure == Diverged) {
			r.Failure = replica.Steps[len(replica.Steps)-1].Failure
		} else if replica.Differs && r.Failure == "" {
			r.Failure = Diverged
		}
	}
}
