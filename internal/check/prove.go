package check

import (
	"cmp"
	"context"
	"time"

	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/engine/sat"
	"otcheck/internal/engine/work"
	"otcheck/internal/property"
	"otcheck/internal/replay"
	"otcheck/internal/scenario"
	"otcheck/internal/search"
)

// A Property is what is known of TP1, of TP2, or of what --property asks for.
type Property struct {
	// Verdict is Holds, Fails or Unknown.
	Verdict search.Verdict
	// Violation describes operations with free fields that stand in the way of a proof.
	Violation []string
	// Run is a failing scenario in which a violation occurs.
	Run *replay.Run
	// Reason says why the verdict is unknown if something was cut short.
	Reason string
}

// A Proof is the result of Prove.
type Proof struct {
	Target   About
	TP1, TP2 Property
	// Property is nil unless Bounds name one. It is for their control algorithm, and any number of sites.
	Property *Property
	// Bounds are those within which scenarios were sought.
	Bounds  bounds.Bounds
	Solver  string
	Elapsed time.Duration
}

// Uncovered reports that nothing about a function is known to make the control algorithm converge.
func (p *Proof) Uncovered() bool {
	return control.Of(p.Bounds.Control).Needs(bounds.MaxSites) == control.NoProof
}

// Verdict is that of the Property, if there is one. Else it is Fails if TP1 or TP2 does, Holds if
// both do and that is enough for the control algorithm, and else Unknown.
func (p *Proof) Verdict() search.Verdict {
	switch {
	case p.Property != nil:
		return p.Property.Verdict
	case p.TP1.Verdict == search.Fails || p.TP2.Verdict == search.Fails:
		return search.Fails
	case p.TP1.Verdict == search.Holds && p.TP2.Verdict == search.Holds && !p.Uncovered():
		return search.Holds
	}
	return search.Unknown
}

// Counterexample returns the scenario that goes with the verdict, or nil.
func (p *Proof) Counterexample() *replay.Run {
	if p.Property != nil {
		return p.Property.Run
	}
	return cmp.Or(p.TP1.Run, p.TP2.Run)
}

// Prove decides TP1 and TP2 with all fields free. Free fields can take values that no run produces,
// so a violation counts as a failure only with a scenario, sought within the bounds.
func Prove(ctx context.Context, t *Target, o Options) (*Proof, error) {
	start := time.Now()
	if err := o.Bounds.Properties().Require(t.System); err != nil {
		return nil, err
	}
	// TP1 and TP2 mean the same whatever else is asked for.
	plain := o
	plain.Bounds.Property = nil
	s, err := newProvingSession(t, plain)
	if err != nil {
		return nil, err
	}
	p := &Proof{Target: t.About, Bounds: t.Limit(o.Bounds), Solver: s.solvers.Name}
	s.proofs, err = sat.Prove(ctx, s.compiled, s.solvers)
	reason, gaveUp := GaveUp(ctx, err)
	if err != nil && !gaveUp {
		return nil, err
	}
	// The property decides the verdict, so it goes before the other searches for scenarios.
	if len(o.Bounds.Property) > 0 {
		if p.Property, err = s.proveProperty(ctx, t, o); err != nil {
			return nil, err
		}
	}
	if p.TP1, err = s.settle(ctx, replay.TP1, s.proofs.TP1, reason); err == nil {
		p.TP2, err = s.settle(ctx, replay.TP2, s.proofs.TP2, reason)
	}
	p.Elapsed = time.Since(start)
	return p, err
}

// newProvingSession returns a session with the SAT engine, on the documents that o's bounds select.
// It may still enumerate where it can.
func newProvingSession(t *Target, o Options) (s *session, err error) {
	if t.Algorithm != nil {
		if t, err = FileTarget(t.Name, t.Algorithm, o.Bounds); err != nil {
			return nil, err
		}
	}
	o.Engine = work.SAT
	if s, err = newSession(t, o); err != nil {
		return nil, err
	}
	b := s.layout.Bounds
	if b.DocLen != bounds.Any && b.MaxLen != bounds.Any && b.Alphabet != bounds.Any {
		s.options.Engine = work.Auto
	}
	return s, nil
}

