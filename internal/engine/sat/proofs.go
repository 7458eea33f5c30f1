package sat

import (
	"context"
	"errors"
	"fmt"

	"otcheck/encode"
	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/property"
)

// A Proof is the answer for TP1 or TP2 with all fields free. The zero Proof shows nothing.
type Proof struct {
	Holds bool
	// Violation describes operations that violate the property, which no run need produce.
	Violation []string
	// Open says why the solver's work gave neither.
	Open string
	// Endless: transformations of lists may never end, so their circuits may not either.
	Endless bool
}

// Proofs holds both properties.
type Proofs struct {
	// Question is what was asked of TP1's diamond. Under a list property that is more than TP1.
	Question property.Question
	TP1, TP2 Proof
	Queries  uint64
}

// Cover reports whether the proofs rule out every failure of b's properties, under its control
// algorithm and number of sites, for any number of operations.
func (p Proofs) Cover(b bounds.Bounds) bool {
	if p.Question == property.NoQuestion || p.Question != b.Properties().Shortcuts().Proof {
		return false
	}
	switch control.Of(b.Control).Needs(b.Sites) {
	case control.TP1:
		return p.TP1.Holds
	case control.TP1AndTP2:
		return p.TP1.Holds && p.TP2.Holds
	default:
		return false
	}
}

// Prove decides TP1 and TP2 themselves.
func Prove(ctx context.Context, a *encode.Algorithm, solvers *Solvers) (p Proofs, err error) {
	p.Question = property.Converges
	if p.TP1, err = p.decide(ctx, a, solvers, 1); err == nil {
		p.TP2, err = p.decide(ctx, a, solvers, 2)
	}
	return p, err
}

// ProveFor decides only what can help a search within b.
func ProveFor(ctx context.Context, a *encode.Algorithm, solvers *Solvers, b bounds.Bounds) (p Proofs, err error) {
	need := control.Of(b.Control).Needs(b.Sites)
	question := b.Properties().Shortcuts().Proof
	if need == control.NoProof || !a.Answers(question) {
		return p, nil
	}
	p.Question = question
	if p.TP1, err = p.decide(ctx, a, solvers, 1); err == nil && p.TP1.Holds && need == control.TP1AndTP2 {
		p.TP2, err = p.decide(ctx, a, solvers, 2)
	}
	return p, err
}

// decide asks TP1 or TP2, by its number.
func (p *Proofs) decide(ctx context.Context, a *encode.Algorithm, solvers *Solvers, number int) (Proof, error) {
	q, err := solvers.newQuery(ctx, func() string {
		if number == 1 && p.Question != property.Converges {
			return "proof: can TP1 fail, or its diamond end with the wrong cells, with all fields free?"
		}
		return fmt.Sprintf("proof: can TP%d fail with all fields free?", number)
	})
	if err != nil {
		return Proof{}, err
	}
	violation, err := a.Violation(ctx, q, encode.Claim{Operations: number + 1, Question: p.Question})
	p.Queries += q.Calls
	if endless := errors.Is(err, encode.ErrMaySplitForEver); endless || errors.Is(err, encode.ErrInexact) {
		return Proof{Open: err.Error(), Endless: endless}, nil
	}
	return Proof{Holds: violation == nil && err == nil, Violation: violation}, err
}
