package report

import (
	"fmt"
	"strings"

	"otcheck/internal/bounds"
	"otcheck/internal/check"
	"otcheck/internal/control"
	"otcheck/internal/model"
	"otcheck/internal/search"
)

func boundsWords(b bounds.Bounds) string { return strings.Join(b.Phrases(), ", ") }

func (t *Terminal) bounds(label string, b bounds.Bounds) {
	t.paragraph(span{label, bold}, boundsWords(b)+".")
}

// Check prints the result of a search: the verdict first, and what to do about it last.
func (t *Terminal) Check(r *check.Result) {
	switch r.Verdict {
	case search.Holds:
		t.holds(r)
	case search.Fails:
		t.fails(r)
	default:
		t.incomplete(r)
	}
	if kinds := r.Target.EditKinds; len(kinds) > 0 {
		t.paragraph(span{"Edits: ", bold}, strings.Join(kinds, ", ")+".")
	}
	if r.Bounds.Count && r.Whole {
		t.paragraph(span{"Count: ", bold}, model.Plural(r.Stats.Failing, "failing signature assignment")+".")
	} else if r.Bounds.Count {
		t.paragraph(span{"Count: ", bold}, "not finished.")
	}
	story := StoryOf(r)
	if story.Run != nil {
		t.blank()
		t.scenario(story)
	}
	t.notes(notes(r))
	if story.Run != nil {
		t.advice(story)
	}
}

func (t *Terminal) notes(sentences []string) {
	if len(sentences) > 0 {
		t.blank()
	}
	for _, sentence := range sentences {
		t.say(sentence)
	}
}

func (t *Terminal) holds(r *check.Result) {
	engine := engineWords(r.Engine, r.Solver)
	t.paragraph(span{"HOLDS: ", green}, title(r.Target)+": no scenario within these bounds fails")
	t.bounds("Bounds: ", r.Bounds)
	if r.Proved {
		t.say(proofWords(r.Bounds, engine))
	} else {
		t.say("Searched by " + engine + ": " + workWords(r.Stats) + ".")
	}
}

func (t *Terminal) fails(r *check.Result) {
	engine := engineWords(r.Engine, r.Solver)
	if r.Sampled != nil {
		engine += fmt.Sprintf(" (--seed %d)", r.Sampled.Seed)
	}
	run := r.Finding.Run
	t.paragraph(span{"FAILS: ", red}, title(r.Target)+": "+failureWords(run.Failure)+" ("+sizeWords(run)+")")
	if r.Minimal {
		t.say(fmt.Sprintf("The smallest such scenario under %s control, found by %s.", r.Bounds.Control, engine))
	} else {
		t.say(fmt.Sprintf("Found by %s under %s control, and possibly not minimal: %s.",
			engine, r.Bounds.Control, reason(r)))
	}
}

func (t *Terminal) incomplete(r *check.Result) {
	t.paragraph(span{"INCOMPLETE: ", yellow}, title(r.Target)+": "+reason(r))
	t.bounds("Asked for: ", r.Bounds)
	if s := r.Sampled; s != nil {
		outcome := ", and none fails. Sampling cannot show that there is no failure: try another --seed, or a " +
			"longer --timeout."
		if s.Unconfirmed {
			outcome = ". One of them seems to fail, but the run ended before it was replayed: give the same " +
				"--seed a longer --timeout."
		}
		t.paragraph(span{"Sampled: ", bold}, fmt.Sprintf("%s with %s in all, from --seed %d%s",
			model.Plural(s.Scenarios, "scenario"), model.Plural(s.Operations, "operation"), s.Seed, outcome))
		return
	}
	covered := "nothing yet. No failure has turned up so far."
	if r.CoveredOps > 0 {
		covered = "no scenario within those bounds and with up to " + model.Plural(r.CoveredOps, "operation") + " fails."
	}
	t.paragraph(span{"Fully covered: ", bold}, covered)
}

func proofWords(b bounds.Bounds, engine string) string {
	const tp1 = "TP1 (two operations give one document in either order)"
	proved := tp1 + " and TP2 (a third comes out the same after either order)"
	scope := "any number of operations and sites"
	if rules := control.Of(b.Control); rules.HasServer() {
		proved = tp1 + ", which is enough behind a server"
	} else if rules.Needs(b.Sites) == control.TP1 {
		proved = tp1 + ", which is enough for two sites"
		scope = "any number of operations"
	}
	if b.Distinct() {
		proved += ", and that no transformation loses, adds or moves a character"
	}
	return fmt.Sprintf("In fact %s proved %s, so the answer covers %s, on documents of any length.", engine, proved, scope)
}
