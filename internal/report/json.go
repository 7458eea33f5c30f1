package report

import (
	"otcheck/internal/bounds"
	"otcheck/internal/check"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/replay"
	"otcheck/internal/scenario"
	"otcheck/internal/search"
)

// The types here are the JSON that programs rely on. Fields may be added, but never changed.

type outcomeJSON struct {
	Failure    replay.Failure `json:"failure,omitempty"`
	Texts      []model.JSON   `json:"texts"`
	ServerText *model.JSON    `json:"server_text,omitempty"`
	Cause      *replay.Cause  `json:"cause,omitempty"`
}

func outcomeOf(run *replay.Run) outcomeJSON {
	texts, server := run.Texts()
	return outcomeJSON{run.Failure, texts, server, run.Cause}
}

type counterexampleJSON struct {
	*scenario.Scenario
	outcomeJSON
	Minimal *bool `json:"minimal,omitempty"`
}

func counterexampleOf(run *replay.Run, minimal *bool) *counterexampleJSON {
	if run == nil {
		return nil
	}
	return &counterexampleJSON{run.Scenario, outcomeOf(run), minimal}
}

type statsJSON struct {
	work.Stats
	Units   int     `json:"units"`
	Resumed int     `json:"resumed,omitempty"`
	Seconds float64 `json:"seconds"`
}

type checkJSON struct {
	Format            int                 `json:"format"`
	Algorithm         string              `json:"algorithm"`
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
	Notes             []string            `json:"notes,omitempty"`
	Counterexample    *counterexampleJSON `json:"counterexample,omitempty"`
}

// CheckJSON is the result of check or merge.
func CheckJSON(r *check.Result) (model.JSON, error) {
	out := checkJSON{
		Format: scenario.Format, Algorithm: r.Target.Name, Verdict: r.Verdict, Bounds: r.Bounds, Engine: r.Engine, Solver: r.Solver, Proved: r.Proved,
		Stats: statsJSON{r.Stats, r.Units, r.Resumed, r.Elapsed.Seconds()}, Reason: r.Reason, MissingShards: r.MissingShards, Notes: r.Notes,
		HoldsBehindServer: r.HoldsBehindServer,
	}
	if !r.Whole {
		out.CoveredOps = &r.CoveredOps
	} else if r.Bounds.Count {
		out.Count = &r.Stats.Failing
	}
	if !r.Bounds.Count {
		out.Stats.Failing = 0
	}
	if r.Finding != nil {
		out.Minimal, out.Counterexample = &r.Minimal, counterexampleOf(r.Finding.Run, &r.Minimal)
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
			results[i], err = model.Encode(errorJSON{row.Name, row.Err.Error()})
		}
		if err != nil {
			return "", err
		}
	}
	return model.Encode(struct {
		Format  int            `json:"format"`
		Verdict search.Verdict `json:"verdict"`
		Results []model.JSON   `json:"results"`
	}{scenario.Format, worst, results})
}

type stepJSON struct {
	// Site is null for the server.
	Site     *int           `json:"site"`
	Op       int            `json:"op"`
	Local    bool           `json:"local"`
	Against  []int          `json:"against"`
	Executed model.JSON     `json:"executed"`
	Text     model.JSON     `json:"text"`
	Failure  replay.Failure `json:"failure,omitempty"`
	Message  string         `json:"message,omitempty"`
}

// ReplayJSON is the result of replay.
func ReplayJSON(run *replay.Run) (model.JSON, error) {
	verdict, steps := search.Holds, []stepJSON{}
	if run.Failure != "" {
		verdict = search.Fails
	}
	for _, replica := range run.Replicas {
		for _, step := range replica.Steps {
			out := stepJSON{&replica.Site, step.Op, step.Local, []int{}, run.Forms[step.Form].Value, step.Text, step.Failure, step.Message}
			if replica.Site == replay.ServerSite {
				out.Site = nil
			}
			for _, form := range step.Chain {
				out.Against = append(out.Against, run.Forms[run.Forms[form].B].Op)
			}
			steps = append(steps, out)
		}
	}
	return model.Encode(struct {
		Format  int            `json:"format"`
		Verdict search.Verdict `json:"verdict"`
		outcomeJSON
		Steps []stepJSON `json:"steps"`
	}{scenario.Format, verdict, outcomeOf(run), steps})
}

