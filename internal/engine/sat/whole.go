package sat

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"otcheck/decode"
	"otcheck/encode"
	"otcheck/internal/bounds"
	"otcheck/internal/engine/circuit"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/replay"
	"otcheck/internal/scenario"
	"otcheck/internal/trace"
)

// fallbackLength bounds documents where "any" is beyond the difference encoding.
const fallbackLength = 4

func (t *task) wholeQuery(ctx context.Context) (work.Outcome, error) {
	b := t.layout.Bounds
	outcome, err := t.decide(ctx, b)
	if !errors.Is(err, decode.ErrInexact) || b.DocLen != bounds.Any {
		return outcome, err
	}
	b.DocLen = fallbackLength
	if outcome, err = t.decide(ctx, b); err != nil || outcome.Found != nil {
		return outcome, err
	}
	reason := fmt.Sprintf("%v, so some scenarios were decided only for first documents of length up to %d; give --doc-len a number", decode.ErrInexact, fallbackLength)
	return outcome, &model.Incomplete{Reason: reason, OnlyThisUnit: true}
}

func (t *task) plan(ctx context.Context) (*trace.Plan, error) {
	f, control := t.unit.Family, t.layout.Bounds.Control
	if t.layout.Interchangeable(f) {
		return planOfSwap(f, control, t.unit.Part), nil
	}
	plan, err := trace.FullPlan(ctx, f, control)
	if err == nil && control == model.Peer {
		_, err = plan.AddHistories(ctx, trace.Listener)
	}
	return plan, err
}

// planOfSwap is for interchangeable sites: one order, and that order with the operations at and
// after one index swapped. Behind a server, the one order stands for all.
func planOfSwap(f trace.Family, control model.Control, at int) *trace.Plan {
	plan, order := trace.NewPlan(f, control), slices.Collect(f.Everything().All())
	if control == model.Server {
		plan.AddServerOrder(order)
		return plan
	}
	straight := plan.AddHistory(order)
	order[at], order[at+1] = order[at+1], order[at]
	plan.Choices = []trace.Choice{{{straight, plan.AddHistory(order)}}}
	return plan
}

func (t *task) decide(ctx context.Context, b bounds.Bounds) (outcome work.Outcome, err error) {
	plan, err := t.plan(ctx)
	if err != nil {
		return outcome, err
	}
	q, err := t.solvers.newQuery(ctx, func() string { return "a step in deciding a whole trace family:\n" + describe(plan.Family) })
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
	if m == nil {
		return work.Outcome{}, err
	}
	length := m.Int(problem.Length)
	if length > maxDocument {
		return work.Outcome{}, model.Incompletef("the shortest counterexample needs a first document of %s characters, which is too long to replay", model.Number(length))
	}
	wanted := t.filter
	if wanted == nil {
		wanted = func(s *scenario.Scenario) (bool, error) {
			run, err := replay.Replay(t.system, s)
			return err != nil || run.Failure != "" && goal == problem.Fails, nil //nolint:nilerr // the search replays it, and raises the error in rank order
		}
	}
	outcome := work.Outcome{Doc: length}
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

// maxDocument is how many different characters a first document can have.
const maxDocument = 500_000
