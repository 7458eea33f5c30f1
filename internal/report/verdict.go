package report

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"otcheck/internal/bounds"
	"otcheck/internal/check"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/search"
)

func (t *Terminal) bounds(label string, b bounds.Bounds) {
	t.paragraph(span{label, bold}, strings.Join(b.Phrases(), ", ")+".")
}

// Check prints the result of a search, the verdict first.
func (t *Terminal) Check(r *check.Result) {
	engine := engineWords(r.Engine, r.Solver)
	switch r.Verdict {
	case search.Holds:
		t.paragraph(span{"HOLDS: ", green}, r.Target.Name+": no scenario within these bounds fails")
		t.bounds("Bounds: ", r.Bounds)
		if r.Proved {
			t.say(proofWords(r.Bounds, engine))
		} else {
			t.say("Searched by " + engine + ": " + workWords(r.Stats) + ".")
		}
	case search.Fails:
		run := r.Finding.Run
		t.paragraph(span{"FAILS: ", red}, r.Target.Name+": "+failureWords(run.Failure)+" ("+sizeWords(run)+")")
		if r.Minimal {
			t.say(fmt.Sprintf("The smallest such scenario under %s control, found by %s.", r.Bounds.Control, engine))
		} else {
			t.say(fmt.Sprintf("Found by %s under %s control, and possibly not minimal: %s.", engine, r.Bounds.Control, r.Reason))
		}
	default:
		t.paragraph(span{"INCOMPLETE: ", yellow}, r.Target.Name+": "+r.Reason)
		t.bounds("Asked for: ", r.Bounds)
		if r.CoveredOps > 0 {
			t.paragraph(span{"Fully covered: ", bold}, "no scenario within those bounds and with up to "+model.Plural(r.CoveredOps, "operation")+" fails.")
		} else {
			t.paragraph(span{"Fully covered: ", bold}, "nothing yet. No failure has turned up so far.")
		}
	}
	if r.Bounds.Count && r.Whole {
		t.paragraph(span{"Count: ", bold}, model.Plural(r.Stats.Failing, "failing signature assignment")+".")
	} else if r.Bounds.Count {
		t.paragraph(span{"Count: ", bold}, "not finished.")
	}
	if r.Finding != nil {
		t.blank()
		t.scenario(r.Target, r.Finding.Run)
	}
	if len(r.Notes) > 0 {
		t.blank()
	}
	for _, note := range r.Notes {
		t.say(note)
	}
}

func proofWords(b bounds.Bounds, engine string) string {
	proved, scope := "TP1 and TP2", "any number of operations and sites"
	if b.Control == model.Server {
		proved = "TP1, which is enough behind a server"
	} else if b.Sites == 2 {
		proved, scope = "TP1, which is enough for two sites", "any number of operations"
	}
	return fmt.Sprintf("In fact %s proved %s, so the answer covers %s, on documents of any length.", engine, proved, scope)
}

// A Row is one algorithm's part in a comparison: a result, or the error that took its place.
type Row struct {
	Name   string
	Result *check.Result
	Err    error
}

// Several prints one table for several algorithms.
func (t *Terminal) Several(rows []Row) {
	var table [][]string
	var notes []string
	namesByBounds := map[string][]string{}
	var boundsInOrder []string
	for _, row := range rows {
		r := row.Result
		if r == nil {
			table, notes = append(table, []string{row.Name, "error"}), append(notes, row.Name+": "+row.Err.Error())
			continue
		}
		cells := []string{row.Name, string(r.Verdict), "", "", "", "", string(r.Engine)}
		if f := r.Finding; f != nil {
			cells[2], cells[3], cells[4], cells[5] = strconv.Itoa(f.Rank.Ops), strconv.Itoa(f.Rank.Doc), strconv.Itoa(f.Rank.Sites), string(f.Run.Failure)
			if f.Run.Cause != nil {
				cells[5] += ", " + string(f.Run.Cause.Culprit)
			}
		}
		if r.Bounds.Count && r.Whole {
			cells = append(cells, model.Number(r.Stats.Failing))
		}
		switch {
		case r.Proved:
			notes = append(notes, row.Name+" is proved for any number of operations.")
		case r.Finding != nil && !r.Minimal:
			notes = append(notes, row.Name+": possibly not minimal: "+r.Reason+".")
		case r.Verdict == search.Incomplete:
			notes = append(notes, row.Name+": "+r.Reason+".")
		}
		phrase := strings.Join(r.Bounds.Phrases(), ", ")
		if namesByBounds[phrase] == nil {
			boundsInOrder = append(boundsInOrder, phrase)
		}
		table, namesByBounds[phrase] = append(table, cells), append(namesByBounds[phrase], row.Name)
	}
	header := []string{"algorithm", "verdict", "ops", "doc", "sites", "failure", "engine"}
	for _, cells := range table {
		if len(cells) > len(header) {
			header = append(header, "count")
		}
	}
	t.Table(header, table)
	t.blank()
	for _, phrase := range boundsInOrder {
		if len(boundsInOrder) > 1 {
			t.say("Bounds for " + strings.Join(namesByBounds[phrase], ", ") + ": " + phrase + ".")
		} else {
			t.paragraph(span{"Bounds: ", bold}, phrase+".")
		}
	}
	for _, note := range notes {
		t.say(note)
	}
}

