package algorithm

import (
	"strings"
	"testing"
)

func withLine(line string) string { return "def transform(a, b):\n    " + line + "\n    return a\n" }

func TestPythonSyntaxIsNamedByLine(t *testing.T) {
	for line, want := range map[string]string{
		"if a is None: pass":          "write == as in x == None",
		"x = a is not None":           "write != as in x != None",
		`print(f"at {a.pos} # is")`:   "no f-strings",
		`x = f'{a.pos}'`:              "no f-strings",
		"x = {a.id, b.id}":            "no set literals",
		"x = a.replace(s = {b.id})":   "no set literals",
		"x = {o.id for o in (a, b)}":  "no set comprehensions",
		"x = any(o for o in (a, b))":  "no generators",
		"x = 0 < a.pos < 2":           "no chained comparisons",
		"import math":                 "cannot import",
		"assert a.pos":                "call fail(",
		"raise ValueError()":          "call fail(",
		"def f(x: int): pass":         "no type annotations",
		"def f(x) -> int: pass":       "no type annotations",
		"x = sum([1])":                "no sum",
		`x = "this is" 3  # it is so`: "",
	} {
		_, err := Parse("test.star", withLine(line))
		if err == nil || !strings.HasPrefix(err.Error(), "test.star:2:") || !strings.Contains(err.Error(), want) ||
			want == "" && strings.Contains(err.Error(), "Starlark has no") {
			t.Errorf("%s: got %v", line, err)
		}
	}
}

func TestComparisonsThatAreNeverTrueGetAHint(t *testing.T) {
	for line, want := range map[string]string{
		`x = a.kind == "ins"`:                   "write INS,",
		`x = "Delete" != b.kind`:                "write DEL,",
		`x = a.kind in ["remove"]`:              "write INS or DEL,",
		`x = (a.kind, b.kind) == (INS, "del")`:  "write DEL,",
		`k, p = a.kind, a.pos; x = k == "ins"`:  "write INS,",
		`x = a.char == "y"`:                     `write ord("y")`,
		`x = a.kind == INS and a.tag == "ins"`:  "",
		`k = a.kind; k = str(k); x = k == "IN"`: "",
	} {
		a, err := Parse("test.star", withLine(line))
		if err != nil {
			t.Fatal(err)
		}
		if want == "" && len(a.Hints) == 0 {
			continue
		}
		if want == "" || len(a.Hints) != 1 || a.Hints[0].Line != 2 || !strings.Contains(a.Hints[0].Text, want) {
			t.Errorf("%s: got %+v", line, a.Hints)
		}
	}
}
