package report

import (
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

func claims(p *check.Proof) []claim {
	const proved = "proved for all positions, characters, sites and extra fields, on documents of any length."
	return []claim{{name: "TP1", proved: proved, Property: p.TP1}, {name: "TP2", proved: proved, Property: p.TP2}}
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
	t.paragraph(span{"Meaning: ", bold}, p.Target.Name+" "+meaning(p)+".")
}

func (t *Terminal) unknownClaim(c claim, b bounds.Bounds) {
	label := span{c.name + " unknown: ", yellow}
	if c.Violation == nil {
		t.paragraph(label, c.Reason+".")
		return
	}
	t.paragraph(label, "these values violate it, but a run may never produce them:")
	for i, op := range c.Violation {
		t.paragraph(span{"    " + string(rune('a'+i)) + " = ", plain}, op)
	}
	if c.Reason != "" {
		t.paragraph(span{"  ", plain}, "The search for a run that violates "+c.name+" was cut short: "+c.Reason+".")
	} else {
		t.paragraph(span{"  ", plain}, "A violation of "+c.name+" was sought in vain within "+boundsWords(b)+".")
	}
}

func meaning(p *check.Proof) string {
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
