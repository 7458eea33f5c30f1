package algorithm

import (
	"slices"
	"strings"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/model"
)

func trace(t *testing.T, source string) (model.Lines, error) {
	a, err := Parse("test.star", source)
	if err != nil {
		t.Fatal(err)
	}
	system, _ := a.On(bounds.Default())
	x, _ := system.Make(model.Edit{Insert: "x"}, 1, 1)
	y, _ := system.Make(model.Edit{Insert: "y"}, 0, 0)
	_, lines, tracedErr := system.Trace(x, y)
	if _, err := system.Transform(x, y); (err == nil) != (tracedErr == nil) {
		t.Errorf("plain: %v, but traced: %v", err, tracedErr)
	}
	return lines, tracedErr
}

func TestTraceHasExactlyTheLinesThatRan(t *testing.T) {
	lines, err := trace(t, `def stays(a, b):
    if a.pos == b.pos and a.site < b.site:
        return True
    elif a.pos > 0:
        return None
    return False

def transform(a, b):
    if a.kind == INS and stays(a, b):
        return a
    print("moves")
    return a.replace(
        pos = 1)
`)
	if err != nil || !slices.Equal(lines.Fired, []int{9, 2, 4, 6, 11, 12}) || !slices.Equal(lines.Returned, []int{6, 12}) || !slices.Equal(lines.Printed, []string{"moves"}) {
		t.Errorf("got %+v, %v", lines, err)
	}
}

func TestTracingHasTheSameStepBudget(t *testing.T) {
	loop := "def transform(a, b):\n    for i in range(N):\n        x = i\n    return a\n"
	if _, err := trace(t, strings.Replace(loop, "N", "120000", 1)); err != nil {
		t.Error(err)
	}
	if _, err := trace(t, strings.Replace(loop, "N", "250000", 1)); !model.Is[*model.Fault](err) {
		t.Errorf("got %v", err)
	}
}

func TestReductionsApplyOnlyWhereTheFileCannotTell(t *testing.T) {
	for condition, want := range map[string]model.Traits{
		"a.pos < b.pos":                     {SitesUnread: true, SitesOnlyOrdered: true, IDsOpaque: true},
		"(a.pos, a.site) < (b.pos, b.site)": {SitesOnlyOrdered: true, IDsOpaque: true},
		"a.site == 0":                       {IDsOpaque: true},
		"a.id in set([b.id])":               {SitesUnread: true, SitesOnlyOrdered: true, IDsOpaque: true},
		"a.id in (0, 1)":                    {SitesUnread: true, SitesOnlyOrdered: true},
		"a.id < b.id":                       {SitesUnread: true, SitesOnlyOrdered: true},
		"max(set([a.id]))":                  {SitesUnread: true, SitesOnlyOrdered: true},
		"set([a.id]) & set([0])":            {SitesUnread: true, SitesOnlyOrdered: true},
		`getattr(a, "si" + "te")`:           {},
	} {
		a, err := Parse("test.star", "def transform(a, b):\n    return a if "+condition+" else NOP\n")
		if err != nil || a.Traits != want {
			t.Errorf("%s: got %+v, %v", condition, a.Traits, err)
		}
	}
}
