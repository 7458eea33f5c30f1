package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/mattn/go-runewidth"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A process is otcheck, started in the background.
type process struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
}

func start(t *testing.T, dir string, args ...string) *process {
	p := &process{Cmd: exec.CommandContext(t.Context(), "otcheck", args...)}
	p.Dir, p.Stdout, p.Stderr, p.WaitDelay = dir, &p.stdout, &p.stderr, time.Second
	return must(p, p.Start())
}

// A result is what every run of one search must agree on, and how this one got there.
type result struct {
	Verdict        string
	Count          *uint64
	Minimal        bool
	Counterexample json.RawMessage
	CoveredOps     int   `json:"covered_ops"`
	MissingShards  []int `json:"missing_shards"`
	Stats          struct{ Assignments, Families, Units, Resumed int }
	exitCode       int
}

func (p *process) result(t *testing.T) (r result) {
	t.Helper()
	if r.exitCode = exitCodeOf(p.Wait()); json.Unmarshal(p.stdout.Bytes(), &r) != nil {
		t.Fatalf("%v: exit code %d, and no JSON\n%s%s", p.Args, r.exitCode, &p.stdout, &p.stderr)
	}
	return r
}

func runJSON(t *testing.T, dir, line string) result {
	t.Helper()
	return start(t, dir, strings.Fields(line+" --json")...).result(t)
}

func writeFile(dir, name, text string) string {
	path := filepath.Join(dir, name)
	return must(path, os.WriteFile(path, []byte(text), 0o700))
}

// eventually waits for something that another process does. The limit only ends a hung test.
func eventually(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for limit := time.Now().Add(2 * time.Minute); !happened(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(limit) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func screenProblem(output string) string {
	for line := range strings.SplitSeq(output, "\n") {
		if (&runewidth.Condition{}).StringWidth(line) > 80 || strings.ContainsFunc(line, unicode.IsControl) {
			return "too wide, or with a control character: " + line
		}
	}
	return ""
}
