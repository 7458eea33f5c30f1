package check

import (
	"context"
	"slices"
	"sync"

	"otcheck/internal/engine/enum"
	"otcheck/internal/engine/work"
	"otcheck/internal/trace"
)

// probedOps is the size up to which questions are asked ahead of the search. That takes a few
// milliseconds, and most functions that have leads at all have one so small.
const probedOps = 4

func (s *session) useEngine(engine work.Engine) {
	s.layout.Engines = slices.Repeat([]work.Engine{engine}, s.layout.Bounds.Ops+1)
}

// chooseEngines gives each number of operations to the engine that should be done first, and decides
// how the SAT engine's work is cut up. The choice depends only on the algorithm and the bounds, so
// shards and resumed runs make the same.
func (s *session) chooseEngines(ctx context.Context) error {
	if s.options.Engine != work.Auto {
		s.useEngine(s.options.Engine)
		if s.options.Engine != work.SAT {
			return nil
		}
		if err := s.solverSearches(); err != nil {
			return err
		}
		return s.chooseQuestions(ctx)
	}
	s.useEngine(work.Enum)
	canSolve := s.compiled != nil && !s.layout.Bounds.Count && s.solverSearches() == nil
	// Where lists may split without end, so may their circuits, whereas the enumerator stops at a limit.
	if !canSolve || s.proofs.TP1.Endless {
		return nil
	}
	if s.questionsCouldWin() {
		if err := s.chooseQuestions(ctx); err != nil {
			return err
		}
	}
	if s.layout.Questions == "" {
		return s.chooseForFamilies(ctx)
	}
	for ops := s.glancedOps() + 1; ops <= s.layout.Bounds.Ops; ops++ {
		if s.secondsAt(work.SAT, ops) < s.secondsAt(work.Enum, ops) {
			s.layout.Engines[ops] = work.SAT
		}
	}
	return nil
}

// questionsCouldWin spares a search that is quickly enumerated even the probe.
func (s *session) questionsCouldWin() bool {
	asking := s.layout
	asking.Questions = asking.SoundQuestions()
	ops := asking.Bounds.Ops
	quicker := asking.Questions != "" && secondsForQuestions(asking, ops) < s.secondsAt(work.Enum, ops)
	return quicker && s.glancedOps() < ops
}

// chooseQuestions makes questions the SAT engine's units, unless small ones have leads. Such a lead
// lies in most larger trace sets, and those are better shared out family by family.
func (s *session) chooseQuestions(ctx context.Context) error {
	s.layout.Questions = ""
	if s.filter != nil {
		return nil
	}
	s.layout.Questions = s.layout.SoundQuestions()
	if s.layout.Questions == "" {
		return nil
	}
	s.probe = s.newSolving()
	hold, err := s.probe.SmallQuestionsHold(ctx, min(probedOps, s.layout.Bounds.Ops))
	if !hold {
		s.layout.Questions = ""
	}
	return err
}

// chooseForFamilies is the choice where the SAT engine would go family by family.
func (s *session) chooseForFamilies(ctx context.Context) error {
	// With false leads and this many operations, whole queries rarely end, whereas the enumerator
	// meets most failures on its first, short documents.
	const tooManyForWholeQueries = 6
	b := s.layout.Bounds
	meetsLeads := sync.OnceValues(func() (bool, error) { return s.meetsLeads(ctx) })
	for ops := s.glancedOps() + 1; ops <= b.Ops; ops++ {
		interchangeable := s.layout.Interchangeable(s.typicalFamily(ops))
		enumerating := s.secondsPerFamily(work.Enum, ops)
		if s.secondsPerFamily(work.SAT, ops) >= enumerating && !s.hasTooManyOrders(ops) {
			continue
		}
		if ops >= probedOps && !interchangeable {
			leads, err := meetsLeads()
			if err != nil {
				return err
			}
			if leads && (ops >= tooManyForWholeQueries || secondsForWholeQuery(ops) >= enumerating) {
				continue
			}
		}
		s.layout.Engines[ops] = work.SAT
	}
	return nil
}

// hasTooManyOrders reports that the enumerator cannot list all orders of interchangeable sites. It can
// then find a failure, but never show that there is none.
func (s *session) hasTooManyOrders(ops int) bool {
	f := s.typicalFamily(ops)
	return s.layout.Interchangeable(f) && !enum.ListsAllOrders(f, s.layout.Control())
}

// meetsLeads foretells whether the SAT engine will need whole queries, which grow with n!.
func (s *session) meetsLeads(ctx context.Context) (bool, error) {
	b := s.layout.Bounds
	var families []trace.Family
	for sites := b.MinSites(); sites <= max(b.MinSites(), min(b.Sites, probedOps)); sites++ {
		families = slices.AppendSeq(families, s.layout.Families(probedOps, sites))
	}
	hold, err := s.newSolving().SmallDiamondsHold(ctx, families, probedOps)
	return !hold, err
}
