package otcheck_test

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"otcheck"
	"otcheck/internal/test/testenv"
)

func TestPanicIsAFindingThatReplays(t *testing.T) {
	text := growingText()
	text.Transform = func(op, _ Insert, _ otcheck.Side) (Insert, error) { return Insert{op.Pos + 2, op.Text}, nil }
	result, err := otcheck.Check(t.Context(), text, otcheck.Options{})
	if err != nil || result.Counterexample == nil {
		t.Fatalf("got %v, %v", result, err)
	}
	c := result.Counterexample
	if c.Failure != "error" || !c.Minimal || !strings.Contains(result.String(), "slice bounds") {
		t.Errorf("got %v", result)
	}
	if again, err := otcheck.Replay(t.Context(), text, c.Scenario); err != nil || again.Verdict != otcheck.Fails {
		t.Errorf("replay: got %v, %v", again, err)
	}
}

func TestEachCallGetsFreshCopiesAboutOnce(t *testing.T) {
	calls, total := map[string]bool{}, 0
	counter := otcheck.Type[map[string]int, []int]{
		Documents: []map[string]int{{}},
		Edits:     func(map[string]int, int) [][]int { return [][]int{{1}, {10}, {100}} },
		Apply: func(doc map[string]int, op []int) (map[string]int, error) {
			calls[fmt.Sprint(doc, op)], total = true, total+1
			doc["n"], op[0] = doc["n"]+op[0], -1
			return doc, nil
		},
		Transform: func(op, other []int, _ otcheck.Side) ([]int, error) { other[0] = -1; return op, nil },
	}
	otcheck.Verify(t, counter, otcheck.Options{})
	if total > len(calls)*11/10 {
		t.Errorf("%d calls of Apply for %d distinct ones", total, len(calls))
	}
}

func TestValuesThatJSONWouldLoseAreRefused(t *testing.T) {
	type hidden struct{ pos int }
	_, err := otcheck.Check(t.Context(), otcheck.Type[string, hidden]{
		Documents: []string{""}, Edits: func(string, int) []hidden { return []hidden{{pos: 1}} },
		Apply:     func(doc string, _ hidden) (string, error) { return doc, nil },
		Transform: func(op, _ hidden, _ otcheck.Side) (hidden, error) { return op, nil },
	}, otcheck.Options{})
	if err == nil || !strings.Contains(err.Error(), "hidden.pos") {
		t.Errorf("unexported field: got %v", err)
	}
	text := growingText()
	text.Documents = []string{"é"}
	_, err = otcheck.Check(t.Context(), text, otcheck.Options{})
	if err == nil || !strings.Contains(err.Error(), "not UTF-8") {
		t.Errorf("split character: got %v", err)
	}
}

func TestHangingFunctionIsIncomplete(t *testing.T) {
	text := growingText()
	text.Transform = func(op, _ Insert, _ otcheck.Side) (Insert, error) { <-t.Context().Done(); return op, nil }
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	if result, err := otcheck.Check(ctx, text, otcheck.Options{}); err != nil || result.Verdict != otcheck.Incomplete {
		t.Errorf("got %v, %v", result, err)
	}
}

func TestServeSpeaksTheProtocol(t *testing.T) {
	var out bytes.Buffer
	in := `{"id":0,"call":"hello","protocol":1}
{"id":1,"call":"apply","doc":"a","op":{"Pos":1,"Text":"x"}}
{"id":2,"call":"apply","doc":"","op":{"Pos":1,"Text":"x"}}
`
	want := `{"id":0,"result":{"protocol":1}}
{"id":1,"result":"ax"}
{"id":2,"error":"panic: `
	err := otcheck.Serve(growingText(), strings.NewReader(in), &out)
	if err != nil || !strings.HasPrefix(out.String(), want) {
		t.Errorf("got %s, %v", &out, err)
	}
}

// The other module has one test that must fail, and those of the first release, which must pass.
func TestAnotherModuleUsesTheAPI(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(testenv.Path("testdata", "outside"))); err != nil {
		t.Fatal(err)
	}
	sums, err := os.ReadFile("go.sum")
	if err != nil {
		t.Fatal(err)
	}
	module := fmt.Sprintf("module outside\n\nrequire otcheck v0.0.0\n\nreplace otcheck => %q\n", testenv.Path())
	for name, data := range map[string][]byte{"go.mod": []byte(module), "go.sum": sums} {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	test := exec.CommandContext(t.Context(), "go", "test", "-mod=mod", "-vet=off", "-v", ".")
	test.Dir = dir
	output, err := test.CombinedOutput()
	for _, want := range []string{
		"FAILS: outside.Set: replicas diverge (2 operations", "Cause: TP1", "--- FAIL: TestRegister",
		"--- PASS: TestFirstReleaseChecksAndReplays", "--- PASS: TestFirstReleaseServes",
		"--- PASS: TestFirstReleaseSolves",
	} {
		if !bytes.Contains(output, []byte(want)) {
			t.Fatalf("no %q: %v\n%s", want, err, output)
		}
	}
}
