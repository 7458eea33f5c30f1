package report

import (
	"otcheck/internal/model"
	"otcheck/internal/property"
	"otcheck/internal/replay"
	"otcheck/internal/scenario"
	"otcheck/internal/search"
)

type outcomeJSON struct {
	Failure    replay.Failure `json:"failure,omitempty"`
	Texts      []model.JSON   `json:"texts"`
	ServerText *model.JSON    `json:"server_text,omitempty"`
	Cause      *causeJSON     `json:"cause,omitempty"`
	Violation  *violationJSON `json:"violation,omitempty"`
}

func outcomeOf(run *replay.Run) outcomeJSON {
	texts, server := run.Texts()
	out := outcomeJSON{Failure: run.Failure, Texts: texts, ServerText: server, Cause: causeOf(run)}
	if run.Violation != nil {
		out.Violation = &violationJSON{Violation: run.Violation, Summary: CauseSummary(run)}
	}
	return out
}

type violationJSON struct {
	*property.Violation
	Summary string `json:"summary"`
}

type causeJSON struct {
	Culprit replay.Culprit    `json:"culprit"`
	Summary string            `json:"summary"`
	Puzzle  replay.PuzzleKind `json:"puzzle,omitempty"`
	Step    *placeJSON        `json:"step,omitempty"`
	Sides   []sideJSON        `json:"sides,omitempty"`
}

type placeJSON struct {
	// Site is null for the server.
	Site *int `json:"site"`
	Op   int  `json:"op"`
}

func placeOf(run *replay.Run, at replay.Place) placeJSON {
	place := placeJSON{Op: run.At(at).Op}
	if site := run.Replicas[at.Replica].Site; site != replay.ServerSite {
		place.Site = &site
	}
	return place
}

type sideJSON struct {
	Order   string           `json:"order"`
	A       replay.Operation `json:"a"`
	B       replay.Operation `json:"b"`
	Result  replay.Operation `json:"result"`
	Outcome string           `json:"outcome,omitempty"`
	model.Lines
	Steps []replay.Transformation `json:"steps,omitempty"`
}

func causeOf(run *replay.Run) *causeJSON {
	if run.Cause == nil {
		return nil
	}
	out := &causeJSON{Culprit: run.Cause.Culprit, Summary: CauseSummary(run)}
	if run.Cause.Puzzle != nil {
		out.Puzzle = run.Cause.Puzzle.Kind
	}
	if run.Guilty != nil {
		out.Step = new(placeOf(run, *run.Guilty))
	}
	for _, side := range run.Cause.Sides {
		out.Sides = append(out.Sides, sideJSON{
			Order:   sideOrder(side),
			A:       side.A.Operation,
			B:       side.B.Operation,
			Result:  side.Result.Operation,
			Outcome: sideOutcome(side),
			Lines:   side.Lines,
			Steps:   side.Steps,
		})
	}
	return out
}

type counterexampleJSON struct {
	*scenario.Scenario
	outcomeJSON
	Minimal *bool `json:"minimal,omitempty"`
}

func counterexampleOf(run *replay.Run) *counterexampleJSON {
	if run == nil {
		return nil
	}
	return &counterexampleJSON{Scenario: run.Scenario, outcomeJSON: outcomeOf(run)}
}

type stepJSON struct {
	placeJSON
	Local    bool           `json:"local"`
	Against  []int          `json:"against"`
	Executed model.JSON     `json:"executed"`
	Text     model.JSON     `json:"text"`
	Failure  replay.Failure `json:"failure,omitempty"`
	Message  string         `json:"message,omitempty"`
}

type replayJSON struct {
	Format   int            `json:"format"`
	Version  string         `json:"version,omitempty"`
	Verdict  search.Verdict `json:"verdict"`
	Property []string       `json:"property,omitempty"`
	outcomeJSON
	Steps []stepJSON `json:"steps"`
}

// ReplayJSON is the result of replay.
func ReplayJSON(story Story) (model.JSON, error) {
	run := story.Run
	out := replayJSON{Format: scenario.Format, Verdict: search.Holds, outcomeJSON: outcomeOf(run), Steps: []stepJSON{}}
	out.Version = story.Target.Version
	out.Property = run.Scenario.Property
	if run.Failure != "" {
		out.Verdict = search.Fails
	}
	for i, replica := range run.Replicas {
		for at, step := range replica.Steps {
			against := []int{}
			for _, form := range step.Chain {
				against = append(against, run.Forms[run.Forms[form].B].Op)
			}
			out.Steps = append(out.Steps, stepJSON{
				placeJSON: placeOf(run, replay.Place{Replica: i, Step: at}),
				Local:     step.Local,
				Against:   against,
				Executed:  run.Forms[step.Form].Value,
				Text:      step.Text,
				Failure:   step.Failure,
				Message:   step.Message,
			})
		}
	}
	return model.Encode(out)
}

// UnfinishedReplay says that a replay was cut short, and why.
func UnfinishedReplay(reason string) string { return "the replay is incomplete: " + reason }

// UnfinishedReplayJSON is the result of a replay that was cut short.
func UnfinishedReplayJSON(reason string) (model.JSON, error) {
	return model.Encode(struct {
		Format  int            `json:"format"`
		Verdict search.Verdict `json:"verdict"`
		Reason  string         `json:"reason"`
	}{Format: scenario.Format, Verdict: search.Incomplete, Reason: reason})
}
