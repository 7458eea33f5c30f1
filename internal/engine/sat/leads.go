package sat

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/question"
	"otcheck/internal/trace"
)

// A suspect is some trace sets in which a lead occurs: a family, or if order is not nil, the one
// trace set that this order of the server leaves of it.
type suspect struct {
	family trace.Family
	order  []int
}

// followLeads returns the smallest failing scenario among the trace sets that contain the leads.
//
// A lead may be false, because a question allows positions and sites that no trace set does, and
// because replicas can recover. So each suspect gets an exact query. Every failing trace set contains
// some lead, so the least of all units' findings is minimal.
func (t *task) followLeads(ctx context.Context, leads []question.Question) (work.Outcome, error) {
	var best work.Outcome
	var undecided error
	for s := range t.suspects(ctx, leads) {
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
	var best work.Outcome
	parts := layout.Parts(work.SAT, s.family)
	for part := range parts {
		unit := work.Unit{Rank: t.unit.Rank, Family: s.family, Part: part, Parts: parts}
		exact := &task{Engine: t.Engine, layout: layout, unit: unit, order: s.order}
		decide := exact.runFamily
		if layout.Questions == question.Crossings {
			decide = exact.wholeQuery // the diamonds would only add false leads
		}
		outcome, err := decide(ctx)
		t.queries += exact.queries
		if outcome.Found != nil && (best.Found == nil || outcome.Doc < best.Doc) {
			best = outcome
		}
		if err != nil {
			return best, err
		}
	}
	return best, nil
}

// suspects yields the trace sets of the unit's size that the leads could make fail. It ends with ctx.
func (t *task) suspects(ctx context.Context, leads []question.Question) iter.Seq[suspect] {
	isLead := map[question.Key]bool{}
	for _, lead := range leads {
		isLead[lead.Key] = true
	}
	switch {
	case t.unit.Size == 1:
		return t.everyFamily(ctx)
	case t.layout.Questions == question.Crossings:
		return t.named(ctx, t.tracesWith(ctx, isLead))
	case t.unit.Size == t.unit.Ops:
		return t.named(ctx, t.familiesUnder(ctx, isLead))
	}
	// Larger diamonds were asked on the assumption that this one holds, so their answers show nothing.
	return t.everyFamily(ctx)
}

func (t *task) everyFamily(ctx context.Context) iter.Seq[suspect] {
	return func(yield func(suspect) bool) {
		for sites := t.layout.Bounds.MinSites(); sites <= t.layout.Bounds.Sites; sites++ {
			for f := range t.layout.Families(t.unit.Ops, sites) {
				if ctx.Err() != nil || !yield(suspect{family: f}) {
					return
				}
			}
		}
	}
}

// tracesWith yields the trace sets that have a crossing with one of the keys, sites unnamed.
func (t *task) tracesWith(ctx context.Context, isLead map[question.Key]bool) iter.Seq[trace.Family] {
	return func(yield func(trace.Family) bool) {
		for candidate := range t.layout.QuestionScope().Traces(t.unit.Ops) {
			suspected := false
			for key := range candidate.Keys(t.unit.Size) {
				suspected = suspected || isLead[key]
			}
			if ctx.Err() != nil || suspected && !yield(candidate.Family()) {
				return
			}
		}
	}
}

// familiesUnder yields the families whose operations all lie in a diamond with one of the keys,
// sites unnamed.
func (t *task) familiesUnder(ctx context.Context, isLead map[question.Key]bool) iter.Seq[trace.Family] {
	return func(yield func(trace.Family) bool) {
		for order, questions := range t.layout.QuestionScope().Orders(ctx, t.unit.Ops) {
			if !slices.ContainsFunc(questions, func(q question.Question) bool { return isLead[q.Key] }) {
				continue
			}
			for f := range order.Sharings(t.layout.Bounds.Sites) {
				if !yield(f) {
					return
				}
			}
		}
	}
}

// named yields each of the families under every numbering of its sites that could matter, once.
// Behind a server, the operations must be numbered in the server's order.
func (t *task) named(ctx context.Context, unnamed iter.Seq[trace.Family]) iter.Seq[suspect] {
	b := t.layout.Bounds
	return func(yield func(suspect) bool) {
		seen := map[string]bool{}
		for f := range unnamed {
			for sites := max(f.Sites, b.MinSites()); sites <= b.Sites; sites++ {
				for naming := range t.layout.TraceScope().Namings(f, sites) {
					s := suspect{family: naming.Family}
					if t.layout.Control().HasServer() && !t.layout.Interchangeable(s.family) {
						s.order = naming.IDs
					}
					key := fmt.Sprint(s)
					if ctx.Err() != nil || !seen[key] && !yield(s) {
						return
					}
					seen[key] = true
				}
			}
		}
	}
}
