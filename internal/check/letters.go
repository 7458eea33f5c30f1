package check

import (
	"slices"
	"strings"
	"unicode/utf8"

	"otcheck/internal/bounds"
	"otcheck/internal/model"
	"otcheck/internal/replay"
	"otcheck/internal/scenario"
	"otcheck/internal/target/text"
)

// withVariedLetters makes a failure easier to read. Engines try the lowest letter first, so their
// inserts often all type "x", and "xxy" against "xyx" hides which one moved. This gives an insert
// that repeats a letter one that is still unused, wherever the scenario then fails in the same way.
// It stays within the alphabet of the bounds.
func withVariedLetters(system model.System, run *replay.Run, b bounds.Bounds) *replay.Run {
	textSystem, isText := system.(text.System)
	if !isText || run.Failure == "" || b.Count {
		return run
	}
	alphabet := b.Alphabet
	if alphabet == bounds.Any {
		alphabet = len(run.Scenario.Ops)
	}
	for op := len(run.Scenario.Ops) - 1; op >= 0; op-- {
		for i := 0; i < alphabet && repeatsLetter(run.Scenario, op); i++ {
			letter := textSystem.Text().Letter(i)
			if timesTyped(run.Scenario, letter) > 0 {
				continue
			}
			varied, err := replay.Replay(system, retyped(run.Scenario, op, letter))
			if err == nil && failsAlike(varied, run) {
				run = varied
			}
		}
	}
	return run
}

func repeatsLetter(s *scenario.Scenario, op int) bool {
	letter, size := utf8.DecodeRuneInString(s.Ops[op].Edit.Insert)
	return size > 0 && timesTyped(s, letter) > 1
}

// timesTyped counts the operations that insert a letter.
func timesTyped(s *scenario.Scenario, letter rune) (count int) {
	for _, op := range s.Ops {
		if strings.ContainsRune(op.Edit.Insert, letter) {
			count++
		}
	}
	return count
}

func retyped(s *scenario.Scenario, op int, letter rune) *scenario.Scenario {
	changed := *s
	changed.Ops = slices.Clone(s.Ops)
	edit := &changed.Ops[op].Edit
	edit.Insert = strings.Repeat(string(letter), utf8.RuneCountInString(edit.Insert))
	return &changed
}

func failsAlike(a, b *replay.Run) bool {
	return a.Failure == b.Failure && a.Cause != nil && b.Cause != nil && a.Cause.Culprit == b.Cause.Culprit
}
