package sat

import (
	"context"
	"fmt"
	"iter"

	"otcheck/internal/question"
	"otcheck/internal/trace"
)

// A suspect is some trace sets in which a lead occurs: a family, or if order is not nil, the one
// trace set that this order of the server leaves of it.
type suspect struct {
	family trace.Family
	order  []int
	// Where the leads lie, if that is known: leads has the keys of crossings, and tips the
	// operations that meet in each diamond, after all the others.
	leads map[question.Key]bool
	tips  [][]int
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
func (t *task) tracesWith(ctx context.Context, isLead map[question.Key]bool) iter.Seq[suspect] {
	return func(yield func(suspect) bool) {
		for candidate := range t.layout.QuestionScope().Traces(t.unit.Ops) {
			suspected := false
			for key := range candidate.Keys(t.unit.Size) {
				suspected = suspected || isLead[key]
			}
			if ctx.Err() != nil || suspected && !yield(suspect{family: candidate.Family(), leads: isLead}) {
				return
			}
		}
	}
}

// familiesUnder yields the families whose operations all lie in a diamond with one of the keys,
// sites unnamed.
func (t *task) familiesUnder(ctx context.Context, isLead map[question.Key]bool) iter.Seq[suspect] {
	return func(yield func(suspect) bool) {
		for order, diamonds := range t.layout.QuestionScope().Orders(ctx, t.unit.Ops) {
			var tips [][]int
			for _, d := range diamonds {
				if isLead[d.Key] {
					tips = append(tips, d.TipOps)
				}
			}
			if len(tips) == 0 {
				continue
			}
			for f := range order.Sharings(t.layout.Bounds.Sites) {
				if !yield(suspect{family: f, tips: tips}) {
					return
				}
			}
		}
	}
}

// named yields each suspect under every numbering of its sites that could matter, once.
func (t *task) named(ctx context.Context, unnamed iter.Seq[suspect]) iter.Seq[suspect] {
	b := t.layout.Bounds
	return func(yield func(suspect) bool) {
		seen := map[string]bool{}
		for s := range unnamed {
			for sites := max(s.family.Sites, b.MinSites()); sites <= b.Sites; sites++ {
				for naming := range t.layout.TraceScope().Namings(s.family, sites) {
					named := t.rename(s, naming)
					key := fmt.Sprint(named.family, named.order, named.tips)
					if t.layout.Interchangeable(named.family) {
						key = fmt.Sprint(named.family)
					}
					if ctx.Err() != nil || !seen[key] && !yield(named) {
						return
					}
					seen[key] = true
				}
			}
		}
	}
}

// rename gives a suspect's operations their ids. Behind a server, they were numbered in its order.
func (t *task) rename(s suspect, naming trace.Naming) suspect {
	named := suspect{family: naming.Family, leads: s.leads}
	if t.layout.Control().HasServer() {
		named.order = naming.IDs
	}
	for _, tips := range s.tips {
		var ids []int
		for _, tip := range tips {
			ids = append(ids, naming.IDs[tip])
		}
		named.tips = append(named.tips, ids)
	}
	return named
}
