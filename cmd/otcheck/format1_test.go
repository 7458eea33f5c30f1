package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"otcheck/internal/test/testenv"
)

// The folders in testdata/state/format-1 were written by the first release. Those that are half done
// pin the numbering of units too.

// earlierFolder returns a working folder in which "run" is a copy of one, beside the files to check.
func earlierFolder(t *testing.T, name string) string {
	dir := t.TempDir()
	must(0, os.CopyFS(filepath.Join(dir, "run"), os.DirFS(testenv.Path("testdata", "state", "format-1", name))))
	for _, source := range []string{"algorithms", "adapters"} {
		must(0, os.CopyFS(dir, os.DirFS(testenv.Path("testdata", source))))
	}
	return dir
}

type reuse struct {
	Units, Dropped int
	Unverified     bool
}

// runReusing runs otcheck with arguments that may hold spaces, and also returns what it says it reused.
func runReusing(t *testing.T, dir string, args ...string) (result, reuse) {
	t.Helper()
	p := start(t, dir, append(args, "--json")...)
	r := p.result(t)
	var report struct{ Reuse reuse }
	must(0, json.Unmarshal(p.stdout.Bytes(), &report))
	return r, report.Reuse
}

func TestFoldersOfFormat1ResumeWithTheirWork(t *testing.T) {
	for _, c := range []struct{ folder, target, flags, needs string }{
		{folder: "fails", target: "ressel", flags: "--ops 3 --doc-len 1 --engine enum"},
		{folder: "families", target: "imine", flags: "--ops 3 --doc-len 1 --engine enum"},
		{folder: "parts", target: "imine", flags: "--iter 1,1,1,1,1 --deps none --window 6 --engine enum"},
		{folder: "count", target: "imine", flags: "--iter 2,1,1 --deps none --window 8 --count"},
		{folder: "solver", target: "suleiman", flags: "--ops 3 --engine sat"},
		{folder: "server", target: "suleiman", flags: "--control server --ops 3 --doc-len any"},
		{folder: "strings", target: "ressel-string", flags: "--control server --ops 2"},
		{folder: "proved", target: "ttf"},
		{folder: "javascript", target: "counter.cjs", flags: "--ops 3", needs: "node"},
		{folder: "exec", target: "exec:python3 counter.py", flags: "--ops 3", needs: "python3"},
		{folder: "library", target: "npm:ot-text", flags: "--ops 2 --doc-len 1", needs: "npm"},
	} {
		t.Run(c.folder, func(t *testing.T) {
			dir := earlierFolder(t, c.folder)
			if c.needs == "npm" {
				modules := filepath.Join(testenv.Packages(t, "npm"), "node_modules")
				must(0, os.Symlink(modules, filepath.Join(dir, "node_modules")))
			} else if c.needs != "" {
				testenv.Program(t, c.needs)
			}
			recorded := len(records(filepath.Join(dir, "run")))
			if _, before := runReusing(t, dir, "merge", "run"); before.Dropped > 0 {
				t.Errorf("merge dropped %d units", before.Dropped)
			}
			search := append([]string{"check", c.target}, strings.Fields(c.flags)...)
			want, _ := runReusing(t, dir, search...)
			got, reused := runReusing(t, dir, append(search, "--state", "run")...)
			stopsEarly := want.Verdict == "fails" && want.Count == nil
			if reused.Units != got.Stats.Resumed || reused.Units != recorded && (!stopsEarly || reused.Units == 0) {
				t.Errorf("resumed %d of %d records, and reported %d", got.Stats.Resumed, recorded, reused.Units)
			}
			if reused.Unverified != (c.needs != "") {
				t.Errorf("unverified is %t", reused.Unverified)
			}
			merged := runJSON(t, dir, "merge run")
			sameAnswer(t, "merge", merged.withoutResumed(), got.withoutResumed())
			// A search that starts today may be cut into other units, or need none.
			want.Stats = got.withoutResumed().Stats
			sameAnswer(t, "check", got, want)
		})
	}
}

func (r result) withoutResumed() result {
	r.Stats.Resumed = 0
	return r
}

// The first release said "holds" of each of these but the last.
func TestUnsoundWorkOfFormat1NeverHolds(t *testing.T) {
	const solving = " --engine sat --without proofs"
	for _, c := range []struct {
		folder, search       string
		mergeExit, checkExit int
		dropsUnits           bool
	}{
		{folder: "false-proof", search: "equal-sets.star", mergeExit: 3, checkExit: 1},
		{folder: "false-trait-proof", search: "pinned-id.star --sites 2", mergeExit: 3, checkExit: 1},
		{folder: "missed-error", search: "far-position.star --ops 2" + solving, mergeExit: 3, checkExit: 2},
		{
			folder: "false-trait", search: "pinned-id.star --sites 2 --ops 3 --doc-len 0" + solving,
			mergeExit: 3, checkExit: 0, dropsUnits: true,
		},
		{
			folder: "false-trait-fails", search: "pinned-id.star --sites 2 --doc-len 0" + solving,
			mergeExit: 1, checkExit: 1, dropsUnits: true,
		},
	} {
		t.Run(c.folder, func(t *testing.T) {
			dir := earlierFolder(t, c.folder)
			if merged := runJSON(t, dir, "merge run"); merged.exitCode != c.mergeExit || merged.Minimal {
				t.Errorf("merge: exit code %d, minimal %t", merged.exitCode, merged.Minimal)
			}
			search := strings.Fields("check --state run " + c.search)
			if c.checkExit == 2 {
				if code := exitCodeOf(start(t, dir, search...).Wait()); code != 2 {
					t.Errorf("check: exit code %d", code)
				}
				return
			}
			got, reused := runReusing(t, dir, search...)
			if got.exitCode != c.checkExit || reused.Units > 0 || c.dropsUnits != (reused.Dropped > 0) {
				t.Errorf("check: exit code %d, %+v", got.exitCode, reused)
			}
			sameAnswer(t, "merge afterwards", runJSON(t, dir, "merge run"), got)
		})
	}
}

func TestSwapThatFormat1MissedIsDoneAgain(t *testing.T) {
	dir := earlierFolder(t, "missed-swap")
	const search = "check equal-deletes.star --sites 2 --ops 2 --doc-len 2 --engine sat"
	for _, command := range []string{"merge run", search + " --state run", "merge run"} {
		got, reused := runReusing(t, dir, strings.Fields(command)...)
		if got.exitCode != 1 || !got.Minimal || reused.Units == 0 || reused.Dropped > 0 {
			t.Errorf("%s: exit code %d, minimal %t, %+v", command, got.exitCode, got.Minimal, reused)
		}
	}
}

func TestDamagedManifestOfFormat1KeepsItsRecords(t *testing.T) {
	dir := earlierFolder(t, "families")
	recorded := len(records(filepath.Join(dir, "run")))
	writeFile(dir, "run/search.json", "\x00\x00")
	got := runJSON(t, dir, "check imine --ops 3 --doc-len 1 --engine enum --state run")
	if got.Verdict != "holds" || got.Stats.Resumed != recorded {
		t.Errorf("%s, with %d of %d records", got.Verdict, got.Stats.Resumed, recorded)
	}
}
