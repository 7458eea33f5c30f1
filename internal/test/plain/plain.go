// Package plain reads the definitions of the properties word for word, with no care for speed, so that
// tests can hold the real judges and the engines against it.
package plain

import (
	"slices"
	"strings"

	"otcheck/internal/model"
	"otcheck/internal/property"
)

// Failure returns how an execution in which no step failed breaks the named property, or "".
// It does not look at convergence. The System must not return errors.
func Failure(name string, system model.System, e *property.Execution) model.Failure {
	switch name {
	case property.WeakList:
		return weakList(system.(model.List), e)
	case property.StrongList:
		if failure := weakList(system.(model.List), e); failure != "" {
			return failure
		}
		return failing(model.Cycle, !haveOneOrder(allTexts(system.(model.List), e)))
	case property.Compose:
		return failing(model.BadCompose, anyStep(e, func(docs []model.Doc, steps []property.Step, i int) bool {
			if i == 0 {
				return false
			}
			both := must(system.(model.Composer).Compose(steps[i-1].Form, steps[i].Form))
			return must(system.View(must(system.Apply(docs[i-1], both)))) != must(system.View(docs[i+1]))
		}))
	case property.Invert:
		return failing(model.BadInvert, anyStep(e, func(docs []model.Doc, steps []property.Step, i int) bool {
			inverse := must(system.(model.Inverter).Invert(steps[i].Form, docs[i]))
			return must(system.View(must(system.Apply(docs[i+1], inverse)))) != must(system.View(docs[i]))
		}))
	case property.Invariant:
		return failing(model.BadInvariant, anyStep(e, func(docs []model.Doc, _ []property.Step, i int) bool {
			inspector := system.(model.Inspector)
			return must(inspector.Invariant(docs[i])) != "" || must(inspector.Invariant(docs[i+1])) != ""
		}))
	}
	panic("there is no plain reading of " + name)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func failing(failure model.Failure, fails bool) model.Failure {
	if fails {
		return failure
	}
	return ""
}

// anyStep asks of each step i of each replica. docs[i] is the document before it, and docs[i+1] after.
func anyStep(e *property.Execution, bad func(docs []model.Doc, steps []property.Step, i int) bool) bool {
	found := false
	for _, r := range e.Replicas {
		docs := []model.Doc{e.First}
		for i, step := range r.Steps {
			docs = append(docs, step.Doc)
			found = bad(docs, r.Steps, i) || found
		}
	}
	return found
}

// without returns the characters of a that b lacks.
func without(a, b string) string {
	return strings.Map(func(char rune) rune {
		if strings.ContainsRune(b, char) {
			return -1
		}
		return char
	}, a)
}

func weakList(list model.List, e *property.Execution) model.Failure {
	text := func(doc model.Doc) string { return must(list.VisibleText(doc)) }
	added := make([]string, len(e.Makers))
	removed := make([]string, len(e.Makers))
	for site, r := range e.Replicas {
		before := text(e.First)
		for _, step := range r.Steps {
			if e.Makers[step.Op] == site {
				added[step.Op] = without(text(step.Doc), before)
				removed[step.Op] = without(before, text(step.Doc))
			}
			before = text(step.Doc)
		}
	}
	due := func(executed []property.Step) string {
		typed := text(e.First)
		gone := ""
		for _, step := range executed {
			typed += added[step.Op]
			gone += removed[step.Op]
		}
		return without(typed, gone)
	}
	lost := anyStep(e, func(docs []model.Doc, steps []property.Step, i int) bool {
		return without(due(steps[:i+1]), text(docs[i+1])) != ""
	})
	ghost := anyStep(e, func(docs []model.Doc, steps []property.Step, i int) bool {
		shown := text(docs[i+1])
		twice := strings.ContainsFunc(shown, func(char rune) bool { return strings.Count(shown, string(char)) > 1 })
		return twice || without(shown, due(steps[:i+1])) != ""
	})
	switch {
	case lost:
		return model.Lost
	case ghost:
		return model.Ghost
	}
	texts := allTexts(list, e)
	for _, a := range texts {
		for _, b := range texts {
			// What is left of each when the characters that the other lacks are taken out.
			if without(a, without(a, b)) != without(b, without(b, a)) {
				return model.Reordered
			}
		}
	}
	return ""
}

func allTexts(list model.List, e *property.Execution) []string {
	texts := []string{must(list.VisibleText(e.First))}
	for _, r := range e.Replicas {
		for _, step := range r.Steps {
			texts = append(texts, must(list.VisibleText(step.Doc)))
		}
	}
	slices.Sort(texts)
	return slices.Compact(texts)
}

// haveOneOrder builds the order from the left: the next character is one that no text shows after another.
func haveOneOrder(texts []string) bool {
	all := strings.Join(texts, "")
	for _, next := range all {
		if slices.ContainsFunc(texts, func(text string) bool { return strings.IndexRune(text, next) > 0 }) {
			continue
		}
		var rest []string
		for _, text := range texts {
			rest = append(rest, without(text, string(next)))
		}
		return haveOneOrder(rest)
	}
	return all == ""
}
