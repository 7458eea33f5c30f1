package check

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"otcheck/internal/engine/work"
	"otcheck/internal/property"
	"otcheck/internal/test/testenv"
)

// listSummary is summary for failures that have a violation in place of a cause.
func listSummary(r *Result, err error) string {
	if err != nil || r.Finding == nil || !r.Minimal || r.Finding.Run.Violation == nil {
		return summary(r, err)
	}
	size := r.Finding.Rank
	return fmt.Sprintf("fails ops=%d doc=%d sites=%d", size.Ops, size.Doc, size.Sites)
}

func TestListVerdicts(t *testing.T) {
	propertyFlag := regexp.MustCompile(`^--property (\S+) `)
	for _, row := range testenv.Table(t, "list-verdicts.txt") {
		a := load(row[0])
		b := parseBounds(propertyFlag.ReplaceAllString(row[1], ""))
		b.Property = propertyFlag.FindStringSubmatch(row[1])[1:]
		engines := []work.Engine{work.Enum, work.Auto}
		if b.Property[0] == property.WeakList && b.Ops == 3 {
			engines = append(engines, work.SAT)
		}
		want := strings.TrimSpace(row[2] + " " + row[3])
		for _, engine := range engines {
			got := listSummary(Check(t.Context(), target(a, b), Options{Bounds: b, Engine: engine}))
			if got != want {
				t.Errorf("%s %s --engine %s: got %s, want %s", row[0], row[1], engine, got, want)
			}
		}
	}
}
