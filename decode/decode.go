// Package decode turns a satisfying assignment into a minimal scenario.
//
// Its functions take types that are internal to otcheck. Programs use the root package.
package decode

import (
	"context"
	"errors"
	"slices"

	"otcheck/encode"
	"otcheck/internal/engine/circuit"
	"otcheck/internal/model"
	"otcheck/internal/scenario"
	"otcheck/internal/target/text"
)

// ErrInexact says that the solver's answer rests on arithmetic that the encoding leaves open.
var ErrInexact = errors.New("the algorithm computes more than differences of positions")

// Shortest returns an assignment in which goal holds, with the shortest first document, or nil.
func Shortest(ctx context.Context, p *encode.Problem, goal circuit.Lit) (*circuit.Model, error) {
	q := p.Query
	best, err := q.Solve(ctx, goal)
	if best == nil {
		return nil, err
	}
	for tooShort := -1; best.Real && tooShort+1 < best.Int(p.Length); {
		length := (tooShort + best.Int(p.Length)) / 2
		m, err := q.Solve(ctx, goal, q.LessEq(p.Length, q.Const(length)))
		switch {
		case err != nil:
			return nil, err
		case m == nil:
			tooShort = length
		default:
			best = m
		}
	}
	if !best.Real {
		return nil, ErrInexact
	}
	return best, nil
}

// Scenarios returns scenarios with the assignment's signatures, of which at least one fails.
func Scenarios(p *encode.Problem, m *circuit.Model) []*scenario.Scenario {
	var scenarios []*scenario.Scenario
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
					scenarios = append(scenarios, assemble(p, m, histories, server))
				}
			}
		}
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
		scenarios = append(scenarios, assemble(p, m, histories, nil))
	}
	return scenarios
}

// assemble renumbers the sites if the solver chose their order, and the operations with them.
func assemble(p *encode.Problem, m *circuit.Model, histories [][]int, server []int) *scenario.Scenario {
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
	edits, sorted := make([]model.Edit, len(byID)), make([][]int, len(histories))
	for site, history := range histories {
		sorted[site] = renumber(history)
	}
	for id, op := range byID {
		edits[id] = edit(m, p.Signatures[op])
		sorted[plan.Site[id]] = renumber(histories[plan.Site[op]])
	}
	s := scenario.New(p.Bounds.Control, text.Model{}.FirstDocument(m.Int(p.Length)), p.Bounds.Window > 0, plan.Site, edits)
	s.Histories, s.Server = sorted, renumber(server)
	return s
}

func edit(m *circuit.Model, s encode.Signature) model.Edit {
	if m.Bool(s.Insert) {
		return model.Edit{Pos: m.Int(s.Pos), Insert: string(rune(m.Int(s.Char)))}
	}
	return model.Edit{Pos: m.Int(s.Pos), Delete: 1}
}

// Count returns the number of signature assignments that fail. It uses the problem up.
func Count(ctx context.Context, p *encode.Problem) (uint64, error) {
	q := p.Query
	for count := uint64(0); ; count++ {
		m, err := q.Solve(ctx, p.Fails)
		if m == nil {
			return count, err
		} else if !m.Real {
			return 0, ErrInexact
		}
		// A delete's character is 0, so these two numbers give its kind as well.
		var same []circuit.Lit
		for _, s := range p.Signatures {
			same = append(same, q.Equal(s.Pos, q.Const(m.Int(s.Pos))), q.Equal(s.Char, q.Const(m.Int(s.Char))))
		}
		q.Require(q.And(same...).Not())
	}
}
