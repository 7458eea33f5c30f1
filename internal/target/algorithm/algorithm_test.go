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
	if err != nil || !slices.Equal(lines.Fired, []int{9, 2, 4, 6, 11, 12}) ||
		!slices.Equal(lines.Returned, []int{6, 12}) || !slices.Equal(lines.Printed, []string{"moves"}) {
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

func TestShapesStandInOnlyForCallsThatSawNothingElse(t *testing.T) {
	for _, result := range []string{
		"a.replace(pos = b.pos + 1)", "a.replace(pos = b.char)", "a.replace(pos = b.n)", "a.replace(n = 7)",
		`a.replace(pos = getattr(b, "site"))`,
		`a.replace(pos = len(dir(b)))`, `a if hasattr(a, "m") else NOP`,
		"a if a == a.replace(pos = 0) else NOP", "[a.replace(pos = 2), a]",
	} {
		a, err := Parse("test.star", `strings = True
def fields(op):
    return {"n": op.id, "m": 0} if op.id else {"n": op.id}
def transform(a, b):
    return `+result+"\nREADS = lambda op: op.n\n")
		if err != nil {
			t.Fatal(err)
		}
		system, _ := a.On(bounds.Default())
		var ops []model.Op
		for id, edit := range []model.Edit{
			{Insert: "x"}, {Insert: "y"}, {Insert: "xx"}, {Delete: 1}, {Delete: 1}, {Pos: 1, Insert: "x"},
		} {
			op, _ := system.Make(edit, id, id)
			ops = append(ops, op)
		}
		for _, x := range ops {
			for _, y := range ops {
				got, _ := system.Transform(x, y)
				want, _, err := system.Trace(x, y)
				if err != nil || got.JSON() != want.JSON() || got.Key() != want.Key() {
					t.Fatalf("%s: got %s, want %v, %v", result, got.JSON(), want, err)
				}
			}
		}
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
		// No condition names char, so only getattr could reach it.
		want.CharsUnread = !strings.Contains(condition, "getattr")
		want.CharsOnlyCompared = want.CharsUnread
		if err != nil || a.Traits != want {
			t.Errorf("%s: got %+v, %v", condition, a.Traits, err)
		}
	}
}