// Proof prints both properties, and ends with what they mean.
func (t *Terminal) Proof(p *check.Proof) {
	properties := []struct {
		name string
		check.Property
	}{{"TP1", p.TP1}, {"TP2", p.TP2}}
	for _, property := range properties {
		switch property.Verdict {
		case search.Holds:
			t.paragraph(span{property.name + " holds: ", green}, "proved for all positions, characters, sites and extra fields, on documents of any length.")
		case search.Fails:
			t.paragraph(span{property.name + " fails: ", red}, "it is violated in a failing scenario ("+sizeWords(property.Run)+").")
		default:
			t.unknownProperty(property.name, property.Property, p.Bounds)
		}
	}
	for _, property := range properties {
		if property.Run != nil {
			t.blank()
			t.print(line{{"The scenario for " + property.name, bold}})
			t.scenario(p.Target, property.Run)
		}
	}
	t.blank()
	t.paragraph(span{"Meaning: ", bold}, p.Target.Name+" "+meaning(p)+".")
}

func (t *Terminal) unknownProperty(name string, p check.Property, b bounds.Bounds) {
	label := span{name + " unknown: ", yellow}
	if p.Violation == nil {
		t.paragraph(label, p.Reason+".")
		return
	}
	t.paragraph(label, "these values violate it, but a run may never produce them:")
	for i, op := range p.Violation {
		t.paragraph(span{"    " + string(rune('a'+i)) + " = ", plain}, op)
	}
	if p.Reason != "" {
		t.paragraph(span{"  ", plain}, "The search for a scenario was cut short: "+p.Reason+".")
	} else {
		t.paragraph(span{"  ", plain}, "No failing scenario with a violation turned up within "+strings.Join(b.Phrases(), ", ")+".")
	}
}

func meaning(p *check.Proof) string {
	switch tp1, tp2 := p.TP1.Verdict, p.TP2.Verdict; {
	case tp1 == search.Holds && tp2 == search.Holds:
		return "is safe peer to peer, and behind a server"
	case tp1 == search.Holds && tp2 == search.Fails:
		return "is safe behind a server only (or between two sites), not peer to peer"
	case tp1 == search.Holds:
		return "is safe behind a server; whether it is peer to peer stays open"
	case tp1 == search.Fails && (len(p.TP1.Run.Scenario.Ops) == 2 || p.Bounds.Control == model.Server):
		return "is safe neither peer to peer nor behind a server"
	case tp1 == search.Fails || tp2 == search.Fails:
		return "is not safe peer to peer, and not proved safe behind a server; check --control server searches that"
	}
	return "is proved safe neither peer to peer nor behind a server; check gives answers within bounds"
}

// Comparison prints both engines' results for each number of operations.
func (t *Terminal) Comparison(c *check.Comparison) {
	families := model.Plural(c.Compared, "trace family")
	switch {
	case c.Disagreement != nil:
		t.paragraph(span{"DISAGREE: ", red}, c.Target.Name+": the engines give different answers for one trace family")
	case c.Agree():
		t.paragraph(span{"AGREE: ", green}, c.Target.Name+": both engines give the same answer for each of "+families)
	default:
		t.paragraph(span{"INCOMPLETE: ", yellow}, c.Target.Name+": an engine did not finish; no difference in the "+families+" that both decided")
	}
	t.bounds("Bounds: ", c.Bounds)
	t.blank()
	var rows [][]string
	sides := []check.Side{c.Enum, c.SAT}
	engines := []work.Engine{work.Enum, work.SAT}
	for at := range max(len(c.Enum.Levels), len(c.SAT.Levels)) {
		for i, side := range sides {
			if at < len(side.Levels) {
				rows = append(rows, levelRow(engines[i], side.Levels[at], c.Bounds.Count))
			}
		}
	}
	header := []string{"ops", "engine", "verdict", "doc", "sites", "failing", "work", "time"}
	if c.Bounds.Count {
		header[5] = "count"
	}
	t.Table(header, rows)
	for i, side := range sides {
		if side.Reason != "" {
			t.say("Unfinished, " + engineWords(engines[i], c.Solver) + ": " + side.Reason + ".")
		}
	}
	if d := c.Disagreement; d != nil {
		t.blank()
		t.say("The enumerator says that the family " + d.Enum + ". The SAT engine says that it " + d.SAT + ".")
		t.blank()
		t.scenario(c.Target, d.Run)
	}
}

func levelRow(engine work.Engine, l check.Level, counting bool) []string {
	row := []string{strconv.Itoa(l.Ops), string(engine), string(l.Verdict), "", "", "", model.Number(l.Stats.Assignments) + " assignments", l.Elapsed.Round(time.Millisecond).String()}
	if l.Verdict == search.Fails {
		row[3], row[4] = strconv.Itoa(l.Smallest.Doc), strconv.Itoa(l.Smallest.Sites)
	}
	if l.Verdict != search.Incomplete && counting {
		row[5] = model.Number(l.Stats.Failing)
	} else if l.Verdict != search.Incomplete {
		row[5] = fmt.Sprintf("%d of %d", l.Failing, l.Families)
	}
	if engine == work.SAT {
		row[6] = model.Plural(l.Stats.Queries, "query")
	}
	return row
}
