package property_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"otcheck/internal/model"
	"otcheck/internal/property"
	"otcheck/internal/test/plain"
)

// texts is a System whose documents are their own text. Judges call nothing else.
type texts struct {
	model.System
	model.List
}

func (texts) VisibleText(doc model.Doc) (string, error) { return string(doc), nil }
func (texts) View(doc model.Doc) (model.JSON, error)    { return model.Quote(string(doc)), nil }

// execution reads histories such as "0:xa 1:xay": each step's operation, and the text after it.
// Operation i is made by site i, or by the last site if there are too few.
func execution(first string, ops int, histories ...string) *property.Execution {
	e := &property.Execution{First: model.Doc(first)}
	for op := range ops {
		e.Makers = append(e.Makers, min(op, len(histories)-1))
	}
	for _, history := range histories {
		var r property.Replica
		for step := range strings.FieldsSeq(history) {
			r.Steps = append(r.Steps, property.Step{Op: int(step[0] - '0'), Doc: model.Doc(step[2:])})
		}
		e.Replicas = append(e.Replicas, r)
	}
	return e
}

func describe(v *property.Violation, err error) string {
	if err != nil {
		return err.Error()
	} else if v == nil {
		return "holds"
	}
	words := fmt.Sprintf("%s at %d.%d", v.Failure, v.Replica, v.Step)
	for i, c := range v.Characters {
		words += fmt.Sprintf(", %s by %d in %q", c.Char, c.TypedBy, v.Witnesses[i].Text)
		if c.Ghost != "" {
			words += " " + string(c.Ghost)
		}
		if c.RemovedBy != nil {
			words += fmt.Sprint(" by ", *c.RemovedBy)
		}
	}
	return words
}

func TestViolationsNameCharacterTypistAndStep(t *testing.T) {
	const mustDiffer = ", but the list properties need every character of a scenario to differ from every other"
	for want, e := range map[string]*property.Execution{
		`holds`:                                     execution("a", 2, "0:xa 1:x", "1: 0:x"),
		`diverged at 1.1`:                           execution("", 2, "0:x 1:x", "1:y 0:y"),
		`lost at 0.1, x by 0 in ""`:                 execution("ab", 2, "0:axb 1:", "1: 0:"),
		`lost at 1.0, a by -1 in "x"`:               execution("a", 1, "0:xa", "0:x 0:x"),
		`ghost at 0.1, x by 0 in "xxy" doubled`:     execution("", 2, "0:x 1:xxy", "1:y 0:xxy"),
		`ghost at 0.1, a by -1 in "a" removed by 0`: execution("ab", 2, "0:b 1:a", "1:a 0:a"),
		`ghost at 0.1, ? by -2 in "xy?" untyped`:    execution("", 2, "0:x 1:xy?", "1:y 0:xy?"),

		`reordered at 0.0, a by -1 in "ab", b by -1 in "ba"`: execution("ab", 1, "0:ba", "0:ba"),
		`cycle at 0.2, a by -1 in "abx", x by 0 in "xy", y by 1 in "yab"`: execution("ab", 3,
			"0:abx 2:x 1:xy", "1:yab", "2: 0:x 1:xy"),

		`operation 1 adds a second "x"` + mustDiffer:                 execution("", 2, "0:x 1:xx", "1:x 0:xx"),
		`the first document's text "aba" has "a" twice` + mustDiffer: execution("aba", 1, "0:ab"),
	} {
		got := describe(property.Of([]string{property.StrongList}).Judge(texts{}, e))
		if got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestFailedStepsOutrankTheRest(t *testing.T) {
	e := execution("ab", 2, "0:axb 1:", "1:", "1:")
	e.Makers = []int{0, 1}
	e.Replicas[1].Err = model.ErrInvalid
	set := property.Of([]string{property.WeakList})
	if got := describe(set.Judge(texts{}, e)); got != "invalid at 1.1" {
		t.Error(got)
	}
	e.Replicas[2].Err = &model.Thrown{Call: "apply"}
	if got := describe(set.Judge(texts{}, e)); got != "error at 2.1" {
		t.Error(got)
	}
}

// randomExecution has concurrent operations. A replica puts others' inserts at random places, and now
// and then garbles its text.
func randomExecution(r *rand.Rand) *property.Execution {
	const first = "abc"
	e := &property.Execution{First: first, Makers: []int{0, 1, 2, 3}}
	chars := []byte{'w', 'x', "yab"[r.IntN(3)], "zbc"[r.IntN(3)]} // a first character is deleted
	for site := range e.Makers {
		others := slices.DeleteFunc(r.Perm(len(chars)), func(op int) bool { return op == site })
		text := []byte(first)
		var replica property.Replica
		for _, op := range append([]int{site}, others[:r.IntN(3)]...) {
			if strings.IndexByte(first, chars[op]) >= 0 {
				text = slices.DeleteFunc(text, func(c byte) bool { return c == chars[op] })
			} else {
				text = slices.Insert(text, min(len(text), (op+r.IntN(8)/7)%3), chars[op])
			}
			if op != site && len(text) > 0 && r.IntN(30) == 0 {
				text = [][]byte{text[1:], append(text, "awx?"[r.IntN(4)])}[r.IntN(2)]
			}
			replica.Steps = append(replica.Steps, property.Step{Op: op, Doc: model.Doc(text)})
		}
		e.Replicas = append(e.Replicas, replica)
	}
	return e
}

func TestListsAgreeWithThePlainReading(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	met := map[model.Failure]bool{}
	for range 2000 {
		e := randomExecution(r)
		for _, name := range []string{property.WeakList, property.StrongList} {
			v, err := property.Of([]string{name}).Beyond().Judge(texts{}, e)
			want := plain.Failure(name, texts{}, e)
			if err != nil || (v == nil) != (want == "") || v != nil && v.Failure != want {
				t.Fatalf("%s of %+v: got %s, want %q", name, e, describe(v, err), want)
			}
			met[want] = true
			if want == model.Reordered || want == model.Cycle {
				checkWitnesses(t, e, v)
			}
		}
	}
	if len(met) != 5 {
		t.Errorf("only %v came up", met)
	}
}

func checkWitnesses(t *testing.T, e *property.Execution, v *property.Violation) {
	t.Helper()
	for i, w := range v.Witnesses {
		shown := e.First
		if w.Step != property.AtFirst {
			shown = e.Replicas[w.Replica].Steps[w.Step].Doc
		}
		_, rest, _ := strings.Cut(w.Text, v.Characters[i].Char)
		if string(shown) != w.Text || !strings.Contains(rest, v.Characters[(i+1)%len(v.Characters)].Char) {
			t.Fatalf("%+v: witness %d is wrong in %s", e, i, describe(v, nil))
		}
	}
}

func TestCheckFresh(t *testing.T) {
	for after, want := range map[string]string{
		"axyb": "",
		"b":    "",
		"abq":  `adds the character "q"`,
		"aab":  `adds a second "a"`,
		"xabx": `adds a second "x"`,
	} {
		err := property.CheckFresh(model.Edit{Op: "1"}, "ab", after, "xy")
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", after, err, want)
		}
	}
}
