package plain

import (
	"fmt"
	"hash/fnv"

	"otcheck/internal/model"
)

// Listed is a System whose documents are text.
type Listed interface {
	model.System
	model.List
}

// Flawed adds the laws to a System. They, and the order of its text, are wrong for about one input in
// Rarity. Which inputs depends on Seed. The flaws never disturb convergence.
type Flawed struct {
	Listed
	Seed, Rarity uint64
}

func (f Flawed) errs(inputs ...string) bool {
	hash := fnv.New64a()
	hash.Write(fmt.Append(nil, f.Seed, inputs))
	return hash.Sum64()>>16%f.Rarity == 0
}

// Traits keeps only what the flaws respect: they depend on the very characters, sites and ids.
func (f Flawed) Traits() model.Traits { return model.Traits{} }

// A derived operation is a composition or an inverse. It is only ever applied.
type derived struct {
	model.Op
	apply func(model.Doc) (model.Doc, error)
}

// Apply implements model.System.
func (f Flawed) Apply(doc model.Doc, op model.Op) (model.Doc, error) {
	if d, ok := op.(derived); ok {
		return d.apply(doc)
	}
	return f.Listed.Apply(doc, op)
}

// Compose sometimes forgets its second operation.
func (f Flawed) Compose(a, b model.Op) (model.Op, error) {
	return derived{Op: a, apply: func(doc model.Doc) (model.Doc, error) {
		doc, err := f.Apply(doc, a)
		if err != nil || f.errs("compose", a.Key(), b.Key()) {
			return doc, err
		}
		return f.Apply(doc, b)
	}}, nil
}

// Invert sometimes returns an operation that does nothing.
func (f Flawed) Invert(op model.Op, before model.Doc) (model.Op, error) {
	return derived{Op: op, apply: func(after model.Doc) (model.Doc, error) {
		if f.errs("invert", op.Key(), string(before)) {
			return after, nil
		}
		return before, nil
	}}, nil
}

// Invariant takes against some documents.
func (f Flawed) Invariant(doc model.Doc) (string, error) {
	if f.errs("invariant", string(doc)) {
		return "an unlucky document", nil
	}
	return "", nil
}

// VisibleText sometimes exchanges the first two characters.
func (f Flawed) VisibleText(doc model.Doc) (string, error) {
	text, err := f.Listed.VisibleText(doc)
	if chars := []rune(text); len(chars) > 1 && f.errs("text", string(doc)) {
		return string(chars[1]) + string(chars[0]) + string(chars[2:]), err
	}
	return text, err
}
