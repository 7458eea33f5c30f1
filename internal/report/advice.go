package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"otcheck/internal/check"
	"otcheck/internal/control"
	"otcheck/internal/model"
	"otcheck/internal/replay"
	"otcheck/internal/search"
)

// A Story is a scenario's run with all that is known around it.
type Story struct {
	Target check.About
	Run    *replay.Run
	// Trials are what the function does under other controls, if that was looked into.
	Trials []check.Trial
}

// StoryOf returns the story of a search. Its Run is nil if nothing failed.
func StoryOf(r *check.Result) Story {
	story := Story{Target: r.Target, Trials: r.Trials}
	if r.Finding != nil {
		story.Run = r.Finding.Run
	}
	return story
}

// A remark is a paragraph with a label.
type remark struct{ Label, Text string }

// advice says what a failure means and what to try. Each claim rests on the run or on a trial.
func (s Story) advice() (remarks []remark) {
	if s.Run.Failure == "" {
		return nil
	}
	meaning, cure := s.diagnosis()
	sentences := []string{meaning}
	var provedPlaces []string
	for _, trial := range s.Trials {
		if trial.Proved {
			provedPlaces = append(provedPlaces, place(trial.Bounds.Control))
		} else {
			sentences = append(sentences, s.trialWords(trial))
		}
	}
	if len(provedPlaces) > 0 {
		sentences = append(sentences,
			"The function is safe "+list(provedPlaces)+": that is proved for any number of operations.")
	}
	remarks = append(remarks, remark{Label: "Meaning", Text: strings.Join(sentences, " ")})
	if first := cmp.Or(s.hintWords(), s.otherControl()); first != "" {
		cure = first + " Otherwise, " + cure
	}
	return append(remarks, remark{Label: "What to try", Text: capitalise(cure)})
}

// hintWords puts a likely slip in the file before any other cure.
func (s Story) hintWords() string {
	if len(s.Target.Hints) == 0 {
		return ""
	}
	hint := s.Target.Hints[0]
	return fmt.Sprintf("First see whether %s:%d is the reason: %s.", hint.File, hint.Line, hint.Text)
}

// diagnosis returns a sentence or two on what the failure means, and a cure that starts in lower case.
func (s Story) diagnosis() (meaning, cure string) {
	const again = "save the scenario with --save, and replay it after each change to the function."
	c := s.Run.Cause
	switch {
	case s.Run.Violation != nil:
		return breach{Violation: s.Run.Violation, run: s.Run}.diagnosis(s.tombstoneWords())
	case c == nil:
		return "The scenario fails, though no single pair of operations was found to be at fault.", again
	case c.Puzzle != nil:
		return s.puzzleWords(c.Puzzle)
	case c.Culprit == replay.TP1:
		return "The function itself is at fault: its rules for these two operations do not mirror each other.",
			"correct " + s.transformPlace() + " so that both orders above fit and give one document; then check again."
	case c.Culprit == replay.TP2:
		return "What the function makes of an operation depends on the order in which two others arrived, " +
				"and peers may receive them in either.",
			"make transform's result independent of that order. " + s.tombstoneWords()
	case c.Culprit == replay.Control:
		return "This is the dOPT puzzle: the function is handed two operations that were not made for the " +
				"same document, so their positions cannot be compared.",
			"replace dOPT with a control algorithm that transforms only operations made for one document: " +
				"--control peer or --control server."
	}
	return "The implementation throws on operations that its own sites made.",
		"handle this input in the implementation, or leave it out of edits if users cannot make it. " +
			"replay --emit-test turns a saved scenario into a regression test."
}

func (s Story) puzzleWords(p *replay.Puzzle) (meaning, cure string) {
	one := opName(p.Inserts[0])
	other := opName(p.Inserts[1])
	if p.Kind == replay.OpenTie {
		return fmt.Sprintf("This is an unbroken tie: %s and %s insert at one position, and transform treats "+
				"both alike, so each order puts a different one first.", one, other),
			"break the tie so that exactly one of them moves: for example, a stays if a.site < b.site."
	}
	return fmt.Sprintf("This is the false-tie puzzle: %s stood to the left of %s, with the text that %s deletes "+
			"between them. Once that is gone they look tied, and the tie-break does not restore their order.",
			one, other, opName(p.Delete)),
		"keep the gap open, because a tie-break by site or character cannot know which stood on the left. " +
			s.tombstoneWords()
}

func (s Story) transformPlace() string {
	if s.Target.Source != "" {
		return "the lines of transform that are quoted"
	}
	return "transform"
}

func (s Story) tombstoneWords() string {
	const known = "The known cure is tombstones, which keep deleted characters as hidden cells"
	switch {
	case s.Target.Tombstones:
		return "With tombstones, no delete may move or cancel another operation: compare otcheck show ttf."
	case s.Target.Source == "":
		return known + ", as npm:ot-text-tp2 does."
	}
	return known + ": see otcheck show ttf (or ttf-string)."
}

// place says where a control puts the function.
func place(name model.Control) string {
	if control.Of(name).HasServer() {
		return "behind a server"
	}
	return "peer to peer"
}

func (s Story) trialWords(t check.Trial) string {
	const limit = " For a library built around a server, this failure is a limit, not a bug."
	flag := "--control " + string(t.Bounds.Control)
	isFile := s.Target.Source != ""
	switch {
	case t.Impossible:
		return "No server can produce these --deps." + limit
	case t.Verdict == search.Fails:
		return "It fails under " + flag + " too, with " + model.Plural(t.Ops, "operation") + "."
	case isFile && t.Ops > 0:
		return fmt.Sprintf("It is not proved safe %s, though a short search under %s, of up to %s, found no failure.",
			place(t.Bounds.Control), flag, model.Plural(t.Ops, "operation"))
	case t.Verdict == search.Holds:
		return "It holds under " + flag + " within the same bounds." + limit
	case t.Ops >= len(s.Run.Scenario.Ops):
		return "It does not fail under " + flag + " with up to " + model.Plural(t.Ops, "operation") +
			"; more were not searched." + limit
	}
	return "Whether it also fails under " + flag + " was not settled in the time allowed."
}

// otherControl offers a server as the way out, if a trial supports that.
func (s Story) otherControl() string {
	if c := s.Run.Cause; c != nil && c.Culprit == replay.Control {
		return ""
	}
	for _, t := range s.Trials {
		switch {
		case !control.Of(t.Bounds.Control).HasServer() || t.Verdict != search.Holds:
		case t.Proved:
			return "If one server orders your operations, change nothing, and check with --control server."
		case s.Target.Source == "":
			return "If one server orders your operations, check with --control server."
		default:
			return "If one server orders your operations, search further with --control server " + s.widerBounds(t) + "."
		}
	}
	return ""
}

// widerBounds are flags that go usefully beyond a trial, and that an engine can still finish.
func (s Story) widerBounds(t check.Trial) string {
	switch {
	case t.Refused:
		return "--ops 5"
	case t.Bounds.MaxLen > 0:
		return "--doc-len any --max-len any"
	case s.Target.ReadsChar && t.Bounds.Alphabet > 0:
		return "--ops 6 --doc-len any --alphabet any"
	}
	return "--ops 6 --doc-len any"
}

func holdsBehindServer(r *check.Result) bool {
	return slices.ContainsFunc(r.Trials, func(t check.Trial) bool {
		return r.Target.Source == "" && t.Verdict == search.Holds && control.Of(t.Bounds.Control).HasServer()
	})
}

func capitalise(sentence string) string { return strings.ToUpper(sentence[:1]) + sentence[1:] }
