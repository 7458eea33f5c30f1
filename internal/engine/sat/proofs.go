package sat

import (
	"context"
	"fmt"

	"otcheck/encode"
	"otcheck/internal/bounds"
	"otcheck/internal/model"
)

// A Proof is the answer for one property with all fields free. The zero Proof shows nothing.
type Proof struct {
	Holds bool
	// Violation describes operations that violate the property, which no run need produce.
	Violation []string
}

// Proofs holds both properties.
type Proofs struct {
	TP1, TP2 Proof
	Queries  uint64
}

// Cover reports whether the proofs rule out every failure under b's control algorithm and number of
// sites, for any number of operations.
func (p Proofs) Cover(b bounds.Bounds) bool {
	return b.Control != model.DOPT && p.TP1.Holds && (p.TP2.Holds || !needsTP2(b))
}

// Behind a server, or between two sites, each form can be derived in only one way.
func needsTP2(b bounds.Bounds) bool { return b.Control != model.Server && b.Sites > 2 }

// Prove decides both properties.
func Prove(ctx context.Context, a *encode.Algorithm, solvers *Solvers) (p Proofs, err error) {
	if p.TP1, err = p.decide(ctx, a, solvers, 1); err == nil {
		p.TP2, err = p.decide(ctx, a, solvers, 2)
	}
	return p, err
}

// ProveFor decides only the properties that can help a search within b.
func ProveFor(ctx context.Context, a *encode.Algorithm, solvers *Solvers, b bounds.Bounds) (p Proofs, err error) {
	if b.Control == model.DOPT {
		return p, nil
	}
	if p.TP1, err = p.decide(ctx, a, solvers, 1); err == nil && p.TP1.Holds && needsTP2(b) {
		p.TP2, err = p.decide(ctx, a, solvers, 2)
	}
	return p, err
}

func (p *Proofs) decide(ctx context.Context, a *encode.Algorithm, solvers *Solvers, property int) (Proof, error) {
	q, err := solvers.newQuery(ctx, func() string { return fmt.Sprintf("proof: can TP%d fail with all fields free?", property) })
	if err != nil {
		return Proof{}, err
	}
	violation, err := a.Violation(ctx, q, property+1)
	p.Queries += q.Calls
	return Proof{Holds: violation == nil && err == nil, Violation: violation}, err
}
