package report

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"unicode/utf8"

	"otcheck/internal/check"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/replay"
	"otcheck/internal/target/text"
)

func opName(op int) string { return "o" + strconv.Itoa(op) }

func failureWords(failure replay.Failure) string {
	switch failure {
	case replay.Diverged:
		return "replicas diverge"
	case replay.Invalid:
		return "a transformed operation does not fit"
	case replay.Error:
		return "the implementation throws"
	}
	return "replicas agree in this scenario"
}

// sizeWords gives the three numbers by which a scenario is minimal.
func sizeWords(run *replay.Run) string {
	s := run.Scenario
	words := model.Plural(len(s.Ops), "operation") + ", " + model.Plural(len(s.Histories), "site")
	if first, isText := s.Document.Unquote(); s.Blank {
		words += ", blank text"
	} else if isText {
		words += ", " + model.Plural(utf8.RuneCountInString(first), "character")
	}
	return words
}

func engineWords(engine work.Engine, solver string) string {
	switch engine {
	case work.SAT:
		return "the SAT engine (" + Safe(solver) + " solver)"
	case work.Concrete:
		return "the concrete engine"
	default:
		return "the enumerator"
	}
}

func workWords(stats work.Stats) string {
	var parts []string
	if stats.Assignments > 0 {
		parts = append(parts, model.Plural(stats.Assignments, "signature assignment"))
	}
	if stats.States > 0 {
		parts = append(parts, model.Plural(stats.States, "state"))
	}
	if stats.Families > 0 {
		parts = append(parts, model.Plural(stats.Families, "trace family"))
	}
	return strings.Join(parts, ", ")
}

// result is what a replica shows in the end, or why it shows nothing.
func result(replica replay.Replica) string {
	if replica.Text != "" {
		return string(replica.Text)
	}
	return "(" + string(replica.Steps[len(replica.Steps)-1].Failure) + ")"
}

// results marks, in each replica's result, where it differs from another's.
func results(run *replay.Run) []excerpt {
	excerpts := make([]excerpt, len(run.Replicas))
	for i, replica := range run.Replicas {
		excerpts[i] = excerpt{right: result(replica)}
		if replica.Differs {
			excerpts[i] = against(string(replica.Text), string(run.Replicas[differsFrom(run, i)].Text))
		}
	}
	return excerpts
}

// differsFrom returns the first replica that executed what replica i did and shows something else.
func differsFrom(run *replay.Run, i int) int {
	for j, other := range run.Replicas {
		if run.Replicas[i].Text != other.Text && run.Comparable(i, j) {
			return j
		}
	}
	return i
}

// stepNote is what a step changed, as in: +x or -a.
func stepNote(step replay.Step) string {
	var parts []string
	if step.Change.Removed != "" {
		parts = append(parts, "-"+step.Change.Removed)
	}
	if strings.Trim(step.Change.Added, text.HiddenMark) != "" {
		parts = append(parts, "+"+step.Change.Added)
	}
	return strings.Join(parts, " ")
}

func stepFailure(step replay.Step) string {
	if step.Failure == replay.Invalid {
		return "does not fit"
	}
	return step.Message
}

func stepExcerpt(step replay.Step) excerpt {
	return excerpt{step.Change.Left, step.Change.Added, step.Change.Right}
}

// transformed returns what a step executed, if that is not the operation as made.
func transformed(run *replay.Run, step replay.Step) (string, bool) {
	executed := run.Forms[step.Form].Text
	return executed, executed != run.Forms[step.Op].Text
}

// sideWords writes one side of a cause as an equation.
func sideWords(side replay.Side, other replay.Side) string {
	show := func(o replay.Operation) string { return o.Text }
	if side.Result.Text == other.Result.Text && side.Result.Extras != other.Result.Extras {
		show = replay.Operation.Full
	}
	return fmt.Sprintf("T(%s, %s) = %s", show(side.A), show(side.B), show(side.Result))
}

// returnedLines quotes the return statements that a transformation passed.
func returnedLines(target check.About, lines model.Lines) []string {
	source := strings.Split(target.Source, "\n")
	var quoted []string
	for _, line := range lines.Returned {
		if line <= len(source) {
			quoted = append(quoted, fmt.Sprintf("%s:%d: %s", filepath.Base(target.File), line, strings.TrimSpace(source[line-1])))
		}
	}
	return quoted
}
