package report

import (
	"cmp"
	"fmt"
	"strings"

	"otcheck/internal/check"
	"otcheck/internal/model"
	"otcheck/internal/property"
	"otcheck/internal/replay"
)

// A breach is a run that violates a property beyond convergence.
type breach struct {
	*property.Violation
	run *replay.Run
}

func (b breach) summary() string {
	switch b.Failure {
	case model.Lost:
		return fmt.Sprintf("%s is lost: %s shows %s, and no operation that it ran removed that character.",
			b.introduce(0), b.where(b.Place), b.witnessText(0))
	case model.Ghost:
		return fmt.Sprintf("%s is a ghost: %s shows %s, %s.",
			b.introduce(0), b.where(b.Place), b.witnessText(0), ghostReason(b.Characters[0]))
	case model.Reordered:
		return fmt.Sprintf("%s and %s are reordered: %s shows %s, but %s shows %s.", b.introduce(0), b.introduce(1),
			b.where(b.Witnesses[0].Place), b.witnessText(0), b.where(b.Witnesses[1].Place), b.witnessText(1))
	case model.Cycle:
		var links, characters []string
		for i := range b.Witnesses {
			characters = append(characters, b.introduce(i))
			links = append(links, b.witnessText(i)+" has "+b.link(i))
		}
		return "No single order of " + list(characters) + " fits every text: " + list(links) + "."
	case model.BadCompose:
		return fmt.Sprintf("%s runs %s and then %s, and their composition gives another document.",
			b.replica().Name(), opName(b.step(-1).Op), opName(b.step(0).Op))
	case model.BadInvert:
		return fmt.Sprintf("%s runs %s, and its inverse does not bring the document back.",
			b.replica().Name(), opName(b.step(0).Op))
	case model.BadInvariant:
		return fmt.Sprintf("The document of %s is not well formed: %s.",
			b.where(b.Place), strings.TrimSuffix(b.Message, "."))
	default:
		return fmt.Sprintf("Checking the property %s on %s, %s.", b.Property, b.where(b.Place), b.Message)
	}
}

// introduce names a character and who typed it.
func (b breach) introduce(i int) string {
	c := b.Characters[i]
	quoted := string(model.Quote(c.Char))
	switch c.TypedBy {
	case property.AtFirst:
		return quoted + " (in the first document)"
	case property.Nobody:
		return quoted + " (typed by nobody)"
	}
	return fmt.Sprintf("%s (typed by site %d in %s)", quoted, b.run.Scenario.Ops[c.TypedBy].Site, opName(c.TypedBy))
}

func ghostReason(c property.Character) string {
	switch {
	case c.Ghost == property.Doubled:
		return "which has it more than once"
	case c.RemovedBy != nil:
		return "although it ran " + opName(*c.RemovedBy) + ", which removed it"
	}
	return "although no operation that it ran added it"
}

// link is the order that witness i shows.
func (b breach) link(i int) string {
	next := b.Characters[(i+1)%len(b.Characters)]
	return string(model.Quote(b.Characters[i].Char) + " before " + model.Quote(next.Char))
}

func (b breach) witnessText(i int) string { return string(model.Quote(b.Witnesses[i].Text)) }

// where names a replica at one moment.
func (b breach) where(at property.Place) string {
	replica := b.run.Replicas[at.Replica]
	if at.Step == property.AtFirst {
		return replica.Name() + " at the start"
	}
	return replica.Name() + " after " + opName(replica.Steps[at.Step].Op)
}

func (b breach) replica() replay.Replica { return b.run.Replicas[b.Replica] }

// step returns the guilty step, or with an offset of -1 the one before it.
func (b breach) step(offset int) replay.Step { return b.replica().Steps[b.Step+offset] }

// document is the guilty replica's after step(offset).
func (b breach) document(offset int) string {
	if b.Step+offset == property.AtFirst {
		return b.run.First
	}
	return b.step(offset).Change.After()
}

// executed spells out what step(offset) ran, since a law is about its exact value.
func (b breach) executed(offset int) string {
	step := b.step(offset)
	return opName(step.Op) + ": " + string(b.run.Forms[step.Form].Value)
}

