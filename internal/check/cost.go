package check

import (
	"fmt"
	"math"
	"time"

	"otcheck/internal/engine/enum"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/question"
	"otcheck/internal/trace"
)

// These constants are rough fits to the benchmark in docs/performance.md, in seconds of one core.
// They choose an engine and warn of a hopeless search. No verdict depends on them.
const (
	// The concrete engine visits one state for each signature of each operation and each way in which
	// the sites can have got through the lattice.
	secondsPerState = 1e-6

	// The enumerator does one table look-up for each assignment, context and pair of replicas, and calls
	// the interpreter once for each pair of forms, of which a few transformations make all that it meets.
	secondsPerLookUp      = 3e-9
	secondsPerCall        = 2e-6
	transformationsToMeet = 4
	// Documents that do not fit in a machine word are so many times slower.
	unpackedPenalty = 15

	// Each kind of query takes its base times its growth to the power of the number of operations.
	swapBase, swapGrowth         = 2e-3, 2.2
	diamondsBase, diamondsGrowth = 3e-4, 3.0
	questionBase, questionGrowth = 4e-4, 1.5
	// A whole query takes its base at probedOps operations, and grows with the number of orders.
	wholeBase, wholeGrowth = 0.04, 60.0

	// Each further operation multiplies the families by about this times the pairs of sites, because it
	// can follow, precede or be concurrent with each stretch of every other site's.
	familiesGrowth = 1.3
)

// fixedFamily returns the family that the bounds fix, or nil if the control cannot produce it.
func (s *session) fixedFamily() *trace.Family {
	for f := range s.layout.Families(s.layout.Bounds.Ops, s.layout.Bounds.Sites) {
		return &f
	}
	return nil
}

// typicalFamily is the fixed family, or else one in which two sites work apart.
func (s *session) typicalFamily(ops int) trace.Family {
	if s.layout.Bounds.Fixed() {
		return *s.fixedFamily()
	}
	f := trace.Family{Sites: 2}
	for op := range ops {
		site := op * 2 / ops
		f.Site = append(f.Site, site)
		f.Past = append(f.Past, f.MadeBy(site).Without(op))
	}
	return f
}

// secondsAt estimates an engine's time for all scenarios of so many operations.
func (s *session) secondsAt(engine work.Engine, ops int) float64 {
	if engine == work.SAT && s.layout.Questions != "" {
		return secondsForQuestions(s.layout, ops)
	}
	return s.secondsPerFamily(engine, ops) * s.familiesAt(ops)
}

func secondsForQuestions(l work.Layout, ops int) float64 {
	each := questionBase * math.Pow(questionGrowth, float64(ops))
	if l.Questions == question.Diamonds {
		each *= 2 // three tips ask for TP2 of each
	}
	return each * l.QuestionScope().Estimate(ops)
}

func secondsForWholeQuery(ops int) float64 {
	return wholeBase * math.Pow(wholeGrowth, float64(ops-probedOps))
}

func (s *session) secondsPerFamily(engine work.Engine, ops int) float64 {
	f := s.typicalFamily(ops)
	n := float64(ops)
	branching := float64(s.layout.Branching)
	// The lattice has at most this many contexts, and just so many if the sites work apart.
	contexts := 1.0
	for site := range f.Sites {
		contexts *= float64(f.MadeBy(site).Len() + 1)
	}
	switch {
	case engine == work.Concrete:
		return secondsPerState * math.Pow(branching, n) * math.Pow(contexts, float64(s.layout.Bounds.Sites))
	case engine == work.Enum:
		lookUps := s.assignments(f) * contexts * float64(f.Sites) / 2
		calls := branching * branching * min(n-1, transformationsToMeet) / s.familiesAt(ops)
		return secondsPerLookUp*lookUps + secondsPerCall*calls
	case s.layout.Interchangeable(f):
		return swapBase * math.Pow(swapGrowth, n)
	}
	return diamondsBase * math.Pow(diamondsGrowth, n) / math.Sqrt(s.familiesAt(ops)) // families share diamonds
}

// assignments estimates the enumerator's work on one family, in signature assignments on packed documents.
func (s *session) assignments(f trace.Family) float64 {
	n := float64(f.Ops())
	// The work grows with the nth power of the length, so all shorter documents add a share of 1/(n+1) each.
	count := s.layout.Leaves(f) * (1 + float64(s.layout.Documents-1)/(n+1))
	if s.layout.Bounds.Distinct() && !s.layout.Traits.CharsUnread {
		count *= math.Gamma(n + 1) // every order of the characters
	}
	if !enum.Packs(s.target.System, f.Ops()) {
		count *= unpackedPenalty
	}
	return count
}

// familiesAt estimates the number of families.
func (s *session) familiesAt(ops int) float64 {
	b := s.layout.Bounds
	if b.Fixed() || ops < 2 {
		return 1
	}
	sites := float64(min(b.Sites, ops))
	families := math.Pow(familiesGrowth*sites*(sites-0.5), float64(ops)-1.5)
	if s.layout.Traits.Symmetric() {
		families /= math.Gamma(sites + 1)
	}
	return max(1, families)
}

// warnIfHopeless tells the user now what would otherwise take a day to find out.
func (s *session) warnIfHopeless() {
	const patience = 24 * time.Hour
	b := s.layout.Bounds
	cores := float64(s.options.workers() * max(1, s.options.Shard.Count))
	seconds := 0.0
	reachable := 0
	for ops := b.MinOps(); ops <= b.Ops; ops++ {
		seconds += s.secondsAt(s.layout.Engines[ops], ops) / cores
		if seconds < patience.Seconds() {
			reachable = ops
		}
	}
	if seconds < patience.Seconds() || s.options.Warn == nil {
		return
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
	s.options.Warn(fmt.Sprintf("unless a counterexample turns up, this search is too large to finish: "+
		"very roughly %s. To shorten it, %s, or use --timeout, --state and --shard", age(seconds), help))
}

// age gives a time of a day or more in round words.
func age(seconds float64) string {
	days := seconds / (24 * time.Hour).Seconds()
	years := days / 365
	switch {
	case years > 1e6:
		return fmt.Sprintf("10^%.0f years", math.Log10(years))
	case years > 2:
		return model.Plural(int(years), "year")
	}
	return model.Plural(int(days), "day")
}