// ProofJSON is the result of prove.
func ProofJSON(p *check.Proof) (model.JSON, error) {
	type propertyJSON struct {
		Verdict        search.Verdict      `json:"verdict"`
		Values         []string            `json:"values,omitempty"`
		Reason         string              `json:"reason,omitempty"`
		Counterexample *counterexampleJSON `json:"counterexample,omitempty"`
	}
	property := func(p check.Property) propertyJSON {
		return propertyJSON{p.Verdict, p.Violation, p.Reason, counterexampleOf(p.Run, nil)}
	}
	return model.Encode(struct {
		Format    int            `json:"format"`
		Algorithm string         `json:"algorithm"`
		Verdict   search.Verdict `json:"verdict"`
		TP1       propertyJSON   `json:"tp1"`
		TP2       propertyJSON   `json:"tp2"`
		Meaning   string         `json:"meaning"`
		Bounds    bounds.Bounds  `json:"bounds"`
		Solver    string         `json:"solver"`
	}{scenario.Format, p.Target.Name, p.Verdict(), property(p.TP1), property(p.TP2), meaning(p), p.Bounds, p.Solver})
}

type levelJSON struct {
	Ops             int            `json:"ops"`
	Verdict         search.Verdict `json:"verdict"`
	DocLen          *int           `json:"doc_len,omitempty"`
	Sites           int            `json:"sites,omitempty"`
	Families        int            `json:"families"`
	FailingFamilies int            `json:"failing_families"`
	Assignments     uint64         `json:"assignments,omitempty"`
	Queries         uint64         `json:"queries,omitempty"`
	Seconds         float64        `json:"seconds"`
}

type sideJSON struct {
	Verdict        search.Verdict      `json:"verdict"`
	Reason         string              `json:"reason,omitempty"`
	Count          *uint64             `json:"count,omitempty"`
	Levels         []levelJSON         `json:"levels"`
	Counterexample *counterexampleJSON `json:"counterexample,omitempty"`
}

func sideOf(side check.Side, counting bool) sideJSON {
	out := sideJSON{Verdict: side.Verdict(), Reason: side.Reason, Counterexample: counterexampleOf(side.Run, nil)}
	for _, l := range side.Levels {
		level := levelJSON{l.Ops, l.Verdict, nil, l.Smallest.Sites, l.Families, l.Failing, l.Stats.Assignments, l.Stats.Queries, l.Elapsed.Seconds()}
		if l.Verdict == search.Fails {
			level.DocLen = &l.Smallest.Doc
		}
		if out.Levels = append(out.Levels, level); counting && side.Reason == "" {
			out.Count = &l.Stats.Failing
		}
	}
	return out
}

// ComparisonJSON is the result of compare.
func ComparisonJSON(c *check.Comparison) (model.JSON, error) {
	type disagreementJSON struct {
		Enum           string              `json:"enum"`
		SAT            string              `json:"sat"`
		Counterexample *counterexampleJSON `json:"counterexample"`
	}
	var disagreement *disagreementJSON
	if d := c.Disagreement; d != nil {
		disagreement = &disagreementJSON{d.Enum, d.SAT, counterexampleOf(d.Run, nil)}
	}
	return model.Encode(struct {
		Format       int               `json:"format"`
		Algorithm    string            `json:"algorithm"`
		Agree        bool              `json:"agree"`
		Bounds       bounds.Bounds     `json:"bounds"`
		Solver       string            `json:"solver"`
		Compared     int               `json:"compared"`
		Enum         sideJSON          `json:"enum"`
		SAT          sideJSON          `json:"sat"`
		Disagreement *disagreementJSON `json:"disagreement,omitempty"`
	}{scenario.Format, c.Target.Name, c.Agree(), c.Bounds, c.Solver, c.Compared, sideOf(c.Enum, c.Bounds.Count), sideOf(c.SAT, c.Bounds.Count), disagreement})
}
