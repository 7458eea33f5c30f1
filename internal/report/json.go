package report

import (
	"otcheck/internal/bounds"
	"otcheck/internal/check"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/scenario"
	"otcheck/internal/search"
)

// The types here and in json_run.go are the JSON that programs rely on. Fields may be added, but
// never changed.

// statsJSON always has the counts that scripts read, although a proof or a shortcut may leave them at 0.
type statsJSON struct {
	Families    uint64  `json:"families"`
	Assignments uint64  `json:"assignments"`
	States      uint64  `json:"states"`
	Queries     uint64  `json:"queries"`
	Questions   uint64  `json:"questions,omitempty"`
	Failing     uint64  `json:"failing,omitempty"`
	Units       int     `json:"units"`
	Resumed     int     `json:"resumed,omitempty"`
	Seconds     float64 `json:"seconds"`
}

func statsOf(r *check.Result) statsJSON {
	stats := statsJSON{
		Families:    r.Stats.Families,
		Assignments: r.Stats.Assignments,
		States:      r.Stats.States,
		Queries:     r.Stats.Queries,
		Questions:   r.Stats.Questions,
		Units:       r.Units,
		Resumed:     r.Resumed,
		Seconds:     r.Elapsed.Seconds(),
	}
	if r.Bounds.Count {
		stats.Failing = r.Stats.Failing
	}
	return stats
}

type checkJSON struct {
	Format            int                 `json:"format"`
	Algorithm         string              `json:"algorithm"`
	Version           string              `json:"version,omitempty"`
	EditKinds         []string            `json:"edit_kinds,omitempty"`
	Verdict           search.Verdict      `json:"verdict"`
	Bounds            bounds.Bounds       `json:"bounds"`
	Engine            work.Engine         `json:"engine"`
	Solver            string              `json:"solver,omitempty"`
	Proved            bool                `json:"proved,omitempty"`
	Stats             statsJSON           `json:"stats"`
	Count             *uint64             `json:"count,omitempty"`
	Minimal           *bool               `json:"minimal,omitempty"`
	Reason            string              `json:"reason,omitempty"`
	CoveredOps        *int                `json:"covered_ops,omitempty"`
	MissingShards     []int               `json:"missing_shards,omitempty"`
	HoldsBehindServer bool                `json:"holds_behind_server,omitempty"`
	Sampled           *check.Sampled      `json:"sampled,omitempty"`
	Reuse             *search.Reuse       `json:"reuse,omitempty"`
	Trials            []check.Trial       `json:"trials,omitempty"`
	Hints             []model.Hint        `json:"hints,omitempty"`
	Unchecked         []string            `json:"unchecked,omitempty"`
	Notes             []string            `json:"notes,omitempty"`
	Counterexample    *counterexampleJSON `json:"counterexample,omitempty"`
}

// CheckJSON is the result of check or merge.
func CheckJSON(r *check.Result) (model.JSON, error) {
	out := checkJSON{
		Format:            scenario.Format,
		Algorithm:         r.Target.Name,
		Version:           r.Target.Version,
		EditKinds:         r.Target.EditKinds,
		Verdict:           r.Verdict,
		Bounds:            r.Bounds,
		Engine:            r.Engine,
		Solver:            r.Solver,
		Proved:            r.Proved,
		Stats:             statsOf(r),
		Reason:            reason(r),
		MissingShards:     r.MissingShards,
		HoldsBehindServer: holdsBehindServer(r),
		Sampled:           r.Sampled,
		Reuse:             r.Reuse,
		Trials:            r.Trials,
		Hints:             r.Target.Hints,
		Unchecked:         lawsLeftOut(r.Target, r.Bounds.Property),
		Notes:             notes(r),
	}
	if !r.Whole {
		out.CoveredOps = &r.CoveredOps
	} else if r.Bounds.Count {
		out.Count = &r.Stats.Failing
	}
	if story := StoryOf(r); story.Run != nil {
		out.Minimal = &r.Minimal
		out.Counterexample = counterexampleOf(story.Run)
		out.Counterexample.Minimal = &r.Minimal
		for _, remark := range story.advice() {
			out.Notes = append(out.Notes, remark.Text)
		}
	}
	return model.Encode(out)
}

// SeveralJSON is the result of check for several algorithms.
func SeveralJSON(rows []Row, worst search.Verdict) (model.JSON, error) {
	type errorJSON struct {
		Algorithm string `json:"algorithm"`
		Error     string `json:"error"`
	}
	results := make([]model.JSON, len(rows))
	for i, row := range rows {
		var err error
		if row.Result != nil {
			results[i], err = CheckJSON(row.Result)
		} else {
			results[i], err = model.Encode(errorJSON{Algorithm: row.Name, Error: row.Err.Error()})
		}
		if err != nil {
			return "", err
		}
	}
	return model.Encode(struct {
		Format  int            `json:"format"`
		Verdict search.Verdict `json:"verdict"`
		Results []model.JSON   `json:"results"`
	}{Format: scenario.Format, Verdict: worst, Results: results})
}

