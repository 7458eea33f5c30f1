package enum

import (
	"iter"
	"slices"

	"otcheck/internal/model"
	"otcheck/internal/scenario"
	"otcheck/internal/trace"
)

// maxRefusals bounds how long a filtered search stays in one unit. Such a search only looks for an
// example, and never reports that something holds.
const maxRefusals = 50

// judge decides whether some trace set fails with the signatures chosen.
func (s *search) judge() error {
	if s.exact.sampled {
		s.sampledLeaves++
		if s.sampledLeaves > mostSampledLeaves {
			return tooManyOrders(s.unit.Ops)
		}
	}
	last := len(s.levels) - 1
	s.outcome.Assignments += s.levels[last].weight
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
		s.outcome.Failing += s.levels[last].weight
	}
	if s.exact.isTainted(last) {
		return s.judgeBeyond()
	}
	return nil
}

// agree reports that all the histories of a choice end in the very same document.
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

// judgeChoice looks for a trace set that does not converge, among those that a choice offers.
//
// That two histories end apart is not yet a failure, for three reasons. Different documents may have
// the same view. The two may be histories of one site, which has only one at a time. And a history may
// be impossible with these signatures: the menus unite what a site can do after any of its histories.
//
// For example, site 2 has seen a and b, and deletes at position 1. After [a, b] it has "xy", and after
// [b, a] only "x", where that delete cannot be made. So site 2 keeps only the history [a, b, delete].
// If some replica keeps none, these signatures are no scenario at all.
func (s *search) judgeChoice(choice trace.Choice) (fails bool, err error) {
	endings, err := s.possibleEndings(choice)
	if endings == nil {
		return false, err
	}
	for ends := range failingTraceSets(endings) {
		// A mistake in the algorithm file ends even a count: replay raises it from the scenario.
		if !s.layout.Bounds.Count || slices.ContainsFunc(ends, s.isFault) {
			if err := s.propose(ends); err != nil {
				return true, err
			}
			continue
		}
		if s.outcome.Found == nil {
			s.outcome.Found = s.scenario(ends)
		}
		fails = true
		if !s.anyFault(endings) {
			break
		}
	}
	return fails, nil
}

// propose offers a failing trace set as the unit's finding. It returns errUnitDone if the filter takes
// it, or has refused too many.
func (s *search) propose(ends []int) error {
	found := s.scenario(ends)
	if s.filter != nil {
		wanted, err := s.filter(found)
		if err != nil {
			return err
		}
		if !wanted {
			return s.refuse()
		}
	}
	s.outcome.Found = found
	return errUnitDone
}

func (s *search) refuse() error {
	s.refused++
	if s.refused > maxRefusals {
		return errUnitDone
	}
	return nil
}

func (s *search) isFault(state int) bool { return s.exact.doc(state) == faultDoc }

func (s *search) anyFault(endings [][]ending) bool {
	return slices.ContainsFunc(endings, func(some []ending) bool {
		return slices.ContainsFunc(some, func(e ending) bool { return s.isFault(e.state) })
	})
}

// possibleEndings returns the endings of each replica, or nil if one has none.
func (s *search) possibleEndings(choice trace.Choice) ([][]ending, error) {
	endings := make([][]ending, len(choice))
	for site, ends := range choice {
		var err error
		if endings[site], err = s.endings(site, ends); err != nil || len(endings[site]) == 0 {
			return nil, err
		}
	}
	return endings, nil
}

// endings keeps the histories in which the site could make its operations.
func (s *search) endings(site int, ends []int) ([]ending, error) {
	var endings []ending
	// Most histories end alike, so the last view is usually the next.
	lastDoc := brokenDoc
	var lastView model.JSON
	for _, end := range ends {
		possible, err := s.possible(site, end)
		if err != nil {
			return nil, err
		} else if !possible {
			continue
		}
		doc := s.exact.doc(end)
		if doc.failed() {
			endings = append(endings, ending{state: end})
			continue
		}
		if doc != lastDoc {
			lastDoc = doc
			if lastView, err = s.store.view(doc); err != nil {
				return nil, err
			}
		}
		endings = append(endings, ending{state: end, view: lastView})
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

// firstEnds is the trace set in which each replica has its first history.
func firstEnds(endings [][]ending) []int {
	ends := make([]int, len(endings))
	for replica, some := range endings {
		ends[replica] = some[0].state
	}
	return ends
}

// failingTraceSets yields a final state for each replica, such that one failed or two differ. The other
// replicas have their first histories, for they make no difference.
func failingTraceSets(endings [][]ending) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		with := func(i int, x ending, j int, y ending) []int {
			ends := firstEnds(endings)
			ends[i] = x.state
			ends[j] = y.state
			return ends
		}
		differ := false
		for i, some := range endings {
			for _, x := range some {
				differ = differ || x.view != endings[0][0].view
				if x.view == "" && !yield(with(i, x, i, x)) {
					return
				}
			}
		}
		for i := 0; i < len(endings) && differ; i++ {
			for j := i + 1; j < len(endings); j++ {
				for _, x := range endings[i] {
					for _, y := range endings[j] {
						if x.view != y.view && !yield(with(i, x, j, y)) {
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
	found := scenario.Within(s.layout.Bounds, s.store.system.FirstDocument(s.unit.Doc), s.unit.Family.Site, edits)
	found.Histories, found.Server = s.exact.plan.TraceSet(ends)
	return found
}