func (b breach) explanation(target check.About) *explanation {
	e := &explanation{Summary: b.summary()}
	if len(b.Witnesses) > 1 {
		texts := part{Title: "The texts that cannot be reconciled"}
		for i, w := range b.Witnesses {
			texts.Facts = append(texts.Facts, b.where(w.Place)+": "+b.witnessText(i)+", with "+b.link(i))
		}
		e.Parts = append(e.Parts, texts)
	}
	if e.Parts = append(e.Parts, b.lawParts()...); b.Step == property.AtFirst || b.Op != "" {
		return e
	}
	if steps := b.run.Derivation(b.step(0).Form); len(steps) > 0 {
		const mostShown = 8
		title := "How " + opName(b.step(0).Op) + " was transformed for " + b.replica().Name()
		e.Parts = append(e.Parts, part{Title: title, Equations: equations(target, steps[max(0, len(steps)-mostShown):])})
		e.Terms = []string{termT}
	}
	return e
}

func (b breach) lawParts() []part {
	derived := []string{"which is: " + string(b.Op), "gives: " + string(b.Got)}
	switch {
	case b.Failure == model.BadCompose:
		inTurn := []string{"on: " + b.document(-2), b.executed(-1), b.executed(0), "gives: " + string(b.Want)}
		return []part{{Title: "One after the other", Facts: inTurn}, {Title: "Their composition", Facts: derived}}
	case b.Failure == model.BadInvert:
		done := []string{"on: " + b.document(-1), b.executed(0), "gives: " + b.document(0)}
		return []part{{Title: "The operation", Facts: done}, {Title: "Its inverse", Facts: derived}}
	case b.Failure == model.BadInvariant:
		return []part{{Title: "The document", Facts: []string{cmp.Or(string(b.Got), b.document(0))}}}
	case b.Op != "":
		return []part{{Title: "The operation that " + b.Property + " returned", Facts: []string{string(b.Op)}}}
	}
	return nil
}

// mark is what stands at the guilty step.
func (b breach) mark() string {
	switch b.Failure {
	case model.Lost:
		return string(model.Quote(b.Characters[0].Char)) + " is lost"
	case model.Ghost:
		return string(model.Quote(b.Characters[0].Char)) + " is a ghost"
	case model.Reordered:
		return "reordered here"
	case model.Cycle:
		return "closes a cycle"
	case model.BadInvariant:
		return "not well formed"
	case model.BadCompose, model.BadInvert:
		return b.Property + " is wrong"
	default:
		if b.Op != "" {
			return b.Property + " is wrong" // it returned, and apply threw on that
		}
		return b.Property + " threw"
	}
}

// diagnosis is Story.diagnosis for a breach.
func (b breach) diagnosis(tombstones string) (meaning, cure string) {
	const unseen = "No replicas diverge here, so a check of convergence alone misses this: "
	switch b.Failure {
	case model.Lost:
		return unseen + "a character that nobody deleted is gone.",
			"correct transform so that an insert survives every concurrent operation, and a delete takes only the " +
				"characters that its site saw. A delete that has an insert inside it must split in two."
	case model.Ghost:
		return unseen + "a text shows a character that should not be there.",
			"correct transform so that a delete still takes every character that its site saw, and an insert " +
				"adds its own text just once."
	case model.Reordered:
		return unseen + "users see two characters change places.",
			"correct transform so that an insert stays between the same neighbours. If the edit itself moves " +
				"text, leave it out of edits under a list property."
	case model.Cycle:
		return "Any two texts agree on the characters that they share, so this scenario meets weak-list. Taken " +
				"together they contradict each other, which breaks strong-list, and is usual for OT without tombstones.",
			"check with --property weak-list if that is enough for your users. " + tombstones
	case model.BadCompose:
		return "A client that composes its edits before it sends them makes others see a different document " +
				"from its own.",
			"correct compose for these two operations; until then, send them one by one."
	case model.BadInvert:
		return "Undo would leave a document that the user never had.",
			"correct invert for this operation: it must restore all that the operation overwrote."
	case model.BadInvariant:
		return b.invariantDiagnosis()
	default:
		if b.Op != "" {
			return "The operation that " + b.Property + " returned does not fit the document that it is for.",
				"correct " + b.Property + " for this input, or apply if that operation is right."
		}
		return "The implementation throws on values that it made itself.", "handle this input in " + b.Property + "."
	}
}

func (b breach) invariantDiagnosis() (meaning, cure string) {
	switch {
	case b.Step == property.AtFirst:
		return "The first document already breaks the invariant.", "correct documents, or the invariant."
	case b.step(0).Local:
		return "A site's own edit breaks the invariant.",
			"leave that edit out of edits if users cannot make it, or have apply keep the document well formed."
	}
	return "An operation from another site breaks the invariant here.",
		"have transform drop or adjust such an operation, or have apply repair the document."
}
