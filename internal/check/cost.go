package check

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"otcheck/internal/engine/enum"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/trace"
)

func (s *session) useEngine(engine work.Engine) {
	s.layout.Engines = slices.Repeat([]work.Engine{engine}, s.layout.Bounds.Ops+1)
}

// chooseEngines gives each number of operations to the engine that should be done first. The
// choice depends only on the algorithm and the bounds, so shards and resumed runs make the same.
func (s *session) chooseEngines(ctx context.Context) error {
	// With false leads and this many operations, whole queries rarely end, whereas the enumerator
	// meets most failures on its first, short documents.
	const tooManyForWholeQueries = 6
	b := s.layout.Bounds
	if s.options.Engine != work.Auto {
		s.useEngine(s.options.Engine)
		return nil
	}
	s.useEngine(work.Enum)
	meetsLeads := sync.OnceValues(func() (bool, error) { return s.meetsLeads(ctx) })
	for ops := b.MinOps(); ops <= b.Ops && s.compiled != nil && !b.Count; ops++ {
		enumerating, solving := s.secondsPerFamily(work.Enum, ops), s.secondsPerFamily(work.SAT, ops)
		f := s.typicalFamily(ops)
		interchangeable := s.layout.Interchangeable(f)
		if solving >= enumerating && (!interchangeable || enum.ListsAllOrders(f, s.layout.Control())) {
			continue
		}
		if ops >= probedOps && !interchangeable {
			leads, err := meetsLeads()
			wholeQuery := 0.04 * math.Pow(60, float64(ops-probedOps))
			if err != nil {
				return err
			} else if leads && (ops >= tooManyForWholeQueries || wholeQuery >= enumerating) {
				continue
			}
		}
		s.layout.Engines[ops] = work.SAT
	}
	return nil
}

// probedOps is the size of the diamonds that meetsLeads asks.
const probedOps = 4

// meetsLeads foretells whether the SAT engine will need whole queries, which grow with n!.
func (s *session) meetsLeads(ctx context.Context) (bool, error) {
	b := s.layout.Bounds
	var families []trace.Family
	for sites := b.MinSites(); sites <= max(b.MinSites(), min(b.Sites, probedOps)); sites++ {
		families = slices.AppendSeq(families, s.layout.Families(probedOps, sites))
	}
	hold, err := s.newSolving().SmallDiamondsHold(ctx, families, probedOps)
	return !hold, err
}

// typicalFamily is the fixed family, or else one in which two sites work apart.
func (s *session) typicalFamily(ops int) trace.Family {
	if b := s.layout.Bounds; b.Fixed() {
		for f := range s.layout.Families(ops, b.Sites) {
			return f
		}
	}
	f := trace.Family{Sites: 2}
	for op := range ops {
		site := op * 2 / ops
		f.Site = append(f.Site, site)
		f.Past = append(f.Past, f.MadeBy(site).Without(op))
	}
	return f
}

// secondsPerFamily is a rough fit to the measurements in docs/performance.md, for one core.
func (s *session) secondsPerFamily(engine work.Engine, ops int) float64 {
	f, n := s.typicalFamily(ops), float64(ops)
	leaves := s.layout.Leaves(f) * (1 + float64(s.layout.Documents-1)/(n+1))
	// The lattice has at most this many contexts, and just so many if the sites work apart.
	contexts := 1.0
	for site := range f.Sites {
		contexts *= float64(f.MadeBy(site).Len() + 1)
	}
	switch {
	case engine == work.Concrete:
		return 1e-6 * math.Pow(float64(s.layout.Branching), n) * math.Pow(contexts, float64(s.layout.Bounds.Sites))
	case engine == work.Enum:
		// The interpreter runs once for each pair of operations, which long documents make many.
		pairs := math.Pow(float64(s.layout.Branching), 2)
		if !enum.Packs(s.target.System, ops) {
			leaves *= 15
		}
		return 3e-9*leaves*contexts*float64(f.Sites)/2 + 2e-6*pairs*min(n-1, 4)/s.familiesAt(ops)
	case s.layout.Interchangeable(f):
		return 2e-3 * math.Pow(2.2, n)
	}
	return 3e-4 * math.Pow(3, n) / math.Sqrt(s.familiesAt(ops)) // families share diamonds
}

// familiesAt estimates the number of families: an operation can follow, precede or be concurrent
// with each stretch of every other site's.
func (s *session) familiesAt(ops int) float64 {
	b := s.layout.Bounds
	if b.Fixed() || ops < 2 {
		return 1
	}
	sites := float64(min(b.Sites, ops))
	families := math.Pow(1.3*sites*(sites-0.5), float64(ops)-1.5)
	if s.layout.Traits.Symmetric() {
		families /= math.Gamma(sites + 1)
	}
	return max(1, families)
}

// warnIfHopeless tells the user now what would otherwise take a day to find out.
func (s *session) warnIfHopeless() {
	const patience = 24 * time.Hour
	b, seconds, reachable := s.layout.Bounds, 0.0, 0
	cores := float64(s.options.workers() * max(1, s.options.Shard.Count))
	for ops := b.MinOps(); ops <= b.Ops; ops++ {
		if seconds += s.secondsPerFamily(s.layout.Engines[ops], ops) * s.familiesAt(ops) / cores; seconds < patience.Seconds() {
			reachable = ops
		}
	}
	if seconds < patience.Seconds() || s.options.Warn == nil {
		return
	}
	estimate := model.Plural(int(seconds/86400), "day")
	if years := seconds / 86400 / 365; years > 1e6 {
		estimate = fmt.Sprintf("10^%.0f years", math.Log10(years))
	} else if years > 2 {
		estimate = model.Plural(int(years), "year")
	}
	help := "lower --ops, --sites or --doc-len"
	if b.Iter != nil {
		help = "lower --iter, --doc-len or --window"
	}
	if reachable > 1 && b.Iter == nil {
		help += fmt.Sprintf(" (--ops %d looks within reach)", reachable)
	}
	if s.options.Engine == work.Enum && s.target.Algorithm != nil || s.options.Engine == work.Concrete {
		help += ", try --engine auto"
	}
	s.options.Warn(fmt.Sprintf("unless a counterexample turns up, this search is too large to finish: very roughly %s. To shorten it, %s, or use --timeout, --state and --shard", estimate, help))
}
