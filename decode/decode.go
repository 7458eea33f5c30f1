// Package decode turns a satisfying assignment into a minimal scenario.
//
// Its functions take types that are internal to otcheck. Programs use the root package.
package decode

import (
	"context"
	"slices"

	"otcheck/encode"
	"otcheck/internal/engine/circuit"
	"otcheck/internal/model"
	"otcheck/internal/scenario"
	"otcheck/internal/target/text"
)

// Scenarios returns scenarios with the assignment's signatures, of which at least one fails.
func Scenarios(p *encode.Problem, m *circuit.Model) []*scenario.Scenario {
	scenarios := breakingList(p, m)
	for _, choice := range p.Endings {
		if len(choice) == 1 {
			return fromSwap(p, m, choice[0])
		}
		usual := make([]int, len(choice))
		for site, endings := range choice {
			usual[site] = -1
			if i := slices.IndexFunc(endings, func(e encode.Ending) bool { return m.Bool(e.Possible) }); i >= 0 {
				usual[site] = endings[i].State
			}
		}
		// A culprit at site 0 takes the place of the history that it differs from, so those go last.
		for site, endings := range slices.Backward(choice) {
			for _, e := range endings {
				if m.Bool(e.Culprit) && !slices.Contains(usual, -1) {
					ends := slices.Clone(usual)
					ends[site] = e.State
					histories, server := p.Plan.TraceSet(ends)
					scenarios = append(scenarios, OnTraceSet(p, m, histories, server))
				}
			}
		}
	}
	return scenarios
}

// breakingList returns the scenarios whose histories the solver picked to break a list property.
func breakingList(p *encode.Problem, m *circuit.Model) []*scenario.Scenario {
	var scenarios []*scenario.Scenario
	for i, breaks := range p.BreaksList {
		if !m.Bool(breaks) {
			continue
		}
		var ends []int
		for _, endings := range p.Endings[i] {
			picked := slices.IndexFunc(endings, func(e encode.Ending) bool { return m.Bool(e.Picked) })
			ends = append(ends, endings[picked].State)
		}
		histories, server := p.Plan.TraceSet(ends)
		scenarios = append(scenarios, OnTraceSet(p, m, histories, server))
	}
	return scenarios
}

// fromSwap handles concurrent operations in two orders. An order belongs to the site whose operation
// comes first. If both belong to one site and differ, then one of them differs from the other sites'.
func fromSwap(p *encode.Problem, m *circuit.Model, endings []encode.Ending) []*scenario.Scenario {
	var scenarios []*scenario.Scenario
	for _, chosen := range [][]encode.Ending{endings, {endings[1], endings[0]}} {
		histories := make([][]int, p.Plan.Sites)
		for site := range histories {
			histories[site] = p.Plan.ClientHistory(site, p.Plan.History(endings[0].State))
		}
		for _, e := range chosen {
			history := p.Plan.History(e.State)
			histories[history[0]] = history
		}
		scenarios = append(scenarios, OnTraceSet(p, m, histories, nil))
	}
	return scenarios
}

// OnTraceSet returns the scenario that has the assignment's signatures and the given trace set.
// It renumbers the sites if the solver chose their order, and the operations with them.
func OnTraceSet(p *encode.Problem, m *circuit.Model, histories [][]int, server []int) *scenario.Scenario {
	plan := p.Plan
	byID := slices.SortedStableFunc(plan.Everything().All(), func(a, b int) int {
		return m.Int(p.Signatures[a].Site) - m.Int(p.Signatures[b].Site)
	})
	renumber := func(order []int) []int {
		order = slices.Clone(order)
		for i, op := range order {
			order[i] = slices.Index(byID, op)
		}
		return order
	}
	sorted := make([][]int, len(histories))
	for site, history := range histories {
		sorted[site] = renumber(history)
	}
	made := edits(p, m)
	renumbered := make([]model.Edit, len(byID))
	for id, op := range byID {
		renumbered[id] = made[op]
		sorted[plan.Site[id]] = renumber(histories[plan.Site[op]])
	}
	s := scenario.Within(p.Bounds, text.Model{}.FirstDocument(m.Int(p.Length)), plan.Site, renumbered)
	s.Histories = sorted
	s.Server = renumber(server)
	return s
}

// Count returns the number of signature assignments that fail. It uses the problem up.
func Count(ctx context.Context, p *encode.Problem) (uint64, error) {
	q := p.Query
	for count := uint64(0); ; count++ {
		m, err := q.Solve(ctx, p.Fails)
		if m == nil {
			return count, err
		} else if !m.Real {
			return 0, encode.ErrInexact
		}
		// A delete's character is 0, so these two numbers give its kind as well.
		var same []circuit.Lit
		for _, s := range p.Signatures {
			same = append(same, q.Equal(s.Pos, q.Const(m.Int(s.Pos))), q.Equal(s.Char, q.Const(m.Int(s.Char))))
		}
		q.Require(q.And(same...).Not())
	}
}
