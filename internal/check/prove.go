package check

import (
	"context"
	"time"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/sat"
	"otcheck/internal/engine/work"
	"otcheck/internal/replay"
	"otcheck/internal/scenario"
	"otcheck/internal/search"
)

// A Property is what is known of TP1 or TP2.
type Property struct {
	// Verdict is Holds, Fails or Unknown.
	Verdict search.Verdict
	// Violation describes operations with free fields that violate the property.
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
	// Bounds are those within which scenarios were sought.
	Bounds  bounds.Bounds
	Solver  string
	Elapsed time.Duration
}

// Verdict is Holds if both properties do, Fails if either does, and else Unknown.
func (p *Proof) Verdict() search.Verdict {
	switch {
	case p.TP1.Verdict == search.Fails || p.TP2.Verdict == search.Fails:
		return search.Fails
	case p.TP1.Verdict == search.Holds && p.TP2.Verdict == search.Holds:
		return search.Holds
	}
	return search.Unknown
}

// Prove decides TP1 and TP2 with all fields free. Free fields can take values that no run produces,
// so a violation counts as a failure only with a scenario, sought within the bounds.
func Prove(ctx context.Context, t *Target, o Options) (*Proof, error) {
	start := time.Now()
	o.Engine = work.SAT
	s, err := newSession(t, o)
	if err != nil {
		return nil, err
	}
	p := &Proof{Target: t.About, Bounds: s.layout.Bounds, Solver: s.solvers.Name}
	s.proofs, err = sat.Prove(ctx, s.compiled, s.solvers)
	reason, gaveUp := GaveUp(ctx, err)
	if err != nil && !gaveUp {
		return nil, err
	}
	if o.Bounds.DocLen != bounds.Any {
		s.options.Engine = work.Auto
	}
	if err := s.chooseEngines(ctx); err != nil {
		if _, gaveUp := GaveUp(ctx, err); !gaveUp {
			return nil, err
		}
	}
	if p.TP1, err = s.settle(ctx, replay.TP1, s.proofs.TP1, reason); err == nil {
		p.TP2, err = s.settle(ctx, replay.TP2, s.proofs.TP2, reason)
	}
	p.Elapsed = time.Since(start)
	return p, err
}

func (s *session) settle(ctx context.Context, property replay.Culprit, proof sat.Proof, reason string) (Property, error) {
	if proof.Holds {
		return Property{Verdict: search.Holds}, nil
	} else if proof.Violation == nil {
		return Property{Verdict: search.Unknown, Reason: reason}, nil
	}
	confirm := func(found *scenario.Scenario) (*replay.Run, error) {
		return replay.Violation(s.target.System, found, property)
	}
	s.filter = func(found *scenario.Scenario) (bool, error) {
		run, err := confirm(found)
		return run != nil || err != nil, nil // confirm raises the error again, in rank order
	}
	result, err := search.Search{Layout: s.layout, Pool: s.newPool(), Confirm: confirm, Observer: s.options.Observer}.Run(ctx)
	if err != nil {
		return Property{}, err
	} else if result.Finding == nil {
		return Property{Verdict: search.Unknown, Violation: proof.Violation, Reason: result.Reason}, nil
	}
	return Property{Verdict: search.Fails, Violation: proof.Violation, Run: result.Finding.Run}, nil
}
