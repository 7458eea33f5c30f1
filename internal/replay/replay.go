package replay

import (
	"context"
	"errors"
	"fmt"

	"otcheck/internal/control"
	"otcheck/internal/model"
	"otcheck/internal/property"
	"otcheck/internal/scenario"
	"otcheck/internal/target/text"
)

// maxTransformations bounds a replay, and once more the search for its cause.
const maxTransformations = 500_000

// A replayer holds one scenario's operations and every form derived from them so far.
type replayer struct {
	ctx      context.Context
	system   model.System
	scenario *scenario.Scenario
	order    *scenario.Order
	reading  reading
	first    model.Doc
	// docs holds, for each replica, its document after each step that did not fail.
	docs [][]model.Doc
	// stepErrors holds, for each replica, why its last step failed, or nil.
	stepErrors []error

	forms       []*form
	transformed map[[2]*form]*form
	maxForms    int
	shownBytes  int
	histories   *histories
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

// An execution is a form that a replica runs, and the form in which the operation reached it.
type execution struct{ arrived, executed *form }

// A reading is replay's own account of a control algorithm, written apart from package control so
// that each can catch a mistake in the other.
type reading struct {
	// executions returns what each site executes, then what the server does if there is one.
	executions func() [][]execution
	// leads lists the ways to look for the cause of a failure, the most direct first.
	leads func(*Run) []lead
}

func (r *replayer) read(name model.Control) (reading, error) {
	switch name {
	case control.Peer:
		return reading{executions: r.amongPeers, leads: r.swapLeads}, nil
	case control.Server:
		return reading{executions: r.throughServer, leads: r.crossingLeads}, nil
	case control.DOPT:
		return reading{executions: r.withoutReordering, leads: r.contextLeads}, nil
	default:
		return reading{}, fmt.Errorf("replay does not know the control algorithm %q", name)
	}
}

// Replay is ReplayContext for a scenario that is too small to need interrupting.
func Replay(system model.System, s *scenario.Scenario) (*Run, error) {
	return ReplayContext(context.Background(), system, s)
}

// ReplayContext runs the scenario and, if it fails, works out why. An error means that the scenario
// is not a possible one, that the implementation could not be run, or that ctx ended before the
// verdict. If it ends after that, only the cause is missing.
func ReplayContext(ctx context.Context, system model.System, s *scenario.Scenario) (*Run, error) {
	r, run, err := replay(ctx, system, s)
	if err == nil && run.Failure != "" && run.Violation == nil {
		r.explain(run, func(*Cause) bool { return true })
	}
	return run, err
}

// Judge is ReplayContext without the search for a cause.
func Judge(ctx context.Context, system model.System, s *scenario.Scenario) (*Run, error) {
	_, run, err := replay(ctx, system, s)
	return run, err
}

// Violation replays s, and returns the run only if it fails and violates TP1 or TP2 somewhere.
func Violation(system model.System, s *scenario.Scenario, culprit Culprit) (*Run, error) {
	r, run, err := replay(context.Background(), system, s)
	if err != nil || run.Failure == "" || run.Violation != nil {
		return nil, err
	}
	if r.explain(run, func(c *Cause) bool { return c.Culprit == culprit }); run.Cause == nil {
		return nil, nil
	}
	return run, nil
}

func replay(ctx context.Context, system model.System, s *scenario.Scenario) (*replayer, *Run, error) {
	r := &replayer{ctx: ctx, system: system, scenario: s, transformed: map[[2]*form]*form{}}
	if err := r.prepare(); err != nil {
		return nil, nil, err
	}
	run := &Run{Scenario: s, First: r.show(r.first)}
	for site, executions := range r.reading.executions() {
		if site == len(s.Histories) {
			site = ServerSite
		}
		replica, err := r.execute(site, executions)
		if err != nil {
			return nil, nil, err
		}
		run.Replicas = append(run.Replicas, replica)
	}
	r.exportForms(run)
	r.judge(run)
	if r.fatal != nil {
		return nil, nil, r.fatal
	}
	return r, run, nil
}

func (r *replayer) prepare() (err error) {
	s := r.scenario
	if r.reading, err = r.read(s.Control); err != nil {
		return err
	}
	if r.order, err = s.Order(); err != nil {
		return err
	}
	if err := property.Of(s.Property).Require(r.system); err != nil {
		return err
	}
	if r.first, err = r.system.Open(s.Document); err != nil {
		return err
	}
	r.maxForms = len(s.Ops) + maxTransformations
	_, isText := r.system.(text.System)
	for i, op := range s.Ops {
		if isText == (op.Edit.Op != "") {
			return fmt.Errorf(`operation %d: an algorithm file takes "pos" with "insert" or "delete", `+
				`and a real implementation takes "op"`, i)
		}
		value, err := r.system.Make(op.Edit, op.Site, r.order.IDs[i])
		if err != nil {
			return err
		}
		r.forms = append(r.forms, &form{index: i, op: i, value: value})
	}
	return nil
}

// stopped reports whether the replay must end. Every loop that can run long asks it.
func (r *replayer) stopped() bool {
	r.fail(r.ctx.Err())
	return r.fatal != nil
}

func (r *replayer) transform(a, b *form) *form {
	if f := r.transformed[[2]*form{a, b}]; f != nil {
		return f
	}
	if len(r.forms) >= r.maxForms {
		r.fail(fmt.Errorf("the scenario needs more than the limit of %s transformations",
			model.Number(maxTransformations)))
	}
	if r.stopped() {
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
	if r.stopped() {
		return "", r.fatal
	}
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
