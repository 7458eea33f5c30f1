// Package mutant writes random algorithm files for differential tests.
//
// A file starts from a sound design, since random code fails at once and teaches nothing. Its rules
// are then spelt in roundabout ways, given extra fields and tie rules, and now and then mutated, or
// given a twist: a wrong result or a run-time error under a random condition. An engine that
// misreads any construct then finds a failure that is not there, or finds one of another size.
package mutant

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A File is a random algorithm.
type File struct {
	Source              string
	Strings, Tombstones bool
	// MayBeRefused: it has a construct that the SAT engine need not take.
	MayBeRefused bool
	// Doubles: it can return two copies of an operation.
	Doubles bool
}

// A Language says what a file may have, besides all that every file may.
type Language struct {
	// Strings makes the file stringwise.
	Strings bool
	// Mistakes allows run-time errors.
	Mistakes bool
	// Late asks for a twist that needs several transformations to show.
	Late bool
	// Bait asks for a plain, sound file with one oddity: a test of an id, site or character, or a tie
	// rule that compares sets. Anything more would turn off the shortcuts that the oddity may fool.
	Bait bool
}

type writer struct {
	*rand.Rand
	Language
	file File
	// mutation is the chance of each mutation, and detour that of each roundabout spelling.
	mutation, detour float64
	// open lists those of site, id and char that random expressions may use as numbers. Most files
	// have none, so that the shortcuts apply to them.
	open []string
	// swallow: a delete takes an insert inside it along, and is not split by it.
	swallow bool
	// fields are the extra fields.
	fields []field
	// top holds the definitions that the code so far needs, in order.
	top []string
}

// New returns the file for a seed.
func New(seed uint64, language Language) File {
	w := &writer{Rand: rand.New(rand.NewPCG(seed, 0)), Language: language}
	w.file.Strings = language.Strings
	if language.Bait {
		w.chooseBait()
	} else {
		w.chooseStyle()
	}
	parts := []string{w.fieldsFunction(), w.stays(), w.againstInsert(), w.againstDelete(), w.transform()}
	options := fmt.Sprintf("tombstones = %s\nstrings = %s", boolean(w.file.Tombstones), boolean(w.Strings))
	w.file.Source = join("\n\n", options, join("\n", w.top...), join("\n\n", parts...)) + "\n"
	return w.file
}

func (w *writer) chooseStyle() {
	w.file.Tombstones = w.chance(0.45)
	w.swallow = !w.file.Tombstones && w.chance(0.3)
	w.mutation = pick(w, 0, 0, 0, 0.03, 0.1)
	if w.Late {
		w.mutation = 0
	}
	w.detour = pick(w, 0, 0.1, 0.25)
	if w.Strings {
		w.detour /= 4 // the rules are longer, and their sums already cost the solver much
	}
	for _, name := range []string{"site", "id", "char"} {
		if w.chance(0.15) {
			w.open = append(w.open, name)
		}
	}
	w.chooseFields()
}

func (w *writer) chooseBait() {
	w.file.Tombstones = w.chance(0.8)
	if w.chance(0.3) {
		w.fields = []field{w.comparedSet()}
	}
}

// Source returns a file for single characters that has no twist with a run-time error.
func Source(seed uint64) string { return New(seed, Language{}).Source }

func pick[T any](w *writer, choices ...T) T { return choices[w.IntN(len(choices))] }

func (w *writer) chance(p float64) bool { return w.Float64() < p }

func (w *writer) mutate(sound string, unsound ...string) string {
	if w.chance(w.mutation) {
		return pick(w, unsound...)
	}
	return sound
}

// global defines a new constant at the top of the file, and returns its name.
func (w *writer) global(value string) string {
	name := fmt.Sprintf("G%d", len(w.top))
	w.top = append(w.top, name+" = "+value)
	return name
}

// helper defines a new function at the top of the file, and returns its name.
func (w *writer) helper(params string, body ...string) string {
	name := fmt.Sprintf("h%d", len(w.top))
	w.top = append(w.top, block("def "+name+"("+params+")", body...))
	return name
}

// block indents statements under a header, and leaves out the empty ones.
func block(header string, body ...string) string {
	return header + ":\n    " + strings.ReplaceAll(join("\n", body...), "\n", "\n    ")
}

func when(condition string, body ...string) string { return block("if "+condition, body...) }

func join(separator string, parts ...string) string {
	var kept []string
	for _, part := range parts {
		if part != "" {
			kept = append(kept, part)
		}
	}
	return strings.Join(kept, separator)
}

func boolean(b bool) string {
	if b {
		return "True"
	}
	return "False"
}
