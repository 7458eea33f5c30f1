package control

import (
	"context"
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"

	"otcheck/internal/model"
	"otcheck/internal/trace"
)

// maxPlanSize bounds the forms and states of one plan.
const maxPlanSize = 3_000_000

// A Planner adds the trace sets of one family to a plan.
type Planner struct {
	*trace.Plan
	sites sites
	relay relay
}

// NewPlanner returns a planner whose plan has no histories yet. It panics on rules that cannot plan,
// for Named has refused their name.
func (r Rules) NewPlanner(f trace.Family) Planner {
	p := Planner{Plan: trace.NewPlan(f)}
	switch {
	case r.newServer != nil:
		p.relay = r.newServer(p.Plan)
	case r.newSites != nil:
		p.sites = r.newSites(p.Plan)
	default:
		panic(fmt.Sprintf("the control algorithm %q has no way to plan", r.Name))
	}
	return p
}

// AddHistory adds one history under a control without a server, and returns its final state.
func (p Planner) AddHistory(history []int) int { return p.Execute(p.sites(history)) }

// AddHistories adds every history of a site or the Listener, and returns their final states.
func (p Planner) AddHistories(ctx context.Context, site int) ([]int, error) {
	var ends []int
	for history := range p.Histories(site) {
		ends = append(ends, p.AddHistory(history))
		if err := p.check(ctx); err != nil {
			return nil, err
		}
	}
	return ends, nil
}

// AddServerOrder adds the one trace set that a server's order leaves, as a Choice.
func (p Planner) AddServerOrder(order []int) {
	executed := p.relay(order)
	serverEnd := p.Execute(executed[p.Sites])
	var choice trace.Choice
	for _, forms := range executed[:p.Sites] {
		choice = append(choice, []int{p.Execute(forms)})
	}
	p.Choices = append(p.Choices, append(choice, []int{serverEnd}))
}

// AddAll adds every trace set of the family.
func (p Planner) AddAll(ctx context.Context) error {
	if p.relay != nil {
		for order := range p.ServerOrders() {
			p.AddServerOrder(order)
			if err := p.check(ctx); err != nil {
				return err
			}
		}
		return ctx.Err()
	}
	choice := make(trace.Choice, p.Sites)
	for site := range choice {
		var err error
		if choice[site], err = p.AddHistories(ctx, site); err != nil {
			return err
		}
	}
	p.Choices = []trace.Choice{choice}
	return nil
}

func (p Planner) check(ctx context.Context) error {
	if len(p.Forms)+len(p.States)+len(p.Choices)*p.Sites > maxPlanSize {
		return model.Incompletef("%d operations can be executed in too many orders to list", p.Ops())
	}
	return ctx.Err()
}

// FullPlan returns the plan of every trace set in the family.
func (r Rules) FullPlan(ctx context.Context, f trace.Family) (*trace.Plan, error) {
	p := r.NewPlanner(f)
	return p.Plan, p.AddAll(ctx)
}

// PlanNear returns the plan of the trace sets that come closest to some wanted orders.
func (r Rules) PlanNear(f trace.Family, wanted ...[]int) *trace.Plan {
	p := r.NewPlanner(f)
	if r.HasServer() {
		for _, order := range wanted {
			p.AddServerOrder(f.ServerOrderNear(order))
		}
		return p.Plan
	}
	choice := make(trace.Choice, f.Sites)
	for site := range choice {
		for _, order := range wanted {
			end := p.AddHistory(f.HistoryNear(site, order))
			if !slices.Contains(choice[site], end) {
				choice[site] = append(choice[site], end)
			}
		}
	}
	p.Choices = []trace.Choice{choice}
	return p.Plan
}

// FormsAfter returns the form of each operation after one history, under a control without a server.
// It adds to the plan what is missing.
func (r Rules) FormsAfter(plan *trace.Plan, history, ops []int) []int {
	execute := r.newSites(plan)
	var forms []int
	for _, op := range ops {
		executed := execute(append(slices.Clip(history), op))
		forms = append(forms, executed[len(history)])
	}
	return forms
}

// SamplePlan is PlanNear for so many random orders, which are the same in every run.
func (r Rules) SamplePlan(f trace.Family, count int) *trace.Plan {
	random := rand.New(rand.NewPCG(1, 1))
	orders := make([][]int, count)
	for i := range orders {
		orders[i] = random.Perm(f.Ops())
	}
	return r.PlanNear(f, orders...)
}

// Orders yields the orders that FullPlan goes through: the server's, or else each site's histories.
// It reuses the slice.
func (r Rules) Orders(f trace.Family) iter.Seq[[]int] {
	if r.HasServer() {
		return f.ServerOrders()
	}
	return func(yield func([]int) bool) {
		for site := range f.Sites {
			for history := range f.Histories(site) {
				if !yield(history) {
					return
				}
			}
		}
	}
}
