package sat

import (
	"context"
	"fmt"
	"iter"
	"slices"

	"otcheck/internal/engine/work"
	"otcheck/internal/question"
)

// crossingsPerBatch is how many crossings of a fixed family a worker takes at a time.
const crossingsPerBatch = 16

// byCrossings reports whether a family that its diamonds leave open is decided by its crossings.
// Behind a server the diamonds ask for TP2 too, which is not needed. Without fixed pasts, other
// families would ask the same crossings again, and the search lists them instead.
func (t *task) byCrossings() bool {
	l := t.layout
	f := t.unit.Family
	wholeQueryNeeded := l.Bounds.Count || t.filter != nil || l.Off.Questions || l.Off.Merging
	crosses := l.Control().Questions(f.Sites) == question.Crossings
	return l.Bounds.Fixed() && crosses && !wholeQueryNeeded && !l.Interchangeable(f)
}

// decideByCrossings asks each crossing of the fixed family once, and follows the leads.
func (t *task) decideByCrossings(ctx context.Context) (work.Outcome, error) {
	f := t.unit.Family
	list, err := t.lists.get(ctx, "fixed", func() (*question.List, error) {
		plan, err := t.layout.Control().FullPlan(ctx, f)
		if err != nil {
			return nil, err
		}
		return question.CrossingsOf(plan), nil
	})
	if err != nil {
		return work.Outcome{}, err
	}
	batches := 1 + list.Len()/crossingsPerBatch
	isLead := map[question.Key]bool{}
	for i := range batches {
		// The family's parts start at different batches, so that their workers share the asking.
		at := (i + t.unit.Part*batches/t.unit.Parts) % batches
		answered, err := t.parts.get(ctx, fmt.Sprint("fixed", at), func() (answers, error) {
			answered, err := t.answer(ctx, f.Ops(), list.Part(at, batches))
			t.queries += answered.stats.Queries
			return answered, err
		})
		if err != nil {
			return work.Outcome{}, err
		}
		for _, lead := range answered.leads {
			isLead[lead.Key] = true
		}
	}
	switch {
	case len(isLead) == 0:
		return work.Outcome{}, nil
	case isLead[question.Making().Key()]:
		return t.once(ctx, "whole", t.wholeQuery)
	}
	return t.once(ctx, "leads", func(ctx context.Context) (work.Outcome, error) {
		return t.smallestAmong(ctx, t.ordersWith(ctx, isLead))
	})
}

// ordersWith yields the family's trace sets that have a crossing with one of the keys.
func (t *task) ordersWith(ctx context.Context, isLead map[question.Key]bool) iter.Seq[suspect] {
	f := t.unit.Family
	rules := t.layout.Control()
	return func(yield func(suspect) bool) {
		if !rules.HasServer() {
			yield(suspect{family: f, leads: isLead})
			return
		}
		for order := range f.ServerOrders() {
			suspected := len(question.CrossingsIn(rules.PlanNear(f, order), isLead)) > 0
			if ctx.Err() != nil || suspected && !yield(suspect{family: f, order: slices.Clone(order), leads: isLead}) {
				return
			}
		}
	}
}
