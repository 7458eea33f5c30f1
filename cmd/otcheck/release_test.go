package main

import (
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"otcheck/internal/test/testenv"
)

func TestReleaseArchiveStandsAlone(t *testing.T) {
	testenv.Program(t, "bash")
	testenv.Program(t, "tar")
	dir := t.TempDir()
	release := testenv.Path("scripts", "release")
	if _, code := runShell(t, dir, release+" --target plan9/vax"); code != 2 {
		t.Errorf("an unknown target exits %d", code)
	}
	target := runtime.GOOS + "/" + runtime.GOARCH
	if _, code := runShell(t, dir, release+" --target "+target+" out && tar -xzf out/*.tar.gz"); code != 0 {
		t.Fatalf("the release exits %d", code)
	}
	if archives := must(os.ReadDir(filepath.Join(dir, "out"))); len(archives) != 1 {
		t.Errorf("one target gave %v", archives)
	}
	root := must(filepath.Glob(filepath.Join(dir, "otcheck-*")))[0]
	checkLinks(t, root)
	named := regexp.MustCompile(`\b(testdata|examples)/[\w/.-]+\.\w+`)
	for _, page := range pages(root) {
		for _, path := range named.FindAllString(readText(page), -1) {
			if _, err := os.Stat(filepath.Join(root, path)); err != nil {
				t.Errorf("%s: %v", filepath.Base(page), err)
			}
		}
	}

	firstBlock := fencedBlock.FindStringSubmatch(readText(filepath.Join(root, "README.md")))[2]
	first, _, _ := strings.Cut(firstBlock, "\n")
	if !strings.HasPrefix(first, "./otcheck ") {
		t.Errorf("the README starts from %q, not from the binary", first)
	}
	runCommand(t, root, first, "...\n")
	empty := t.TempDir()
	if got, code := runShell(t, empty, filepath.Join(root, "otcheck")+" check ressel"); code != 1 ||
		!strings.HasPrefix(got, resselFails) {
		t.Errorf("in an empty folder the binary exited %d, and printed:\n%s", code, got)
	}
}
