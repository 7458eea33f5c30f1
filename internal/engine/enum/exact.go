package enum

import (
	"maps"
	"slices"

	"otcheck/internal/control"
	"otcheck/internal/model"
	"otcheck/internal/trace"
)

// A family with more than mostOrders gets only a sample of them. That can show a failure, which is
// as small as any in its unit, but never that the unit holds.
const (
	mostOrders        = 50_000
	sampledOrders     = 100
	mostSampledLeaves = 20_000
)

// ListsAllOrders reports whether the enumerator can decide the family even if merging does not.
func ListsAllOrders(f trace.Family, rules control.Rules) bool {
	left := mostOrders
	for range rules.Orders(f) {
		left--
		if left < 0 {
			return false
		}
	}
	return true
}

// exact evaluates every history apart.
type exact struct {
	*machine
	plan *trace.Plan
	// madeOn lists for each operation the states on which its site may make it.
	madeOn  [][]int
	sampled bool
}

func (s *search) prepareExact() error {
	if s.exact == nil {
		plan, sampled, err := s.plan()
		if err != nil {
			return err
		}
		p, err := compileExact(s.ctx, plan, s.order())
		if err != nil {
			return err
		}
		s.exact = &exact{machine: s.newScreenedMachine(p), plan: plan, madeOn: plan.MadeOn(), sampled: sampled}
	}
	s.exact.startOn(s.first)
	s.usedSample = s.exact.sampled
	return nil
}

func (s *search) plan() (plan *trace.Plan, sampled bool, err error) {
	f := s.unit.Family
	rules := s.layout.Control()
	if ListsAllOrders(f, rules) {
		plan, err = rules.FullPlan(s.ctx, f)
		return plan, false, err
	} else if s.layout.Bounds.Count {
		return nil, false, tooManyOrders(s.unit.Ops)
	}
	return rules.SamplePlan(f, sampledOrders), true, nil
}

// runExact evaluates a level of the exact machine. What the screens object to stays in its taint.
func (s *search) runExact(level int, ops []opID) error {
	failed, err := s.exact.run(s.tables, level, ops)
	if err == nil && s.exact.screens != nil {
		_, err = s.exact.screen(level, len(ops), failed)
	}
	return err
}

// exactMenu unites what op can be after each history of its site. judge sorts out which go together.
func (s *search) exactMenu(op int) (*menu, error) {
	var docs []docID
	for _, state := range s.exact.madeOn[op] {
		if doc := s.exact.doc(state); !slices.Contains(docs, doc) {
			docs = append(docs, doc)
		}
	}
	if s.layout.Bounds.Window > 0 || len(docs) == 1 && !docs[0].failed() {
		return s.menuOn(docs[0], op)
	}
	offered := offers{}
	for _, doc := range docs {
		if err := s.offerOn(doc, op, offered); err != nil {
			return nil, err
		}
	}
	return s.newMenu(slices.SortedFunc(maps.Keys(offered), model.CompareEdits), offered, op)
}

// offerOn adds what op can be on doc. A site that has already failed gets one edit, any at all, to
// complete the scenario.
func (s *search) offerOn(doc docID, op int, offered offers) error {
	failed := doc.failed()
	if failed {
		doc = s.first
	}
	m, err := s.menuOn(doc, op)
	if err != nil {
		return err
	}
	if failed && len(m.edits) == 0 {
		offered[s.levels[1].edit()] = 0
	}
	taken := s.levels[s.exact.formLevels[op]-1].shares
	for choice, edit := range m.edits {
		if failed && m.shareOf(choice)&taken != 0 {
			continue
		}
		offered[edit] = m.shareOf(choice)
		if failed {
			break
		}
	}
	return nil
}
