package encode

import (
	"context"
	"errors"
	"slices"

	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/engine/circuit"
	"otcheck/internal/trace"
)

// A Problem is the exact question whether some scenario of a plan fails, ready for decoding.
type Problem struct {
	Query  *circuit.Query
	Bounds bounds.Bounds
	Plan   *trace.Plan
	// Fails is the goal, and Faults the part of it in which the algorithm file makes a mistake.
	Fails, Faults circuit.Lit
	// Length is that of the first document.
	Length circuit.Int
	// Signatures is indexed by operation id.
	Signatures []Signature
	Letters    Letters
	// BreaksList is indexed like Plan.Choices. Each is the part of Fails in which the picked histories
	// break a list property.
	BreaksList []circuit.Lit
	// Endings is indexed like Plan.Choices.
	Endings [][][]Ending
}

// An Ending is one history of a replica.
type Ending struct {
	State int
	// Possible: the site could make its operations in this history.
	Possible circuit.Lit
	// Culprit: it is possible, and fails or ends otherwise than site 0's first possible history.
	Culprit circuit.Lit
	// Picked: under a list property, it is the history that is judged together with the other replicas'.
	Picked circuit.Lit
}

// Options tune Family.
type Options struct {
	// Interchangeable makes the site numbers unknowns, in a family of concurrent operations whose
	// plan has one order, or one and an adjacent swap of it.
	Interchangeable bool
	// SortedPrefix, if not 0, keeps only the signatures in which so many operations come in
	// descending positions, and the next one is no lower than the last of them. Swapping such a first
	// rise leads from any order to a sorted one, so those swaps are enough to link all orders.
	SortedPrefix int
	// NoSweeping asks the whole query as it stands, with nothing merged and no leads.
	NoSweeping bool
}

// Family returns the problem for a plan, or nil if sweeping already shows that nothing fails.
// For sweeping under peer control, the plan must hold the orders that link its histories.
func (a *Algorithm) Family(ctx context.Context, q *circuit.Query, b bounds.Bounds, plan *trace.Plan, options Options,
) (*Problem, error) {
	var unknown numbering
	if options.Interchangeable {
		unknown = numbering{sites: plan.Sites, ids: plan.Ops()}
	}
	if options.Interchangeable && b.Distinct() {
		return nil, errors.New("internal error: under a list property, one order does not stand for all")
	}
	b.Ops = plan.Ops()
	s := newSweep(a.newWorld(q, b, plan.Family, unknown), plan, options)
	for op := range options.SortedPrefix {
		low := s.made[op+1]
		high := s.made[op]
		if op+1 == options.SortedPrefix {
			low, high = high, low
		}
		q.Require(q.LessEq(low.Pos, high.Pos))
	}
	if err := s.run(ctx); err != nil {
		return nil, err
	}
	if !options.NoSweeping && control.Of(b.Control).Merges(plan.Family) {
		if found, err := s.hasLead(ctx); !found {
			return nil, err
		}
	}
	return s.problem(ctx)
}

// newProblem returns the problem with the sweep's unknowns, in which nothing fails yet.
func (s *sweep) newProblem() *Problem {
	return &Problem{
		Query:      s.query,
		Bounds:     s.bounds,
		Plan:       s.plan,
		Fails:      circuit.False,
		Faults:     circuit.False,
		Length:     s.first.length,
		Signatures: mapEach(s.made, func(o *operation) Signature { return o.Signature }),
		Letters:    s.algorithm.letters(s.bounds),
	}
}

func (s *sweep) problem(ctx context.Context) (*Problem, error) {
	p := s.newProblem()
	reader := s.newProbe()
	for _, choice := range s.plan.Choices {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s.addChoice(p, choice, reader)
	}
	if s.keepsCells {
		question := s.newListQuestion()
		for _, endings := range p.Endings {
			p.BreaksList = append(p.BreaksList, question.fails(endings))
		}
		p.Fails = s.Or(p.Fails, s.Or(p.BreaksList...))
	}
	return p, s.Err()
}

// addChoice compares each history with one reference: if any two differ, one differs from that.
func (s *sweep) addChoice(p *Problem, choice trace.Choice, reader probe) {
	endings := make([][]Ending, len(choice))
	var exists, culprits, faults []circuit.Lit
	var reference cell
	for site, ends := range choice {
		possible := mapEach(ends, func(end int) circuit.Lit { return s.canMakeAll(site, end) })
		cells := mapEach(ends, func(end int) cell { return reader.cell(s.document(end), true) })
		if site == 0 {
			reference = cells[len(cells)-1]
			for i, c := range slices.Backward(cells) {
				reference = reader.chooseCell(possible[i], c, reference)
			}
		}
		for i, end := range ends {
			broken, invalid := s.failures(end)
			culprit := s.And(possible[i], s.Or(broken, invalid, reader.cellsDiffer(cells[i], reference, s.blank)))
			ending := Ending{State: end, Possible: possible[i], Culprit: culprit, Picked: circuit.False}
			endings[site] = append(endings[site], ending)
			culprits = append(culprits, culprit)
			faults = append(faults, s.And(possible[i], broken))
		}
		exists = append(exists, s.Or(possible...))
	}
	p.Endings = append(p.Endings, endings)
	p.Fails = s.Or(p.Fails, s.And(s.And(exists...), s.Or(culprits...)))
	p.Faults = s.Or(p.Faults, s.And(s.And(exists...), s.Or(faults...)))
}

// canMakeAll returns the signal for: the site can make its operations on the way to a state.
func (s *sweep) canMakeAll(site, state int) circuit.Lit {
	canMake := func(m trace.Making) circuit.Lit {
		if s.plan.Past[m.Op] == 0 {
			// It is made on the first document, even where a swap's order runs it after another.
			m.State = 0
		}
		return s.canMake(s.document(m.State), m.Op)
	}
	return s.And(mapEach(s.plan.Makings(site, state), canMake)...)
}

// failures returns the signals for a broken and for an invalid step on the way to a state.
func (s *sweep) failures(state int) (broken, invalid circuit.Lit) {
	var breaks, misfits []circuit.Lit
	for ; state > 0; state = s.plan.States[state].Parent {
		step := s.plan.States[state]
		breaks = append(breaks, s.forms[step.Form].Broken)
		if !s.blank {
			misfits = append(misfits, s.fits(s.document(step.Parent), s.forms[step.Form]).Not())
		}
	}
	return s.Or(breaks...), s.Or(misfits...)
}
