package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"otcheck/internal/test/testenv"
)

// The workflow's steps run here at a smaller bound, with a merge after each shard.
func TestDocumentedWorkflowTellsIncompleteFromFailed(t *testing.T) {
	dir := t.TempDir()
	must(0, os.Symlink(must(exec.LookPath("otcheck")), filepath.Join(dir, "otcheck")))
	manual := readText(testenv.Path("docs", "long-runs.md"))
	var steps []string
	for _, step := range regexp.MustCompile(`(?m)^ +- run: (.*)`).FindAllStringSubmatch(manual, -1) {
		if step[1] != "go build -o otcheck ./cmd/otcheck" {
			steps = append(steps, regexp.MustCompile(`--ops \d+`).ReplaceAllString(step[1], "--ops 2"))
		}
	}
	if len(steps) != 2 {
		t.Fatalf("want a shard and a merge, not %q", steps)
	}
	for _, shard := range []string{"1", "2", "3", "4"} {
		if _, code := runShell(t, dir, strings.ReplaceAll(steps[0], "${{ matrix.i }}", shard)); code != 0 {
			t.Errorf("shard %s exits %d", shard, code)
		}
		want := exitIncomplete
		if shard == "4" {
			want = exitHolds
		}
		if _, code := runShell(t, dir, steps[1]); code != int(want) {
			t.Errorf("after shard %s, merge exits %d", shard, code)
		}
	}
}
