package check

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/random"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/search"
	"otcheck/internal/target/adapter"
)

// DefaultSamplingTime ends the random engine if nothing else would.
const DefaultSamplingTime = time.Minute

// The most assignments of edits for which a sampled failure is followed by a search of the smaller cases.
// They are counts and not times, so that a seed gives the same result on any machine.
const (
	affordableOnRealCode = 200_000
	affordableOnFile     = 20_000_000
)

// Sampled says what the random engine did.
type Sampled struct {
	Seed uint64 `json:"seed"`
	// Scenarios were drawn and judged, and had so many Operations in all. Some may be repeats.
	Scenarios  uint64 `json:"scenarios"`
	Operations uint64 `json:"operations"`
	// Unconfirmed: a sample failed, but the run ended before it could be replayed.
	Unconfirmed bool `json:"unconfirmed,omitempty"`
}

// sample runs the random engine. Its verdict is never Holds.
func (s *session) sample(ctx context.Context) (*search.Result, *Sampled, error) {
	if err := s.options.validateSampling(); err != nil {
		return nil, nil, err
	}
	if _, limited := ctx.Deadline(); !limited {
		var cancel context.CancelFunc
		cause := fmt.Errorf("the time limit of %s was reached", DefaultSamplingTime)
		ctx, cancel = context.WithTimeoutCause(ctx, DefaultSamplingTime, cause)
		defer cancel()
	}
	system := s.target.System
	lanes := s.options.workers()
	if running, ok := system.(*adapter.System); ok {
		batched := running.Batch(ctx, s.options.Bounds, s.options.workers())
		defer batched.Close()
		system = batched
		lanes = batched.Lanes
	}
	engine := random.New(system, s.layout.Bounds, s.options.Seed, lanes)
	result := &search.Result{Verdict: search.Incomplete, Bounds: s.layout.Bounds, Engine: work.Random}
	err := engine.Run(ctx, func(found random.Finding) error { return s.confirmSample(found, result) })
	if err == nil {
		err = s.searchSmaller(ctx, result)
	}
	reason, gaveUp := GaveUp(ctx, err)
	switch {
	case err != nil && !gaveUp:
		return nil, nil, err
	case gaveUp:
		result.Reason = reason
	case !result.Minimal:
		result.Reason = "the smaller cases are too many to search"
	}
	sampled := &Sampled{Seed: s.options.Seed, Unconfirmed: engine.MetFailure() && result.Finding == nil}
	sampled.Scenarios, sampled.Operations = engine.Sampled()
	return result, sampled, nil
}

func (o Options) validateSampling() error {
	switch {
	case o.Bounds.DocLen == bounds.Any:
		return errors.New("--doc-len any needs the SAT engine; give --engine random a length, however large")
	case o.Solver != "" || o.Dimacs != "":
		return errors.New("--solver and --dimacs are for the SAT engine, not for --engine random")
	case o.Bounds.Count:
		return errors.New("--count needs every scenario, and --engine random only samples")
	case o.OpenLedger != nil || o.Shard.Count > 1:
		return errors.New("--engine random has no work to record or share out; give each run its own --seed")
	}
	return nil
}

// confirmSample replays a sampled failure, and makes it the result's.
func (s *session) confirmSample(found random.Finding, result *search.Result) error {
	run, err := s.replay(found.Scenario)
	if err != nil {
		return err
	}
	if run.Failure == "" {
		stored, _ := model.Encode(found.Scenario) // it holds only JSON and numbers
		return fmt.Errorf("%w: %s", work.ErrUnconfirmed, stored)
	}
	rank := work.Rank{Ops: len(found.Scenario.Ops), Doc: found.Document, Sites: len(found.Scenario.Histories)}
	result.Verdict = search.Fails
	result.Finding = &search.Finding{Rank: rank, Run: run}
	return nil
}

// searchSmaller lets the enumerator cover all that is no larger than the result's finding, if that is
// little. Only then is a sampled failure known to be minimal.
func (s *session) searchSmaller(ctx context.Context, result *search.Result) error {
	rank := result.Finding.Rank
	if !s.canAfford(rank) {
		return nil
	}
	o := s.options
	o.Engine = work.Enum
	o.Observer = nil
	o.Warn = nil
	if o.Bounds.Iter == nil {
		o.Bounds.Ops = rank.Ops
	}
	exhaustive, err := newSession(s.target, o)
	if err != nil {
		return err
	}
	searched, err := exhaustive.check(ctx)
	if err != nil {
		return err
	}
	if !searched.Minimal {
		return ctx.Err()
	}
	result.Minimal = true
	result.CoveredOps = searched.CoveredOps
	if searched.Finding.Rank.CompareSize(rank) < 0 {
		result.Finding = searched.Finding
	}
	return nil
}

// canAfford estimates the search up to a rank from the documents, the edits and the orders of execution.
func (s *session) canAfford(rank work.Rank) bool {
	limit := float64(affordableOnFile)
	if s.target.Algorithm == nil {
		limit = affordableOnRealCode
	}
	// While it is sampled, real code lists no composed edits, and a catalogue only some large documents.
	b := s.layout.Bounds
	if b.EditsPerOp() > 1 || b.Edits == bounds.FullEdits && b.DocLen > adapter.WholeSizes {
		return false
	}
	const ordersPerOp = 2
	growth := float64(ordersPerOp * s.layout.Branching)
	withFewerOps := float64(s.layout.Documents) * math.Pow(growth, float64(rank.Ops-1))
	withAsMany := float64(rank.Doc+1) * math.Pow(growth, float64(rank.Ops))
	return withFewerOps+withAsMany <= limit
}
