package scenario

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/model"
)

const plainFile = `{
  "format": 1,
  "control": "peer",
  "document": "a",
  "ops": [
    {"site":0,"pos":0,"delete":1},
    {"site":1,"pos":1,"insert":"<"}
  ],
  "histories": [[0,1],[1,0]]
}
`

func TestFileWithoutNewFieldsIsWrittenAsItWasRead(t *testing.T) {
	s, err := Read("s", strings.NewReader(plainFile))
	if err != nil || string(s.File()) != plainFile {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestEveryFieldSurvivesEveryWrapping(t *testing.T) {
	b := bounds.Bounds{Control: control.Server, Property: []string{"weak-list", "invert"}, Compose: 3}
	s := Within(b, `{"k":[1]}`, []int{0, 1}, []model.Edit{{Op: `[1,"x"]`}, {Op: `null`}})
	s.Histories = [][]int{{0, 1}, {1}}
	s.Server = []int{0, 1}
	encoded, err := json.Marshal(s)
	if err != nil {
		t.Fatal(err)
	}
	counterexample := `{"failure": "lost", "violation": {}, ` + string(encoded[1:])
	for _, text := range []string{
		string(s.File()),
		counterexample,
		`{"verdict": "fails", "counterexample": ` + counterexample + `}`,
		`{"verdict": "fails", "tp1": {}, "property": {"counterexample": ` + counterexample + `}}`,
		`{"agree": false, "enum": {}, "sat": {"counterexample": ` + counterexample + `}}`,
	} {
		if got, err := Read("s", strings.NewReader(text)); err != nil || !reflect.DeepEqual(got, s) {
			t.Errorf("%s\ngives %+v, %v", text, got, err)
		}
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for _, c := range [][3]string{
		{`"format": 1`, `"format": 2`, "needs a newer otcheck"},
		{`"format": 1`, `"propery": []`, "did you mean property?"},
		{`"format": 1`, `"property": "weak-list"`, `"property" must be a list of names`},
		{`"format": 1`, `"property": ["week-list"]`, "did you mean weak-list?"},
		{`"format": 1`, `"property": ["weak-list"], "blank": true`, "exclude blank text"},
		{`"format": 1`, `"compose": 0`, `"compose" must be a number of edits from 1`},
		{`"format": 1`, `"control": "peer"`, `"control" appears twice`},
		{`"peer"`, `"pear"`, "did you mean peer?"},
		{`"document": "a",`, ``, `"document" is missing`},
		{`"document": "a",`, `"document": 'a',`, "s:4: not valid JSON"},
		{`"delete":1`, `"delete":0`, "operation 0: it must insert or delete"},
		{`"delete":1`, `"delete":1,"insert":"x"`, `operation 0: give "pos" with either`},
		{`[1,0]`, `[1,null]`, `"histories" must be a list`},
		{plainFile, `{"verdict": "holds"}`, "no counterexample"},
	} {
		_, err := Read("s", strings.NewReader(strings.Replace(plainFile, c[0], c[1], 1)))
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: got %v, want %s", c[1], err, c[2])
		}
	}
}

// canHappen plays the histories in real time: a site waits until what it is to execute has been made,
// and has the past that it had there.
func canHappen(s *Scenario) bool {
	pasts := map[int][]int{}
	done := make([]int, len(s.Histories))
	for progress := true; progress; {
		progress = false
		for site, history := range s.Histories {
			if done[site] == len(history) {
				continue
			}
			executed := history[:done[site]]
			op := history[done[site]]
			if s.Ops[op].Site == site {
				pasts[op] = executed
			}
			past, made := pasts[op]
			missing := func(earlier int) bool { return !slices.Contains(executed, earlier) }
			if made && !slices.ContainsFunc(past, missing) {
				done[site]++
				progress = true
			}
		}
	}
	for site, history := range s.Histories {
		if done[site] < len(history) {
			return false
		}
	}
	return len(pasts) == len(s.Ops)
}

func TestOrderAcceptsJustWhatCanHappen(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	accepted := 0
	for range 5000 {
		s := New(control.Peer, `""`, false, []int{r.IntN(3), r.IntN(3), r.IntN(3)}, make([]model.Edit, 3))
		for range 3 {
			s.Histories = append(s.Histories, r.Perm(3)[:3-r.IntN(5)/4])
		}
		_, err := s.Order()
		if (err == nil) != canHappen(s) {
			t.Fatalf("%s: %v", s.File(), err)
		}
		if err == nil {
			accepted++
		}
	}
	if accepted < 100 {
		t.Errorf("only %d were accepted", accepted)
	}
}

func TestOrderNumbersBySiteAndFollowsTheServer(t *testing.T) {
	s := New(control.Server, `""`, false, []int{1, 0, 0}, make([]model.Edit, 3))
	s.Histories = [][]int{{2, 0, 1}, {0, 2, 1}, {0, 2}}
	s.Server = []int{0, 2, 1}
	order, err := s.Order()
	if err != nil || !slices.Equal(order.IDs, []int{2, 1, 0}) || !slices.Equal(order.Before[1], []int{2, 0}) {
		t.Fatalf("got %+v, %v", order, err)
	}
	for want, server := range map[string][]int{
		"site 2 breaks the server's order": {2, 0, 1},
		"order breaks causality":           {1, 0, 2},
		"repeats operation 0":              {0, 0},
		`needs "server"`:                   nil,
	} {
		s.Server = server
		if _, err := s.Order(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %s", server, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(plainFile)
	f.Add(`{"document": 1, "property": ["Invert"], "compose": 1, "ops": [{"site": 0, "op": {}}], "histories": [[0]]}`)
	f.Fuzz(func(t *testing.T, text string) {
		s, err := Read("s", strings.NewReader(text))
		if err != nil {
			return
		}
		if again, err := Read("s", bytes.NewReader(s.File())); err != nil || !bytes.Equal(again.File(), s.File()) {
			t.Errorf("%s does not read back: %v", s.File(), err)
		}
	})
}
