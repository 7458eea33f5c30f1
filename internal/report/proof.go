package report

import (
	"cmp"
	"strings"

	"otcheck/internal/bounds"
	"otcheck/internal/check"
	"otcheck/internal/control"
	"otcheck/internal/search"
)

// A claim is one thing that prove decides.
type claim struct {
	name string
	// proved finishes the sentence that says that it holds.
	proved string
	check.Property
}

// claims lists what was decided: first the property, if one was asked for.
func claims(p *check.Proof) (all []claim) {
	if p.Property != nil {
		proved := "proved under " + string(p.Bounds.Control) +
			" control, for any number of sites and operations, on documents of any length."
		all = append(all, claim{name: list(p.Bounds.Property), proved: proved, Property: *p.Property})
	}
	proved := "proved for all positions, characters, sites and extra fields, on documents of any length."
	if p.Bounds.MaxLen != 0 {
		proved = "proved for all positions, characters, sites and extra fields, for edits and documents of any length."
	}
	return append(all,
		claim{name: "TP1", proved: proved, Property: p.TP1},
		claim{name: "TP2", proved: proved, Property: p.TP2})
}

// Proof prints each property's verdict, then the scenarios, and ends with what they mean.
func (t *Terminal) Proof(p *check.Proof) {
	for _, c := range claims(p) {
		switch c.Verdict {
		case search.Holds:
			t.paragraph(span{c.name + " holds: ", green}, c.proved)
		case search.Fails:
			t.paragraph(span{c.name + " fails: ", red}, "it is violated in a failing scenario ("+sizeWords(c.Run)+").")
		default:
			t.unknownClaim(c, p.Bounds)
		}
	}
	t.aside(termTP1 + " " + termTP2)
	for _, c := range claims(p) {
		if c.Run != nil {
			t.blank()
			t.print(line{{"The scenario for " + c.name, bold}})
			t.scenario(Story{Target: p.Target, Run: c.Run})
		}
	}
	t.blank()
	conclusion := p.Target.Name + " " + meaning(p) + "."
	run := p.Counterexample()
	if run == nil {
		t.paragraph(span{"Meaning: ", bold}, conclusion)
		return
	}
	diagnosis, cure := Story{Target: p.Target, Run: run}.diagnosis()
	t.paragraph(span{"Meaning: ", bold}, conclusion+" "+diagnosis)
	t.paragraph(span{"What to try: ", bold}, capitalise(cure))
}

func (t *Terminal) unknownClaim(c claim, b bounds.Bounds) {
	label := span{c.name + " unknown: ", yellow}
	inVain := "violation of " + c.name + " turned up in a run within " + boundsWords(b) + "."
	if c.Violation == nil {
		t.paragraph(label, cmp.Or(c.Reason, "there is no proof, and no "+strings.TrimSuffix(inVain, "."))+".")
		return
	}
	t.paragraph(label, "these values violate it, but a run may never produce them:")
	for i, op := range c.Violation {
		t.paragraph(span{"    " + string(rune('a'+i)) + " = ", plain}, op)
	}
	switch {
	case c.name == "TP2" && control.Of(b.Control).Needs(bounds.MaxSites) == control.TP1:
		t.paragraph(span{"  ", plain}, "A server does not need TP2, so no run was sought.")
	case c.Reason != "":
		t.paragraph(span{"  ", plain}, "The search for a run that violates "+c.name+" was cut short: "+c.Reason+".")
	default:
		t.paragraph(span{"  ", plain}, "No "+inVain)
	}
}

// meaning finishes a sentence that starts with the function's name.
func meaning(p *check.Proof) string {
	under := " under " + string(p.Bounds.Control) + " control"
	switch {
	case p.Property != nil && p.Property.Verdict == search.Holds:
		return "converges and meets " + list(p.Bounds.Property) + under + ", for any number of operations"
	case p.Property != nil && p.Property.Verdict == search.Fails:
		return "does not meet " + list(p.Bounds.Property) + under + ": " + failureWords(p.Property.Run.Failure)
	case p.Property != nil:
		return "is not proved to meet " + list(p.Bounds.Property) + under + "; check gives answers within bounds"
	case p.Uncovered() && p.Verdict() == search.Fails:
		return "fails" + under + ", and violates TP1 or TP2"
	case p.Uncovered():
		return "has no proof" + under + ", which TP1 and TP2 do not cover; check --control " +
			string(p.Bounds.Control) + " searches for a failure"
	}
	return convergenceMeaning(p)
}

func convergenceMeaning(p *check.Proof) string {
	tp1 := p.TP1.Verdict
	tp2 := p.TP2.Verdict
	switch {
	case tp1 == search.Holds && tp2 == search.Holds:
		return "is safe peer to peer, and behind a server"
	case tp1 == search.Holds && tp2 == search.Fails:
		return "is safe behind a server only (or between two sites), not peer to peer"
	case tp1 == search.Holds:
		return "is safe behind a server; whether it is peer to peer stays open"
	case tp1 == search.Fails && (len(p.TP1.Run.Scenario.Ops) == 2 || control.Of(p.Bounds.Control).HasServer()):
		return "is safe neither peer to peer nor behind a server"
	case tp1 == search.Fails || tp2 == search.Fails:
		return "is not safe peer to peer, and not proved safe behind a server; check --control server searches that"
	}
	return "is proved safe neither peer to peer nor behind a server; check gives answers within bounds"
}
