package report

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"otcheck/internal/check"
	"otcheck/internal/model"
	"otcheck/internal/replay"
)

// An explanation is why a scenario fails, in words that the terminal, page and picture share.
type explanation struct {
	Summary string
	// Terms defines what the summary and the equations take for granted.
	Terms []string
	Parts []part
}

// A part is one order of operations, or one of the texts that conflict.
type part struct {
	Title string
	// Shared: the parts after it all rest on it.
	Shared    bool
	Equations []equation
	Facts     []string
}

// An equation is T(A, B) = Result, with the return statements that gave it.
type equation struct {
	A, B, Result string
	Returned     []string
}

func (e equation) String() string { return "T(" + e.A + ", " + e.B + ") = " + e.Result }

const (
	termT   = "T(a, b) is operation a, adjusted to run after b."
	termTP1 = "TP1 is the rule that two concurrent operations give one document in either order."
	termTP2 = "TP2 is the rule that an operation comes out the same after either order of two others."
)

// explain returns nil if the run does not fail, or if no cause was found.
func explain(target check.About, run *replay.Run) *explanation {
	if run.Violation != nil {
		return breach{Violation: run.Violation, run: run}.explanation(target)
	}
	cause := run.Cause
	if cause == nil {
		return nil
	}
	e := &explanation{Summary: CauseSummary(run)}
	if term := map[replay.Culprit]string{replay.TP1: termTP1, replay.TP2: termTP2}[cause.Culprit]; term != "" {
		e.Terms = append(e.Terms, term)
	}
	if len(cause.Before) > 0 {
		e.Parts = append(e.Parts, part{Title: "Before that", Shared: true, Equations: equations(target, cause.Before)})
	}
	for _, side := range cause.Sides {
		p := part{Title: sideTitle(side), Equations: equations(target, side.Steps), Facts: outcomeSentence(side)}
		if cause.Summary != "" {
			p.Equations = []equation{storedEquation(target, side)}
		}
		e.Parts = append(e.Parts, p)
	}
	if len(e.Parts) > 0 {
		e.Terms = append(e.Terms, termT)
	}
	return e
}

// CauseSummary says in one sentence why a run fails. It is empty if that is not known.
func CauseSummary(run *replay.Run) string {
	c := run.Cause
	switch {
	case run.Violation != nil:
		return breach{Violation: run.Violation, run: run}.summary()
	case c == nil:
		return ""
	case c.Summary != "":
		return c.Summary
	case c.Culprit == replay.TP1:
		return tp1Summary(c)
	case c.Culprit == replay.TP2:
		return tp2Summary(c)
	case c.Culprit == replay.Control:
		return fmt.Sprintf("The control algorithm is at fault: at site %d, dOPT transforms %s against operations "+
			"that were meant for other documents and gets %s. Reordering the history first gives %s.",
			c.Site, opName(c.Ops[0].Op), lastResult(c.Sides[0]).Text, lastResult(c.Sides[1]).Text)
	case len(c.Sides) == 0:
		return fmt.Sprintf("site %d cannot apply its own edit %s to %s: %s.", c.Site, c.Ops[0].Text, c.Document, c.Message)
	}
	return fmt.Sprintf("Adjusting %s to run after %s, %s.", opName(c.Ops[0].Op), opName(c.Ops[1].Op), c.Message)
}

func tp1Summary(c *replay.Cause) string {
	what := "give different documents in the two orders"
	if slices.ContainsFunc(c.Sides, func(s replay.Side) bool { return s.Problem != "" }) {
		what = "both fit, but one no longer does once it is transformed against the other"
	} else if c.Hidden {
		what = "give the same text in both orders but different hidden state, which later operations expose"
	}
	return fmt.Sprintf("TP1 fails: on %s, %s %s and %s %s %s.",
		c.Document, opName(c.Ops[0].Op), c.Ops[0].Text, opName(c.Ops[1].Op), c.Ops[1].Text, what)
}

func tp2Summary(c *replay.Cause) string {
	one := lastResult(c.Sides[0])
	other := lastResult(c.Sides[1])
	if one.Text == other.Text {
		one.Text = withExtras(one)
		other.Text = withExtras(other)
	}
	context := ""
	if len(c.After) > 0 {
		context = "with " + opNames(c.After) + " already run, "
	}
	return fmt.Sprintf("TP2 fails: %[1]s%[4]s comes out as %[5]s after %[2]s then %[3]s, "+
		"but as %[6]s after %[3]s then %[2]s.",
		context, opName(c.Ops[0].Op), opName(c.Ops[1].Op), opName(c.Ops[2].Op), one.Text, other.Text)
}

func lastResult(side replay.Side) replay.Operation {
	return side.Steps[len(side.Steps)-1].Result.Operation
}

// sideOrder is a side's name in JSON.
func sideOrder(side replay.Side) string {
	if side.Order != "" {
		return side.Order
	}
	return opNames(side.Ops)
}

func sideTitle(side replay.Side) string {
	switch side.Order {
	case replay.AsExecuted:
		return "As dOPT does it"
	case replay.Reordered:
		return "With the history reordered"
	}
	return "In the order " + sideOrder(side)
}

// sideOutcome is a side's outcome in JSON.
func sideOutcome(side replay.Side) string {
	switch {
	case side.Problem != "":
		return "on " + side.Document + ", " + side.Problem
	case side.Document != "":
		return "gives " + side.Document
	}
	return side.Outcome
}

func outcomeSentence(side replay.Side) []string {
	outcome := sideOutcome(side)
	if strings.HasPrefix(outcome, "gives") {
		return []string{"That " + outcome + "."}
	} else if outcome != "" {
		return []string{"But " + outcome + "."}
	}
	return nil
}

func equations(target check.About, steps []replay.Transformation) (all []equation) {
	for _, step := range steps {
		all = append(all, equation{
			A:        opName(step.A.Op) + " " + withExtras(step.A.Operation),
			B:        opName(step.B.Op) + " " + withExtras(step.B.Operation),
			Result:   withExtras(step.Result.Operation),
			Returned: returnedLines(target, step.Lines),
		})
	}
	return all
}

// storedEquation is for a run of release 0.1, which kept one transformation a side, without ids.
func storedEquation(target check.About, side replay.Side) equation {
	return equation{
		A:        withExtras(side.A.Operation),
		B:        withExtras(side.B.Operation),
		Result:   withExtras(side.Result.Operation),
		Returned: returnedLines(target, side.Lines),
	}
}

var starlarkSet = regexp.MustCompile(`set\(\[([^][]*)\]\)`)

// withExtras shows an operation with its extra fields, and a set as {0, 1}.
func withExtras(o replay.Operation) string {
	if o.Extras == "" {
		return o.Text
	}
	return o.Text + " " + starlarkSet.ReplaceAllString(o.Extras, "{$1}")
}

// returnedLines quotes the return statements that a transformation passed.
func returnedLines(target check.About, lines model.Lines) (quoted []string) {
	source := strings.Split(target.Source, "\n")
	for _, line := range lines.Returned {
		if line <= len(source) {
			statement := strings.TrimSpace(source[line-1])
			quoted = append(quoted, fmt.Sprintf("%s:%d: %s", filepath.Base(target.File), line, statement))
		}
	}
	return quoted
}
