package report

import (
	"fmt"
	"strconv"
	"time"

	"otcheck/internal/check"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/search"
)

// Comparison prints both engines' results for each number of operations.
func (t *Terminal) Comparison(c *check.Comparison) {
	t.comparisonVerdict(c)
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
	failing := "failing"
	if c.Bounds.Count {
		failing = "count"
	}
	t.Table([]string{"ops", "engine", "verdict", "doc", "sites", failing, "work", "time"}, rows)
	for i, side := range sides {
		if side.Reason != "" {
			t.say("Unfinished, " + engineWords(engines[i], c.Solver) + ": " + side.Reason + ".")
		}
	}
	if d := c.Disagreement; d != nil {
		t.blank()
		t.say("The enumerator says that the family " + d.Enum + ". The SAT engine says that it " + d.SAT + ".")
		t.blank()
		t.scenario(Story{Target: c.Target, Run: d.Run})
	}
}

func (t *Terminal) comparisonVerdict(c *check.Comparison) {
	name := c.Target.Name
	families := model.Plural(c.Compared, "trace family")
	switch {
	case c.Disagreement != nil:
		t.paragraph(span{"DISAGREE: ", red}, name+": the engines give different answers for one trace family")
	case c.Agree():
		t.paragraph(span{"AGREE: ", green}, name+": both engines give the same answer for each of "+families)
	default:
		t.paragraph(span{"INCOMPLETE: ", yellow},
			name+": an engine did not finish; no difference in the "+families+" that both decided")
	}
}

func levelRow(engine work.Engine, l check.Level, counting bool) []string {
	var doc, sites, failing string
	if l.Verdict == search.Fails {
		doc = strconv.Itoa(l.Smallest.Doc)
		sites = strconv.Itoa(l.Smallest.Sites)
	}
	if l.Verdict != search.Incomplete && counting {
		failing = model.Number(l.Stats.Failing)
	} else if l.Verdict != search.Incomplete {
		failing = fmt.Sprintf("%d of %d", l.Failing, l.Families)
	}
	effort := model.Number(l.Stats.Assignments) + " assignments"
	if engine == work.SAT {
		effort = model.Plural(l.Stats.Queries, "query")
	}
	elapsed := l.Elapsed.Round(time.Millisecond).String()
	return []string{strconv.Itoa(l.Ops), string(engine), string(l.Verdict), doc, sites, failing, effort, elapsed}
}
