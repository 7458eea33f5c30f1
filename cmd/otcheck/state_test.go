package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

// records returns the whole lines of a state folder's logs, without their checksums.
func records(dir string) (lines []string) {
	for _, log := range must(filepath.Glob(filepath.Join(dir, "shard-*"))) {
		for line := range strings.Lines(string(must(os.ReadFile(log)))) {
			if _, record, _ := strings.Cut(line, " "); strings.HasSuffix(record, "}\n") {
				lines = append(lines, record)
			}
		}
	}
	return lines
}

func sameAnswer(t *testing.T, what string, got, want result) {
	t.Helper()
	// A failing search stops at a point that depends on timing.
	if got.Stats.Resumed = 0; want.Verdict == "fails" && want.Count == nil {
		got.Stats = want.Stats
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got exit code %d, want %d\n got %s\nwant %s",
			what, got.exitCode, want.exitCode, must(json.Marshal(got)), must(json.Marshal(want)))
	}
}

func TestKilledRunsResumeWithoutRepeatingWork(t *testing.T) {
	for _, search := range []string{
		"check ttf --engine enum --ops 5 --doc-len 1",
		"check suleiman --engine sat --sites 2 --ops 7 --alphabet 1 --without questions",
	} {
		want, r := runJSON(t, "", search), rand.New(rand.NewPCG(7, 7))
		for kills := 0; kills < 20; {
			dir, recorded := t.TempDir(), 0
			for goal := 1; goal < want.Stats.Units && kills < 20; goal = recorded + 1 + r.IntN(want.Stats.Units/12) {
				p := start(t, dir, strings.Fields(search+" --state . --workers 1")...)
				eventually(t, "more units are recorded", func() bool { return len(records(dir)) >= goal })
				time.Sleep(time.Duration(r.IntN(3000)) * time.Microsecond)
				if _ = p.Process.Kill(); exitCodeOf(p.Wait()) < 0 {
					kills++
				}
				recorded = len(records(dir))
			}
			got := runJSON(t, dir, search+" --state .")
			if got.Stats.Resumed != recorded || len(records(dir)) != want.Stats.Units {
				t.Errorf("%s: resumed %d of %d records, and ended with %d for %d units",
					search, got.Stats.Resumed, recorded, len(records(dir)), want.Stats.Units)
			}
			sameAnswer(t, search, got, want)
		}
	}
}

func TestMergeEqualsOneRun(t *testing.T) {
	for _, search := range []string{
		"check ttf --engine enum --doc-len 1", "check imine --engine enum", "check suleiman --engine sat --ops 3",
		"check ressel --engine sat", "check suleiman --engine sat --control server --ops 4 --alphabet 1",
		"check imine --iter 2,1,1 --deps none --window 8 --count", "check ttf",
	} {
		want := runJSON(t, "", search)
		for _, n := range []int{1, 3, 16} {
			// Odd shards share a folder and run at once. Even ones have their own, copied in later.
			dir := t.TempDir()
			var shards []*process
			for i := n; i >= 1; i-- {
				folder := map[bool]string{true: "run", false: fmt.Sprint("own", i)}[i%2 == 1]
				line := fmt.Sprintf("%s --json --state %s --shard %d/%d", search, folder, i, n)
				shards = append(shards, start(t, dir, strings.Fields(line)...))
			}
			for _, shard := range shards {
				if code := shard.result(t).exitCode; code != 0 {
					t.Fatalf("%v: exit code %d", shard.Args, code)
				}
			}
			for _, file := range must(filepath.Glob(filepath.Join(dir, "own*", "*"))) {
				must(0, os.Rename(file, filepath.Join(dir, "run", filepath.Base(file))))
			}
			sameAnswer(t, fmt.Sprint(search, " in ", n), runJSON(t, dir, "merge run"), want)
		}
	}
}

func TestMergeNamesTheMissingShard(t *testing.T) {
	for _, n := range []int{3, 16} {
		dir := t.TempDir()
		for i := 1; i <= n; i++ {
			if i != 2 {
				runJSON(t, dir, fmt.Sprintf("check ttf --engine enum --ops 3 --state run --shard %d/%d", i, n))
			}
		}
		r := runJSON(t, dir, "merge run")
		if r.exitCode != 3 || r.Verdict != "incomplete" || !slices.Equal(r.MissingShards, []int{2}) {
			t.Errorf("of %d: got %+v", n, r)
		}
	}
}

func TestShardsSkipWhatCannotBeatARecordedFailure(t *testing.T) {
	dir := t.TempDir()
	want := runJSON(t, dir, "check sun --engine enum --ops 30 --state run")
	before := len(records(filepath.Join(dir, "run")))
	runJSON(t, dir, "check sun --engine enum --ops 30 --state run --shard 2/5")
	if after := len(records(filepath.Join(dir, "run"))); after != before {
		t.Errorf("%d records became %d", before, after)
	}
	sameAnswer(t, "merge", runJSON(t, dir, "merge run"), want)
}

func TestDamagedRecordsAreRedone(t *testing.T) {
	const search = "check ttf --engine enum --ops 3 --state run"
	dir := t.TempDir()
	want := runJSON(t, dir, search)
	log := must(filepath.Glob(filepath.Join(dir, "run", "*.units")))[0]
	damaged := bytes.Replace(must(os.ReadFile(log)), []byte(`"assignments":`), []byte(`"assignments":9`), 1)
	must(0, os.WriteFile(log, damaged[:len(damaged)-9], 0o600))
	if r := runJSON(t, dir, "merge run"); r.exitCode != 3 {
		t.Errorf("merge trusted them: %+v", r)
	}
	writeFile(dir, "run/search.json", `{"format": 1, "ke`)
	got := runJSON(t, dir, search)
	if got.Stats.Resumed != want.Stats.Units-2 {
		t.Errorf("resumed %d of %d units, with two damaged", got.Stats.Resumed, want.Stats.Units)
	}
	sameAnswer(t, search, got, want)
}

func TestRecordsOfAnotherSearchAreNeverTrusted(t *testing.T) {
	dir := t.TempDir()
	runJSON(t, dir, "check imine --engine enum --ops 3 --state holds")
	runJSON(t, dir, "check ressel --engine enum --ops 3 --state run --shard 1/9")
	foreign := must(filepath.Glob(filepath.Join(dir, "holds", "*.units")))[0]
	must(0, os.Rename(foreign, filepath.Join(dir, "run", "shard-2-of-9-foreign.units")))
	r := runJSON(t, dir, "check ressel --engine enum --ops 3 --state run")
	if r.Verdict != "fails" || r.Stats.Resumed > r.Stats.Units/4 {
		t.Errorf("got %+v", r)
	}
}
