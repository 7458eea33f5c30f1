package usage

import (
	"strings"
	"testing"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// analyse wraps statements, separated by "; ", in a transform. Text before "@" goes at the top.
func analyse(t *testing.T, code string) Usage {
	t.Helper()
	top, body, hasTop := strings.Cut(code, "@")
	if !hasTop {
		top, body = "", code
	}
	source := top + "\ndef transform(a, b):\n    " + strings.ReplaceAll(body, "; ", "\n    ") + "\n"
	file, err := (&syntax.FileOptions{Set: true, TopLevelControl: true}).Parse("test.star", source, 0)
	if err == nil {
		err = resolve.File(file, func(name string) bool { return name == "INS" }, starlark.Universe.Has)
	}
	if err != nil {
		t.Fatalf("%v in\n%s", err, source)
	}
	return Analyse(file)
}

// A sight is how much a file can learn of the field F.
type sight int

const (
	equality sight = iota
	order
	orderAndZero
	everything
)

func sights() map[sight][]string {
	return map[sight][]string{
		equality: {
			"return a.pos < b.pos",
			"return a.F == b.F",
			"return a.F in set([b.F])",
			"return a.F in (b.F, None)",
			"print(a.F)",
			"return len(a.seen.union([b.F])) > 1 and a.seen <= b.seen",
			"return a.replace(by = b.F) if a.by == None else a.by != b.F",
			"def fields(op): return dict(n = 0, tag = set([op.F]))@return a.tag == b.tag and a.n < 2",
			"x, y = a.pos, a.F; return x < 3 and y == b.F",
			"return {'p': a.pos, 'f': a.F}.get('f') == b.F",
		},
		order: {
			"return a.F < b.F",
			"return (a.pos, a.F) < (b.pos, b.F)",
			"return max(a.F, b.F) == a.F",
			"return sorted([a.F, b.F])[0] == a.F",
			"key = lambda op: (op.pos, op.F); return key(a) < key(b)",
			"def less(x, y): return x < y@return less(a.pos, 2) or less(y = a.F, x = b.F)",
			"def fields(op): return {'rank': (op.pos % 2, op.F)}@return a.rank < b.rank",
			"return [x < y for x, y in zip([a.F], [b.F])]",
		},
		orderAndZero: {"return a.F == 0", "return 1 if a.F else 2", "return a.F or b.F", "return any([a.F])"},
		everything: {
			"return a.F == 1",
			"return a.F == 1.0",
			"return a.F == a.pos",
			"return a.F - b.F",
			"return -a.F < -b.F",
			"return [1, 2][a.F]",
			"return [1, 2][a.F:]",
			"return [1] * a.F",
			"return a.F in range(2)",
			`return a.F in b"\x01"`,
			"return a.F in {3: b.F}",
			"return '%d' % a.F",
			"return '{}'.format((a.F,))",
			"return str([a.F])",
			"return a.replace(pos = a.F)",
			"return getattr(a, 'F') == 3",
			"return {1: 2}.get(a.F)",
			"return (a.F, a.pos) < (b.pos, b.F)",
			"return (1,) + (a.F,) == (b.F, b.F)",
			"return (a.F, 1)[-1] == b.F",
			"return set([a.F]) & set([1])",
			"return min([a.F], key = lambda n: n % 2) == b.F",
			"return [k == a.F for k in {3: b.F}]",
			"(k,) = {3: b.F}; return k == a.F",
			"x = [b.F]; y = x; y.append(3); return a.F in x",
			"x = [b.F]; x[0] = 3; return a.F in x",
			"x = [b.F]; x += {3: None}; return a.F in x",
			"x = [b.F]; x.insert(0, 3); return a.F == x[0]",
			"x = set(); put = x.add; put(3); return a.F in x",
			"x = a.F; x += 1; return x == b.F",
			"f = abs; return f(a.F) == 3",
			"f = lambda *all: all[0] == 3; return f(a.F)",
			"f = lambda x, y: y == 3; return f(*[1, a.F])",
			"r = a.replace; return r(by = 3).by == a.F",
			"return a.replace(**{'by': 3}).by == a.F",
			"return a.replace(add = lambda n: n == 3).add(a.F)",
			"PINNED = {'last': 3}.values()@return a.F in PINNED",
			"PINNED = dict([(3, 1)])@return a.F in PINNED",
			"RULES = {INS: lambda n: n == 3}@return RULES[a.kind](a.F)",
			"def fields(op): return {'by': 3}@return a.by == b.F",
			"def fields(op): return {'b' + 'y': 3}@return a.by == b.F",
			"def fields(op): return dict([('by', 3)])@return a.by == b.F",
			"fields = lambda op: {'count': op.F}@return a.count == 3",
			"def f(x, all = []):\n  if x: all.append(x)\n  return all\nf(3)@return a.F in f(None)",
		},
	}
}

func TestEachFieldIsHiddenOnlyAsFarAsTheFileCannotTell(t *testing.T) {
	for seen, codes := range sights() {
		for _, code := range codes {
			if got := analyse(t, strings.ReplaceAll(code, "F", "id")).IDsOpaque; got != (seen <= equality) {
				t.Errorf("%s: IDsOpaque is %v", code, got)
			}
			if got := analyse(t, strings.ReplaceAll(code, "F", "site")).SitesOnlyOrdered; got != (seen <= order) {
				t.Errorf("%s: SitesOnlyOrdered is %v", code, got)
			}
			got := analyse(t, strings.ReplaceAll(code, "F", "char")).CharsOnlyCompared
			if got != (seen <= orderAndZero) {
				t.Errorf("%s: CharsOnlyCompared is %v", code, got)
			}
		}
	}
}

func TestFieldsThatMeetEachOtherAreSeen(t *testing.T) {
	u := analyse(t, "return a.id == b.site or a.char == b.site")
	if u.IDsOpaque || u.SitesOnlyOrdered || u.CharsOnlyCompared {
		t.Errorf("got %+v", u)
	}
}

func TestSets(t *testing.T) {
	for _, c := range []struct {
		code                 string
		orderUnseen, onlyIDs bool
	}{
		{"return a.replace(s = a.s | set([b.id])) if a.s & b.s else len(a.s)", true, true},
		{"return set([a.char]) == set([b.char])", true, false},
		{"return 'x' in set([a.id])", true, false},
		{"return set().union([(a.id, b.id)])", true, false},
		{"return list(set([a.id, b.id]))[0] == a.id", false, false},
		{"return set([a.id]).pop()", false, false},
		{"return str({'s': set()})", false, false},
		{"x, y = set([a.id, b.id])", false, false},
		{"make = set; return make([1])", false, false},
	} {
		if u := analyse(t, c.code); u.SetOrderUnseen != c.orderUnseen || u.SetsHoldOnlyIDs != c.onlyIDs {
			t.Errorf("%s: got %+v", c.code, u)
		}
	}
}

func TestZeroUsageReadsEverything(t *testing.T) {
	if !new(Usage).Reads("site") {
		t.Error("the zero Usage permits a shortcut")
	}
}
