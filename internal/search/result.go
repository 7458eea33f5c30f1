package search

import (
	"otcheck/internal/bounds"
	"otcheck/internal/engine/work"
	"otcheck/internal/replay"
)

// A Verdict is the answer to a question. Unknown is only for one property of a proof.
type Verdict string

// The verdicts.
const (
	Holds      Verdict = "holds"
	Fails      Verdict = "fails"
	Incomplete Verdict = "incomplete"
	Unknown    Verdict = "unknown"
)

// A Finding is a failing scenario that replay has confirmed.
type Finding struct {
	Rank work.Rank   `json:"rank"`
	Run  *replay.Run `json:"run"`
	// fault stands in for Run if the scenario reaches a mistake in the algorithm file.
	fault error
}

// Beats reports whether f is a finding, and smaller than g, which may be nil.
func (f *Finding) Beats(g *Finding) bool { return f != nil && (g == nil || f.Rank.Before(g.Rank)) }

// A Result is the outcome of a search.
type Result struct {
	Verdict Verdict
	Bounds  bounds.Bounds
	// Engine searched the last number of operations that was reached.
	Engine work.Engine
	// Proved: the proofs cover any number of operations, and nothing was searched.
	Proved bool
	Stats  work.Stats
	// Units counts the finished units, of which Resumed came from records.
	Units, Resumed int
	// Reuse is set if a state folder gave or dropped work.
	Reuse *Reuse

	Finding *Finding
	// Minimal: every smaller scenario was covered.
	Minimal bool

	// Whole: no unit that could change the result is missing, so a count is exact.
	Whole bool
	// CoveredOps: no scenario with so many operations or fewer fails.
	CoveredOps int
	// Reason says why work is missing.
	Reason string
	// ShardDone: this shard's part is finished and recorded.
	ShardDone bool
	// MissingShards lists, from 1, the shards that still have work to do.
	MissingShards []int
}
