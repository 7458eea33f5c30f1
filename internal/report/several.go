package report

import (
	"slices"
	"strconv"
	"strings"

	"otcheck/internal/check"
	"otcheck/internal/model"
	"otcheck/internal/search"
)

// A Row is one algorithm's part in a comparison: a result, or the error that took its place.
type Row struct {
	Name   string
	Result *check.Result
	Err    error
}

// Several prints one table for several algorithms.
func (t *Terminal) Several(rows []Row) {
	header := []string{"algorithm", "verdict", "ops", "doc", "sites", "failure", "engine"}
	var table [][]string
	for _, row := range rows {
		table = append(table, row.cells())
	}
	if slices.ContainsFunc(table, func(cells []string) bool { return len(cells) > len(header) }) {
		header = append(header, "count")
	}
	t.Table(header, table)
	t.blank()
	t.boundsOfRows(rows)
	for _, row := range rows {
		if note := row.note(); note != "" {
			t.say(note)
		}
	}
	for _, row := range rows {
		if r := row.Result; r != nil && r.Verdict == search.Holds && len(r.Bounds.Property) == 0 {
			t.say(convergenceOnly(r.Target, r.Bounds))
			break
		}
	}
}

func (row Row) cells() []string {
	r := row.Result
	if r == nil {
		return []string{row.Name, "error"}
	}
	var ops, doc, sites, failure string
	if f := r.Finding; f != nil {
		ops = strconv.Itoa(f.Rank.Ops)
		doc = strconv.Itoa(f.Rank.Doc)
		sites = strconv.Itoa(f.Rank.Sites)
		failure = string(f.Run.Failure)
		if f.Run.Cause != nil {
			failure += ", " + string(f.Run.Cause.Culprit)
		}
	}
	cells := []string{title(r.Target), string(r.Verdict), ops, doc, sites, failure, string(r.Engine)}
	if r.Bounds.Count && r.Whole {
		cells = append(cells, model.Number(r.Stats.Failing))
	}
	return cells
}

func (row Row) note() string {
	switch r := row.Result; {
	case r == nil:
		return row.Name + ": " + row.Err.Error()
	case r.Proved:
		return row.Name + " is proved for any number of operations."
	case r.Finding != nil && !r.Minimal:
		return row.Name + ": possibly not minimal: " + r.Reason + "."
	case r.Verdict == search.Incomplete:
		return row.Name + ": " + r.Reason + "."
	}
	return ""
}

// boundsOfRows states each set of bounds once, with the algorithms that it covers.
func (t *Terminal) boundsOfRows(rows []Row) {
	names := map[string][]string{}
	var phrases []string
	for _, row := range rows {
		if row.Result == nil {
			continue
		}
		phrase := boundsWords(row.Result.Bounds)
		if kinds := row.Result.Target.EditKinds; len(kinds) > 0 {
			phrase += "; edits: " + strings.Join(kinds, ", ")
		}
		if names[phrase] == nil {
			phrases = append(phrases, phrase)
		}
		names[phrase] = append(names[phrase], row.Name)
	}
	for _, phrase := range phrases {
		if len(phrases) > 1 {
			t.say("Bounds for " + strings.Join(names[phrase], ", ") + ": " + phrase + ".")
		} else {
			t.paragraph(span{"Bounds: ", bold}, phrase+".")
		}
	}
}
