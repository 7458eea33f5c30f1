package report

import (
	"cmp"
	"regexp"
	"slices"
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

// opNames lists operations, and leaves out the middle of a long list.
func opNames(ops []int) string {
	const longest = 6
	if len(ops) > longest {
		return opNames(ops[:2]) + ", " + ellipsis + ", " + opNames(ops[len(ops)-2:])
	}
	names := make([]string, len(ops))
	for i, op := range ops {
		names[i] = opName(op)
	}
	return strings.Join(names, ", ")
}

func headline(target check.About, run *replay.Run) string {
	return title(target) + ": " + failureWords(run.Failure) +
		" (" + sizeWords(run) + ", " + string(run.Scenario.Control) + " control)"
}

func failureWords(failure model.Failure) string {
	words := map[model.Failure]string{
		"":                 "replicas agree in this scenario",
		model.Diverged:     "replicas diverge",
		model.Invalid:      "a transformed operation does not fit",
		model.Error:        "the implementation throws",
		model.Lost:         "a character is lost",
		model.Ghost:        "a text shows a ghost character",
		model.Reordered:    "two characters are reordered",
		model.Cycle:        "the texts order characters in a cycle",
		model.BadCompose:   "compose gives a wrong operation",
		model.BadInvert:    "invert gives a wrong operation",
		model.BadInvariant: "a document breaks the invariant",
	}
	return cmp.Or(words[failure], string(failure))
}

// list writes "a, b and c".
func list(items []string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	last := len(items) - 1
	return strings.Join(items[:last], ", ") + " and " + items[last]
}

// title names a target, with the version that is installed.
func title(target check.About) string { return strings.TrimSpace(target.Name + " " + target.Version) }

// sizeWords gives the three numbers by which a scenario is minimal.
func sizeWords(run *replay.Run) string {
	s := run.Scenario
	words := model.Plural(len(s.Ops), "operation") + ", " + model.Plural(len(s.Histories), "site")
	if first, isText := s.Document.Unquote(); s.Blank {
		words += ", blank text"
	} else if isText && first == "" {
		words += ", empty first document"
	} else if isText {
		words += ", " + model.Plural(utf8.RuneCountInString(first), "character") + " at first"
	}
	return words
}

func engineWords(engine work.Engine, solver string) string {
	switch engine {
	case work.SAT:
		return "the SAT engine (" + Safe(solver) + " solver)"
	case work.Concrete:
		return "the concrete engine"
	case work.Random:
		return "the random engine"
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
	if stats.Questions > 0 {
		parts = append(parts, model.Plural(stats.Questions, "local question"))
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
	for i, rival := range rivals(run) {
		excerpts[i] = excerpt{right: result(run.Replicas[i])}
		if rival != i {
			excerpts[i] = against(string(run.Replicas[i].Text), string(run.Replicas[rival].Text))
		}
	}
	return excerpts
}

// rivals returns, for each replica, the first that executed the same operations and shows something
// else, or the replica itself.
func rivals(run *replay.Run) []int {
	rival := make([]int, len(run.Replicas))
	for i := range rival {
		rival[i] = i
	}
	for _, pair := range slices.Backward(run.Pairs()) {
		if run.Replicas[pair[0]].Text != run.Replicas[pair[1]].Text {
			rival[pair[0]] = pair[1]
			rival[pair[1]] = pair[0]
		}
	}
	return rival
}

// stepNote is what a step changed in a text, as in: +x or -a. A stretch of JSON would say little.
func stepNote(step replay.Step) string {
	if !isString(step.Change.Left) {
		return ""
	}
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
	if step.Failure == model.Invalid {
		return "does not fit"
	}
	return step.Message
}

func stepExcerpt(step replay.Step) excerpt {
	return excerpt{left: step.Change.Left, middle: step.Change.Added, right: step.Change.Right}
}

// transformed returns what a step executed, if that is not the operation as made.
func transformed(run *replay.Run, step replay.Step) (string, bool) {
	executed := run.Forms[step.Form].Text
	return executed, executed != run.Forms[step.Op].Text
}

var harmlessWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// shellWords quotes a command for a POSIX shell.
func shellWords(words []string) string {
	quoted := slices.Clone(words)
	for i, word := range words {
		if !harmlessWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
