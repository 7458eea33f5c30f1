package check

import (
	"fmt"
	"math"
	"slices"
	"time"

	"otcheck/internal/model"
	"otcheck/internal/trace"
	"otcheck/internal/work"
)

// chooseEngines gives each number of operations to the engine that should be done first. The
// choice depends only on the algorithm and the bounds, so shards and resumed runs make the same.
func (s *session) chooseEngines() {
	b := s.layout.Bounds
	s.layout.Engines = slices.Repeat([]work.Engine{s.options.Engine}, b.Ops+1)
	if s.options.Engine != work.Auto {
		return
	}
	for ops := range s.layout.Engines {
		s.layout.Engines[ops] = work.Enum
		if s.compiled != nil && !b.Count && ops >= b.MinOps() && s.secondsPerFamily(work.SAT, ops) < s.secondsPerFamily(work.Enum, ops) {
			s.layout.Engines[ops] = work.SAT
		}
	}
}

// typicalFamily is the fixed family, or else one in which two sites work apart.
func (s *session) typicalFamily(ops int) trace.Family {
	if b := s.layout.Bounds; b.Fixed() {
		for f := range trace.Families(b, s.layout.Traits, ops, b.Sites) {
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
		return 3e-9*leaves*contexts*float64(f.Sites)/2 + 2e-6*pairs*min(n-1, 4)/s.familiesAt(ops)
	case s.layout.Interchangeable(f):
		return 2e-3 * math.Pow(2.2, n)
	}
	// Families share diamonds, but one with a false lead needs its whole query, which grows with n!.
	return 3e-4 * math.Pow(3, n) * math.Pow(40, max(0, n-4)) / math.Sqrt(s.familiesAt(min(ops, 4)))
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
	if reachable > 0 {
		help += fmt.Sprintf(" (%d operations look within reach)", reachable)
	}
	if s.options.Engine == work.Enum && s.target.Algorithm != nil || s.options.Engine == work.Concrete {
		help += ", try --engine auto"
	}
	s.options.Warn(fmt.Sprintf("unless a counterexample turns up, this search is too large to finish: very roughly %s. To shorten it, %s, or use --timeout, --state and --shard", estimate, help))
}
