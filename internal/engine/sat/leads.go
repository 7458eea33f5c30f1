package sat

import (
	"context"
	"errors"
	"iter"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/question"
)

// smallestAmong returns the smallest failing scenario among the trace sets that contain some leads.
//
// A lead may be false, because a question allows positions and sites that no trace set does, and
// because replicas can recover. So each suspect gets an exact query. Every failing trace set contains
// some lead, so the least of all units' findings is minimal.
func (t *task) smallestAmong(ctx context.Context, suspects iter.Seq[suspect]) (work.Outcome, error) {
	var best work.Outcome
	var undecided error
	for s := range suspects {
		layout := t.layout
		if best.Found != nil {
			longest := best.Doc - 1
			if s.family.Sites < len(best.Found.Histories) {
				longest = best.Doc
			}
			if longest < 0 {
				continue
			}
			layout.Bounds.DocLen = bounds.Length(longest)
		}
		outcome, err := t.examine(ctx, layout, s)
		if outcome.Found != nil {
			best = outcome
		}
		if incomplete, ok := errors.AsType[*model.Incomplete](err); ok && incomplete.OnlyThisUnit {
			undecided = err
		} else if err != nil {
			return best, err
		}
	}
	if err := ctx.Err(); err != nil {
		return best, err // the suspects may have been cut short
	}
	return best, undecided
}

// examine returns a suspect's failing scenario with the shortest first document within layout's bounds.
func (t *task) examine(ctx context.Context, layout work.Layout, s suspect) (work.Outcome, error) {
	exact := &task{Engine: t.Engine, layout: layout, unit: work.Unit{Rank: t.unit.Rank, Family: s.family}}
	defer func() { t.queries += exact.queries }()
	// The whole query for interchangeable sites covers all their numberings and orders at once.
	if !layout.Interchangeable(s.family) {
		exact.order = s.order
		if outcome, settled, err := exact.confirm(ctx, s); settled || err != nil {
			return outcome, err
		}
	}
	decide := exact.runFamily
	if layout.Control().Questions(layout.Bounds.Sites) == question.Crossings {
		decide = exact.wholeQuery // the diamonds would only add false leads
	}
	var best work.Outcome
	exact.unit.Parts = 1
	if exact.bySwaps() {
		exact.unit.Parts = layout.Parts(work.SAT, s.family)
	}
	for exact.unit.Part = range exact.unit.Parts {
		outcome, err := decide(ctx)
		if outcome.Found != nil && (best.Found == nil || outcome.Doc < best.Doc) {
			best = outcome
		}
		if err != nil {
			return best, err
		}
	}
	return best, nil
}
