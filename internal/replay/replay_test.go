package replay

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/scenario"
	"otcheck/internal/target/algorithm"
	"otcheck/internal/test/testenv"
)

func replayText(name string, saved []byte) (*Run, error) {
	s, err := scenario.Read("scenario", bytes.NewReader(saved))
	if err != nil {
		return nil, err
	}
	b := bounds.Default()
	if s.Blank {
		b.Window = 1
	}
	a, err := algorithm.Builtin(name)
	if err != nil {
		return nil, err
	}
	system, err := a.On(b)
	if err != nil {
		return nil, err
	}
	return Replay(system, s)
}

func TestScenariosReplayToTheirTexts(t *testing.T) {
	for _, row := range testenv.Table(t, "texts.txt") {
		saved, _ := os.ReadFile(testenv.Path("testdata", "scenarios", row[0]+".json"))
		run, err := replayText(row[1], saved)
		if err != nil {
			t.Fatalf("%s: %v", row[0], err)
		}
		views, _ := run.Texts()
		var texts []string
		for _, view := range views {
			text, _ := view.Unquote()
			texts = append(texts, text)
		}
		var culprit Culprit
		if run.Cause != nil {
			culprit = run.Cause.Culprit
		}
		got := strings.Join(texts, " ")
		if got != row[2] || string(culprit) != row[3] || (run.Failure == "") != (culprit == "") {
			t.Errorf("%s on %s: got %s (%s, %s), want %s (%s)", row[0], row[1], got, run.Failure, culprit, row[2], row[3])
		}
	}
}

// Each case changes one thing in a valid scenario.
func TestImpossibleScenariosAreRefused(t *testing.T) {
	const valid = `{"format": 1, "document": "a",
"ops": [{"site": 0, "pos": 0, "delete": 1}, {"site": 0, "pos": 0, "insert": "x"}, {"site": 1, "pos": 1, "insert": "y"}],
"histories": [[0, 1, 2], [2, 0, 1], [0]]}`
	if _, err := replayText("ressel", []byte(valid)); err != nil {
		t.Fatal(err)
	}
	for _, c := range [][3]string{
		{`"histories"`, `"history"`, `unknown key "history"; did you mean histories?`},
		{`"format": 1`, `"format": 2`, "needs a newer otcheck"},
		{`"format": 1`, `"document": "b"`, "appears twice"},
		{`"format": 1`, `"control": "sever"`, "did you mean server?"},
		{`"format": 1`, `"control": "server"`, `server control needs "server"`},
		{`"format": 1`, `"server": [2, 0, 1]`, "site 2 breaks the server's order"},
		{`"format": 1`, `"server": [1, 0, 2]`, "the server's order breaks causality"},
		{`[2, 0, 1]`, `[2, 1, 0]`, "site 1 breaks causality"},
		{`[2, 0, 1]`, `[2, 0, 0]`, "repeats operation 0"},
		{`[2, 0, 1]`, `[0, 1]`, "operation 2 is missing from the history of site 1"},
		{`[2, 0, 1]`, `[2, 3]`, "names operation 3"},
		{`[2, 0, 1]`, `[2, null]`, `"histories" must be a list`},
		{`[0]]`, `[0],]`, "scenario:3: not valid JSON"},
		{`"site": 1`, `"site": 3`, "which has no history"},
		{`"pos": 0, "insert"`, `"pos": 1, "insert"`,
			`site 0 could not have made operation 1, ins(1,"x"), on its document ""`},
		{`"pos": 1`, `"pos": -1`, "could not have made operation 2"},
		{`"pos": 1`, `"pos": 1.5`, `"pos" must be a whole number`},
		{`"insert": "y"`, `"insert": "yy"`, "needs strings = True"},
		{`"insert": "y"`, `"insert": "y", "delete": 1`, `either "insert" or "delete"`},
		{`"insert": "y"`, "\"insert\": \"\xe9\"", "scenario:2: this line is not UTF-8"},
		{`"a"`, `["a"]`, `"document" must be a string`},
		{`"a"`, strings.Repeat("[", 100_000), "nested deeper than the limit"},
		{valid, `{"format": 1, "verdict": "holds"}`, "no counterexample"},
		{valid, ``, "it is empty"},
	} {
		_, err := replayText("ressel", []byte(strings.Replace(valid, c[0], c[1], 1)))
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%.40s: got %v, want %s", c[1], err, c[2])
		}
	}
}

// Whatever is accepted replays, has a cause if it fails, and replays alike once it is saved.
func FuzzScenario(f *testing.F) {
	files, _ := filepath.Glob(testenv.Path("testdata", "scenarios", "*.json"))
	for _, file := range files {
		saved, _ := os.ReadFile(file)
		f.Add(saved, uint8(len(file)))
	}
	f.Fuzz(func(t *testing.T, saved []byte, choice uint8) {
		names := algorithm.BuiltinNames()
		name := names[int(choice)%len(names)]
		run, err := replayText(name, saved)
		if err != nil {
			return
		}
		if run.Failure != "" && run.Cause == nil {
			t.Errorf("%s: %s without a cause", name, run.Failure)
		}
		again, err := replayText(name, run.Scenario.File())
		if err != nil || again.Failure != run.Failure || !bytes.Equal(again.Scenario.File(), run.Scenario.File()) {
			t.Errorf("%s: %v, after saving as %s", name, err, run.Scenario.File())
		}
	})
}
