package encode

import (
	"context"
	"slices"

	"otcheck/internal/control"
	"otcheck/internal/engine/circuit"
	"otcheck/internal/engine/compiler"
	"otcheck/internal/trace"
)

// A sweep evaluates a plan on the circuit, smaller contexts first. Where two orders give forms of
// one operation after one set, it proves what it can of their fields equal and merges those signals,
// as circuit equivalence checkers do. Later queries then see mostly one circuit instead of two.
type sweep struct {
	*world
	plan    *trace.Plan
	options Options

	forms     []*operation
	documents []*document
	// standard holds the first form of each operation after each set.
	standard map[formKey]int
	// open holds the ways in which a kind or position can differ from the standard form's.
	open []circuit.Lit
}

func newSweep(w *world, plan *trace.Plan, options Options) *sweep {
	s := &sweep{world: w, plan: plan, options: options, standard: map[formKey]int{}}
	s.forms = make([]*operation, len(plan.Forms))
	s.documents = make([]*document, len(plan.States))
	s.documents[0] = w.first
	copy(s.forms, w.made)
	return s
}

func (s *sweep) document(state int) *document {
	if s.documents[state] == nil {
		step := s.plan.States[state]
		s.documents[state] = s.after(s.document(step.Parent), s.forms[step.Form])
	}
	return s.documents[state]
}

func (s *sweep) run(ctx context.Context) error {
	layers := make([][]int, s.plan.Ops())
	for id, form := range s.plan.Forms {
		layers[form.Context.Len()] = append(layers[form.Context.Len()], id)
	}
	madeOn := s.plan.MadeOn()
	merging := !s.options.NoSweeping && control.Of(s.bounds.Control).Sweeps(s.plan.Family)
	for _, layer := range layers {
		for _, id := range layer {
			form := s.plan.Forms[id]
			if form.A < 0 {
				s.query.Require(s.madeSomewhere(id, madeOn[id]))
			} else {
				s.forms[id] = s.Transform(s.forms[form.A], s.forms[form.B])
			}
			if _, known := s.standard[formKey{form.Op, form.Context}]; !known {
				s.standard[formKey{form.Op, form.Context}] = id
			}
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		if err := s.Err(); err != nil {
			return err
		}
		if merging {
			if err := s.merge(ctx, layer); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *sweep) madeSomewhere(op int, states []int) circuit.Lit {
	if s.plan.Past[op] == 0 {
		states = []int{0}
	}
	return s.Or(mapEach(states, func(state int) circuit.Lit { return s.canMake(s.document(state), op) })...)
}

// A candidate is a field that may equal the standard form's, in each of some forms.
type candidate struct {
	forms   []int
	field   int
	differs circuit.Lit
}

func (s *sweep) standardOf(id int) *operation {
	return s.forms[s.standard[formKey{s.plan.Forms[id].Op, s.plan.Forms[id].Context}]]
}

func (s *sweep) candidates(layer []int) []candidate {
	var groups [][]int
	for _, id := range layer {
		switch {
		case s.forms[id] == s.standardOf(id):
		case s.options.Interchangeable && len(groups) > 0:
			// The operations that have not run yet are all alike, so one answers for the rest.
			groups[0] = append(groups[0], id)
		default:
			groups = append(groups, []int{id})
		}
	}
	var candidates []candidate
	for _, forms := range groups {
		for field := range s.FieldCount() {
			differs := s.Differs(s.forms[forms[0]], s.standardOf(forms[0]), field)
			candidates = append(candidates, candidate{forms: forms, field: field, differs: differs})
		}
	}
	return candidates
}

// merge asks whether any candidate can differ, drops those that the answer shows to, and asks again.
func (s *sweep) merge(ctx context.Context, layer []int) error {
	candidates := s.candidates(layer)
	for len(candidates) > 0 {
		differences := mapEach(candidates, func(c candidate) circuit.Lit { return c.differs })
		m, err := s.query.SolveAny(ctx, differences)
		if err != nil {
			return err
		} else if m == nil {
			break
		}
		candidates = slices.DeleteFunc(candidates, func(c candidate) bool {
			if m.Claims(c.differs) && c.field < compiler.FirstExtraField {
				for _, id := range c.forms {
					s.open = append(s.open, s.Differs(s.forms[id], s.standardOf(id), c.field))
				}
			}
			return m.Claims(c.differs)
		})
	}
	for _, c := range candidates {
		for _, id := range c.forms {
			s.forms[id] = s.WithField(s.forms[id], s.standardOf(id), c.field)
		}
	}
	return nil
}

// hasLead reports whether some lead can hold. If none can, nothing fails.
func (s *sweep) hasLead(ctx context.Context) (bool, error) {
	anyOf := s.Or
	if s.strings() {
		anyOf = s.Cases
	}
	leads := anyOf(s.leads()...)
	if err := s.Err(); err != nil {
		return false, err
	}
	m, err := s.query.Solve(ctx, leads)
	// The leads guide the solver in the whole query. With strings they weigh more than they help.
	if m != nil && !s.strings() {
		s.query.Require(leads)
	}
	return m != nil, err
}

// leads lists signals of which one holds in every failing scenario. If no form is broken, all orders
// execute the standard forms, and every diamond of those satisfies TP1, then all orders converge.
func (s *sweep) leads() []circuit.Lit {
	leads := slices.Concat(s.open, mapEach(s.forms, func(o *operation) circuit.Lit { return o.Broken }))
	p := s.newProbe()
	for _, c := range s.crossings() {
		leads = append(leads, p.violatesTP1(s.forms[c.A], s.forms[c.B], s.forms[c.AAfterB], s.forms[c.BAfterA]))
	}
	return leads
}

func (s *sweep) crossings() []trace.Crossing {
	if control.Of(s.bounds.Control).HasServer() {
		return s.plan.Crossings
	}
	var crossings []trace.Crossing
	for a, form := range s.plan.Forms {
		if s.standard[formKey{form.Op, form.Context}] != a {
			continue
		}
		for other := range form.Op {
			b, hasB := s.standard[formKey{other, form.Context}]
			aAfterB, hasAAfterB := s.standard[formKey{form.Op, form.Context.With(other)}]
			bAfterA, hasBAfterA := s.standard[formKey{other, form.Context.With(form.Op)}]
			if hasB && hasAAfterB && hasBAfterA {
				crossings = append(crossings, trace.Crossing{A: a, B: b, AAfterB: aAfterB, BAfterA: bAfterA})
			}
		}
	}
	return crossings
}