// settle turns a proof into a verdict. stopped says why, if the proof was not finished.
func (s *session) settle(ctx context.Context, claim replay.Culprit, proof sat.Proof, stopped string) (Property, error) {
	open := Property{Verdict: search.Unknown, Violation: proof.Violation, Reason: proof.Open}
	switch {
	case proof.Holds:
		return Property{Verdict: search.Holds}, nil
	case proof.Violation == nil && proof.Open == "":
		return Property{Verdict: search.Unknown, Reason: stopped}, nil
	case s.proofs.Cover(s.layout.Bounds):
		return open, nil // no scenario fails under this control
	}
	result, err := s.seekViolation(ctx, claim)
	if err == nil && result.Verdict == search.Holds && s.target.Algorithm.Strings && !proof.Endless {
		result, err = s.seekLongViolation(ctx, claim)
	}
	if reason, gaveUp := GaveUp(ctx, err); gaveUp {
		result = &search.Result{Reason: reason}
	} else if err != nil {
		return Property{}, err
	}
	return open.after(result), nil
}

// after returns what is known once a search for a scenario has ended.
func (p Property) after(result *search.Result) Property {
	if result.Finding != nil {
		return Property{Verdict: search.Fails, Violation: p.Violation, Run: result.Finding.Run}
	}
	p.Reason = cmp.Or(p.Reason, result.Reason)
	return p
}

// seekViolation searches for a failing scenario in which TP1, or else TP2, is violated.
func (s *session) seekViolation(ctx context.Context, claim replay.Culprit) (*search.Result, error) {
	if err := s.chooseEngines(ctx); err != nil {
		return nil, err
	}
	confirm := func(found *scenario.Scenario) (*replay.Run, error) {
		return replay.Violation(s.target.System, found, claim)
	}
	s.filter = func(found *scenario.Scenario) (bool, error) {
		run, err := confirm(found)
		return run != nil || err != nil, nil // confirm raises the error again, in rank order
	}
	return search.Search{Layout: s.layout, Pool: s.newPool(), Confirm: confirm, Observer: s.options.Observer}.Run(ctx)
}

// seekLongViolation tries strings of any length, with as few operations as the claim is about. The
// default --max-len is too short for some common bugs: one delete strictly inside another takes 3.
func (s *session) seekLongViolation(ctx context.Context, claim replay.Culprit) (*search.Result, error) {
	operations := map[replay.Culprit]int{replay.TP1: 2, replay.TP2: 3}[claim]
	o := s.options
	if o.Bounds.Iter != nil {
		return &search.Result{}, nil
	}
	o.Bounds.Ops = min(o.Bounds.Ops, operations)
	o.Bounds.DocLen = bounds.Any
	o.Bounds.MaxLen = bounds.Any
	long, err := newProvingSession(s.target, o)
	if err != nil {
		return nil, err
	}
	long.solvers = s.solvers
	long.proofs = s.proofs
	return long.seekViolation(ctx, claim)
}

// proveProperty tries the proof of the properties that o names. Without one it checks them within
// the bounds, which can only show that they fail.
func (s *session) proveProperty(ctx context.Context, t *Target, o Options) (*Property, error) {
	anySites := o.Bounds
	anySites.Sites = bounds.MaxSites
	proofs, err := sat.ProveFor(ctx, s.compiled, s.solvers, anySites)
	if reason, gaveUp := GaveUp(ctx, err); gaveUp {
		return &Property{Verdict: search.Unknown, Reason: reason}, nil
	} else if err != nil {
		return nil, err
	} else if proofs.Cover(anySites) {
		return &Property{Verdict: search.Holds}, nil
	}
	open := Property{Verdict: search.Unknown, Violation: proofs.TP1.Violation}
	if proofs.TP1.Holds {
		open.Violation = proofs.TP2.Violation
	}
	o.Engine = work.Auto
	o.Dimacs = "" // a second set of solvers would write over the proofs' queries
	if o.Bounds.Properties().Shortcuts().Local == property.NoQuestion {
		o.Solver = ""
	}
	checked, err := Check(ctx, t, o)
	if err != nil {
		return nil, err
	}
	open = open.after(&checked.Result)
	return &open, nil
}
