package replay

import (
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
	was, is := []rune(before), []rune(after)
	limit := min(len(was), len(is))
	if textOp, ok := op.(text.Op); ok && before != after {
		for _, change := range textOp.Changes() {
			limit = min(limit, max(0, change.Pos)+len(`"`))
		}
	}
	left := 0
	for left < limit && was[left] == is[left] {
		left++
	}
	right := 0
	for left+right < min(len(was), len(is)) && was[len(was)-1-right] == is[len(is)-1-right] {
		right++
	}
	return Change{
		Left: string(is[:left]), Right: string(is[len(is)-right:]),
		Removed: string(was[left : len(was)-right]), Added: string(is[left : len(is)-right]),
	}
}

func (f *form) operation() Operation {
	if f.err != nil {
		return Operation{Text: "(threw)"}
	}
	operation := Operation{Text: f.value.String(), Value: f.value.JSON()}
	if extended, ok := f.value.(interface{ Extras() string }); ok {
		operation.Extras = extended.Extras()
	}
	return operation
}

func (f *form) export() Form {
	exported := Form{Op: f.op, A: -1, B: -1, Operation: f.operation(), Lines: f.lines}
	if f.a != nil {
		exported.A, exported.B = f.a.index, f.b.index
	}
	return exported
}
