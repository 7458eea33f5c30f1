package replay

import (
	"unicode/utf8"

	"otcheck/internal/model"
	"otcheck/internal/target/text"
)

// show returns a document for people: text in quotes, with hidden cells marked, or else JSON.
func (r *replayer) show(doc model.Doc) string {
	if _, isText := r.system.(text.System); isText {
		return `"` + text.Show(doc) + `"`
	}
	return string(r.view(doc))
}

// diff finds the changed stretch of a shown document. In "xx" only the operation knows which x is new.
func diff(before, after string, op model.Op) Change {
	shorter := min(len(before), len(after))
	limit := shorter
	if textOp, ok := op.(text.Op); ok && before != after {
		for _, change := range textOp.Changes() {
			limit = min(limit, byteOffset(before, max(0, change.Pos)+len(`"`)))
		}
	}
	left := 0
	for left < limit && before[left] == after[left] {
		left++
	}
	for left < len(after) && !utf8.RuneStart(after[left]) {
		left--
	}
	right := 0
	for left+right < shorter && before[len(before)-1-right] == after[len(after)-1-right] {
		right++
	}
	for right > 0 && !utf8.RuneStart(after[len(after)-right]) {
		right--
	}
	return Change{
		Left:    after[:left],
		Removed: before[left : len(before)-right],
		Added:   after[left : len(after)-right],
		Right:   after[len(after)-right:],
	}
}

func byteOffset(s string, runes int) int {
	for i := range s {
		if runes == 0 {
			return i
		}
		runes--
	}
	return len(s)
}

// sketch is an operation at the least cost: with neither its label nor its value.
func (f *form) sketch() Operation {
	if f.err != nil {
		return Operation{Text: "(threw)"}
	}
	operation := Operation{Text: f.value.String()}
	if extended, ok := f.value.(interface{ Extras() string }); ok {
		operation.Extras = extended.Extras()
	}
	return operation
}

func (r *replayer) operation(f *form) Operation {
	operation := f.sketch()
	if f.err != nil {
		return operation
	}
	operation.Value = f.value.JSON()
	if model.Offers(r.system, model.ExportLabel) {
		// A label is only a nicety, so one that fails must not change a verdict.
		if label, err := r.system.(model.Labeller).Label(f.value); err == nil && label != "" {
			operation.Text = label
		}
	}
	return operation
}

// exportForms copies the forms into the run. Those that a replica only passes through are most of a
// large run, and are then only sketched.
func (r *replayer) exportForms(run *Run) {
	const largeRun = 10_000
	executed := make([]bool, len(r.forms))
	for _, replica := range run.Replicas {
		for _, index := range replica.Executes {
			executed[index] = true
		}
	}
	run.Forms = make([]Form, len(r.forms))
	for i := 0; i < len(r.forms) && !r.stopped(); i++ {
		f := r.forms[i]
		exported := Form{Op: f.op, A: -1, B: -1, Lines: f.lines}
		if f.a != nil {
			exported.A = f.a.index
			exported.B = f.b.index
		}
		if executed[i] || len(r.forms) < largeRun {
			exported.Operation = r.operation(f)
		} else {
			exported.Operation = f.sketch()
		}
		run.Forms[i] = exported
	}
}
