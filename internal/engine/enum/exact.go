package enum

import (
	"iter"
	"slices"

	"otcheck/internal/control"
	"otcheck/internal/model"
	"otcheck/internal/scenario"
	"otcheck/internal/trace"
)

// maxRefusals bounds how long a filtered search stays in one unit. Such a search only looks for an
// example, and never reports that something holds.
const maxRefusals = 50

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
		s.exact = &exact{newMachine(p), plan, plan.MadeOn(), sampled}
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
	var edits []model.Edit
	for _, doc := range docs {
		some, err := s.editsOn(doc, op)
		if err != nil {
			return nil, err
		}
		edits = append(edits, some...)
	}
	slices.SortFunc(edits, model.CompareEdits)
	return s.tables.newMenu(slices.Compact(edits), s.unit.Family.Site[op], op)
}

// editsOn gives a site that has already failed one edit, any at all, to complete the scenario.
func (s *search) editsOn(doc docID, op int) ([]model.Edit, error) {
	failed := doc.failed()
	if failed {
		doc = s.first
	}
	m, err := s.menuOn(doc, op)
	switch {
	case err != nil:
		return nil, err
	case !failed:
		return m.edits, nil
	case len(m.edits) > 0:
		return m.edits[:1], nil
	}
	return []model.Edit{s.levels[1].edit()}, nil
}

// judge decides whether some trace set fails with the signatures chosen.
func (s *search) judge() error {
	if s.exact.sampled {
		if s.sampledLeaves++; s.sampledLeaves > mostSampledLeaves {
			return tooManyOrders(s.unit.Ops)
		}
	}
	weight := s.levels[len(s.levels)-1].weight
	s.outcome.Assignments += weight
	fails := false
	for _, choice := range s.exact.plan.Choices {
		if s.agree(choice) {
			continue
		}
		failing, err := s.judgeChoice(choice)
		if err != nil {
			return err
		}
		fails = fails || failing
	}
	if fails {
		s.outcome.Failing += weight
	}
	return nil
}

func (s *search) agree(choice trace.Choice) bool {
	want := s.exact.doc(choice[0][0])
	for _, ends := range choice {
		for _, end := range ends {
			if s.exact.doc(end) != want {
				return false
			}
		}
	}
	return !want.failed()
}

// An ending is a history that its replica can have, and what it then shows: nothing if it failed.
type ending struct {
	state int
	view  model.JSON
}

func (s *search) judgeChoice(choice trace.Choice) (fails bool, err error) {
	endings := make([][]ending, len(choice))
	for site, ends := range choice {
		if endings[site], err = s.endings(site, ends); err != nil || len(endings[site]) == 0 {
			return false, err
		}
	}
	for ends := range failingTraceSets(endings) {
		faulty := slices.ContainsFunc(ends, func(end int) bool { return s.exact.doc(end) == faultDoc })
		if s.layout.Bounds.Count && !faulty {
			if s.outcome.Found == nil {
				s.outcome.Found = s.scenario(ends)
			}
			fails = true
			if !s.anyFault(endings) {
				break
			}
			continue
		}
		found, wanted := s.scenario(ends), true
		if s.filter != nil {
			if wanted, err = s.filter(found); err != nil {
				return false, err
			}
		}
		if wanted {
			s.outcome.Found = found
		}
		if s.refused++; wanted || s.refused > maxRefusals {
			return true, errUnitDone
		}
	}
	return fails, nil
}

func (s *search) anyFault(endings [][]ending) bool {
	return slices.ContainsFunc(endings, func(some []ending) bool {
		return slices.ContainsFunc(some, func(e ending) bool { return s.exact.doc(e.state) == faultDoc })
	})
}

// endings keeps the histories in which the site could make its operations.
func (s *search) endings(site int, ends []int) ([]ending, error) {
	var endings []ending
	var lastDoc docID
	var lastView model.JSON
	for _, end := range ends {
		possible, err := s.possible(site, end)
		if err != nil {
			return nil, err
		} else if !possible {
			continue
		}
		e, doc := ending{state: end}, s.exact.doc(end)
		if !doc.failed() {
			if doc != lastDoc || lastView == "" {
				if lastView, err = s.store.view(doc); err != nil {
					return nil, err
				}
			}
			lastDoc, e.view = doc, lastView
		}
		endings = append(endings, e)
	}
	return endings, nil
}

func (s *search) possible(site, end int) (bool, error) {
	if s.layout.Bounds.Window > 0 {
		return true, nil
	}
	for _, making := range s.exact.plan.Makings(site, end) {
		doc := s.exact.doc(making.State)
		if doc.failed() {
			continue
		}
		m, err := s.menuOn(doc, making.Op)
		if err != nil || !slices.Contains(m.edits, s.levels[s.exact.formLevels[making.Op]].edit()) {
			return false, err
		}
	}
	return true, nil
}

// failingTraceSets yields a final state for each replica, such that one failed or two differ.
func failingTraceSets(endings [][]ending) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		with := func(i, x, j, y int) []int {
			ends := make([]int, len(endings))
			for replica, some := range endings {
				ends[replica] = some[0].state
			}
			ends[i], ends[j] = x, y
			return ends
		}
		differ := false
		for i, some := range endings {
			for _, x := range some {
				differ = differ || x.view != endings[0][0].view
				if x.view == "" && !yield(with(i, x.state, i, x.state)) {
					return
				}
			}
		}
		for i := 0; i < len(endings) && differ; i++ {
			for j := i + 1; j < len(endings); j++ {
				for _, x := range endings[i] {
					for _, y := range endings[j] {
						if x.view != y.view && !yield(with(i, x.state, j, y.state)) {
							return
						}
					}
				}
			}
		}
	}
}

func (s *search) scenario(ends []int) *scenario.Scenario {
	edits := make([]model.Edit, len(s.levels)-1)
	for _, l := range s.levels[1:] {
		edits[l.op] = l.edit()
	}
	b := s.layout.Bounds
	found := scenario.New(b.Control, s.store.system.FirstDocument(s.unit.Doc), b.Window > 0, s.unit.Family.Site, edits)
	found.Histories, found.Server = s.exact.plan.TraceSet(ends)
	return found
}