type claimJSON struct {
	Verdict        search.Verdict      `json:"verdict"`
	Values         []string            `json:"values,omitempty"`
	Reason         string              `json:"reason,omitempty"`
	Counterexample *counterexampleJSON `json:"counterexample,omitempty"`
}

func claimOf(p check.Property) *claimJSON {
	return &claimJSON{Verdict: p.Verdict, Values: p.Violation, Reason: p.Reason, Counterexample: counterexampleOf(p.Run)}
}

type proofJSON struct {
	Format    int            `json:"format"`
	Algorithm string         `json:"algorithm"`
	Verdict   search.Verdict `json:"verdict"`
	TP1       *claimJSON     `json:"tp1"`
	TP2       *claimJSON     `json:"tp2"`
	Property  *claimJSON     `json:"property,omitempty"`
	Meaning   string         `json:"meaning"`
	Bounds    bounds.Bounds  `json:"bounds"`
	Solver    string         `json:"solver"`
}

// ProofJSON is the result of prove.
func ProofJSON(p *check.Proof) (model.JSON, error) {
	out := proofJSON{
		Format:    scenario.Format,
		Algorithm: p.Target.Name,
		Verdict:   p.Verdict(),
		TP1:       claimOf(p.TP1),
		TP2:       claimOf(p.TP2),
		Meaning:   meaning(p),
		Bounds:    p.Bounds,
		Solver:    p.Solver,
	}
	if p.Property != nil {
		out.Property = claimOf(*p.Property)
	}
	return model.Encode(out)
}

type levelJSON struct {
	Ops             int            `json:"ops"`
	Verdict         search.Verdict `json:"verdict"`
	DocLen          *int           `json:"doc_len,omitempty"`
	Sites           int            `json:"sites,omitempty"`
	Families        int            `json:"families"`
	FailingFamilies int            `json:"failing_families"`
	Assignments     uint64         `json:"assignments"`
	Queries         uint64         `json:"queries"`
	Seconds         float64        `json:"seconds"`
}

type engineJSON struct {
	Verdict        search.Verdict      `json:"verdict"`
	Reason         string              `json:"reason,omitempty"`
	Count          *uint64             `json:"count,omitempty"`
	Levels         []levelJSON         `json:"levels"`
	Counterexample *counterexampleJSON `json:"counterexample,omitempty"`
}

func engineOf(side check.Side, counting bool) engineJSON {
	out := engineJSON{Verdict: side.Verdict(), Reason: side.Reason, Counterexample: counterexampleOf(side.Run)}
	for _, l := range side.Levels {
		level := levelJSON{
			Ops:             l.Ops,
			Verdict:         l.Verdict,
			Sites:           l.Smallest.Sites,
			Families:        l.Families,
			FailingFamilies: l.Failing,
			Assignments:     l.Stats.Assignments,
			Queries:         l.Stats.Queries,
			Seconds:         l.Elapsed.Seconds(),
		}
		if l.Verdict == search.Fails {
			level.DocLen = &l.Smallest.Doc
		}
		out.Levels = append(out.Levels, level)
		if counting && side.Reason == "" {
			out.Count = &l.Stats.Failing
		}
	}
	return out
}

type disagreementJSON struct {
	Enum           string              `json:"enum"`
	SAT            string              `json:"sat"`
	Counterexample *counterexampleJSON `json:"counterexample"`
}

type comparisonJSON struct {
	Format       int               `json:"format"`
	Algorithm    string            `json:"algorithm"`
	Agree        bool              `json:"agree"`
	Bounds       bounds.Bounds     `json:"bounds"`
	Solver       string            `json:"solver"`
	Compared     int               `json:"compared"`
	Enum         engineJSON        `json:"enum"`
	SAT          engineJSON        `json:"sat"`
	Disagreement *disagreementJSON `json:"disagreement,omitempty"`
}

// ComparisonJSON is the result of compare.
func ComparisonJSON(c *check.Comparison) (model.JSON, error) {
	out := comparisonJSON{
		Format:    scenario.Format,
		Algorithm: c.Target.Name,
		Agree:     c.Agree(),
		Bounds:    c.Bounds,
		Solver:    c.Solver,
		Compared:  c.Compared,
		Enum:      engineOf(c.Enum, c.Bounds.Count),
		SAT:       engineOf(c.SAT, c.Bounds.Count),
	}
	if d := c.Disagreement; d != nil {
		out.Disagreement = &disagreementJSON{Enum: d.Enum, SAT: d.SAT, Counterexample: counterexampleOf(d.Run)}
	}
	return model.Encode(out)
}
