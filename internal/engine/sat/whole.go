package sat

import (
	"context"
	"errors"
	"slices"

	"otcheck/decode"
	"otcheck/encode"
	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/engine/circuit"
	"otcheck/internal/engine/work"
	"otcheck/internal/replay"
	"otcheck/internal/scenario"
	"otcheck/internal/trace"
)

// fallbackLength bounds documents where the arithmetic on longer ones is beyond the theory.
const fallbackLength = 4

func (t *task) wholeQuery(ctx context.Context) (work.Outcome, error) {
	b := t.layout.Bounds
	outcome, err := t.decide(ctx, b)
	if !errors.Is(err, encode.ErrInexact) {
		return outcome, err
	}
	// A failure on a short document is still the shortest.
	if b.Window == 0 && (b.DocLen == bounds.Any || b.DocLen > fallbackLength) {
		b.DocLen = fallbackLength
		outcome, err = t.decide(ctx, b)
		if outcome.Found != nil || err != nil && !errors.Is(err, encode.ErrInexact) {
			return outcome, err
		}
	}
	return outcome, encode.ErrInexact
}

func (t *task) plan(ctx context.Context) (*trace.Plan, error) {
	f := t.unit.Family
	rules := t.layout.Control()
	if t.layout.Interchangeable(f) {
		return planOfSwap(f, rules, t.unit.Part), nil
	}
	if t.order != nil {
		return rules.PlanNear(f, t.order), nil
	}
	planner := rules.NewPlanner(f)
	err := planner.AddAll(ctx)
	if err == nil && rules.Sweeps(f) && rules.Needs(f.Sites) != control.TP1 {
		// Sweeping needs the orders that link one site's histories to another's. Where TP1 is enough,
		// each form has one derivation, and the sites' own histories hold every crossing.
		_, err = planner.AddHistories(ctx, trace.Listener)
	}
	return planner.Plan, err
}

// planOfSwap is for interchangeable sites: one order, and that order with the operations at and
// after one index swapped. Behind a server, the one order stands for all.
func planOfSwap(f trace.Family, rules control.Rules, at int) *trace.Plan {
	planner := rules.NewPlanner(f)
	order := slices.Collect(f.Everything().All())
	if rules.HasServer() {
		planner.AddServerOrder(order)
		return planner.Plan
	}
	straight := planner.AddHistory(order)
	order[at], order[at+1] = order[at+1], order[at]
	swapped := planner.AddHistory(order)
	planner.Choices = []trace.Choice{{{straight, swapped}}}
	return planner.Plan
}

func (t *task) decide(ctx context.Context, b bounds.Bounds) (outcome work.Outcome, err error) {
	plan, err := t.plan(ctx)
	if err != nil {
		return outcome, err
	}
	about := func() string { return "a step in deciding a whole trace family:\n" + describe(plan.Family) }
	q, err := t.solvers.newQuery(ctx, about)
	if err != nil {
		return outcome, err
	}
	defer func() { t.queries += q.Calls }()
	options := encode.Options{Interchangeable: t.layout.Interchangeable(plan.Family), NoSweeping: t.layout.Off.Merging}
	if t.bySwaps() {
		options.SortedPrefix = t.unit.Part + 1
	}
	problem, err := t.algorithm.Family(ctx, q, b, plan, options)
	if problem == nil || err != nil {
		return outcome, err
	}
	if !b.Count {
		return t.find(ctx, problem, problem.Fails)
	}
	// A count visits every scenario, so a mistake in the file anywhere must end it.
	if outcome, err = t.find(ctx, problem, problem.Faults); outcome.Found != nil || err != nil {
		return outcome, err
	}
	if outcome, err = t.find(ctx, problem, problem.Fails); outcome.Found != nil && err == nil {
		outcome.Failing, err = decode.Count(ctx, problem)
	}
	return outcome, err
}

func (t *task) find(ctx context.Context, problem *encode.Problem, goal circuit.Lit) (work.Outcome, error) {
	m, err := decode.Shortest(ctx, problem, goal)
	if m == nil || err != nil {
		return work.Outcome{}, err
	}
	wanted := t.filter
	if wanted == nil {
		wanted = func(s *scenario.Scenario) (bool, error) {
			run, err := replay.Replay(t.system, s)
			//nolint:nilerr // the search replays it, and raises the error in rank order
			return err != nil || run.Failure != "" && goal == problem.Fails, nil
		}
	}
	outcome := work.Outcome{Doc: m.Int(problem.Length)}
	for _, s := range decode.Scenarios(problem, m) {
		outcome.Found = s
		if ok, err := wanted(s); ok || err != nil {
			return outcome, err
		}
	}
	if t.filter != nil {
		return work.Outcome{}, nil
	}
	return outcome, work.ErrUnconfirmed
}
