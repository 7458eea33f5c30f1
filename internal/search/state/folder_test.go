package state

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/search"
	"otcheck/internal/test/testenv"
)

func someSearch() Manifest {
	return Manifest{
		Target: model.About{Name: "a.star", Source: "text"},
		Engine: work.Auto,
		Solver: "embedded",
		Layout: work.Layout{
			Bounds:    bounds.Default(),
			Engines:   []work.Engine{work.Enum, work.Enum, work.Enum, work.SAT, work.SAT},
			Documents: 4,
			Branching: 11,
		},
	}
}

func resume(t *testing.T, dir string, wanted Manifest, trusted bool) (*Folder, error) {
	f, err := Resume(t.Context(), dir, Run{Wanted: wanted, Trusts: func(Manifest) bool { return trusted }})
	if err == nil {
		t.Cleanup(func() { _ = f.Close() })
	}
	return f, err
}

const recordedUnits = 3

// recorded returns a folder of someSearch with a few units done.
func recorded(t *testing.T) string {
	dir := t.TempDir()
	f, err := resume(t, dir, someSearch(), true)
	for index := 0; index < recordedUnits && err == nil; index++ {
		err = f.Add(search.Record{Ops: 1, Index: index, Stats: work.Stats{Assignments: uint64(index + 1)}})
	}
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestWhichSearchesShareAFolder(t *testing.T) {
	dir := recorded(t)
	for name, c := range map[string]struct {
		change  func(*Manifest)
		refusal string
	}{
		"name":        {change: func(m *Manifest) { m.Target.Name = "b.star" }},
		"solver":      {change: func(m *Manifest) { m.Engine, m.Solver = work.SAT, "cadical" }},
		"numbering":   {change: func(m *Manifest) { m.Layout.Questions = "crossings" }},
		"now proved":  {change: func(m *Manifest) { m.Layout.Proved, m.Layout.Engines = true, nil }},
		"text":        {change: func(m *Manifest) { m.Target.Source += "\n" }, refusal: "text differs"},
		"fingerprint": {change: func(m *Manifest) { m.Target.Fingerprint = "1" }, refusal: "the code"},
		"engine":      {change: func(m *Manifest) { m.Engine = work.SAT }, refusal: "--engine sat"},
		"reduction":   {change: func(m *Manifest) { m.Layout.Off.Memo = true }, refusal: "--without"},
		"operations":  {change: func(m *Manifest) { m.Layout.Bounds.Ops = 3 }, refusal: "--ops 3"},
		"alphabet":    {change: func(m *Manifest) { m.Layout.Bounds.Alphabet = 3 }, refusal: "--alphabet 3"},
		"edits":       {change: func(m *Manifest) { m.Layout.Bounds.Edits = bounds.FullEdits }, refusal: "--edits full"},
		"documents":   {change: func(m *Manifest) { m.Layout.Bounds.Documents = 2 }, refusal: "the bounds"},
		"property": {
			change:  func(m *Manifest) { m.Layout.Bounds.Property = []string{"weak-list"} },
			refusal: "--property weak-list",
		},
	} {
		wanted := someSearch()
		c.change(&wanted)
		f, err := resume(t, dir, wanted, true)
		switch {
		case c.refusal != "" && (err == nil || !strings.Contains(err.Error(), c.refusal)):
			t.Errorf("%s: got %v, want %q", name, err, c.refusal)
		case c.refusal == "" && (err != nil || len(f.done) != recordedUnits || f.key != someSearch().keyed(Format).key):
			t.Errorf("%s: the stored layout and its units must be kept: %v", name, err)
		}
	}
}

func TestUntrustedWorkIsSetAside(t *testing.T) {
	dir := recorded(t)
	wanted := someSearch()
	wanted.Layout.Branching++
	f, err := resume(t, dir, wanted, false)
	if err != nil || len(f.done) > 0 || f.Layout.Branching != wanted.Layout.Branching {
		t.Fatalf("got %+v, %v", f, err)
	}
	if dropped := f.Reuse(0).Dropped; dropped != recordedUnits {
		t.Errorf("reported %d units as dropped", dropped)
	}
}

func TestLogCutAnywhereKeepsItsWholeLines(t *testing.T) {
	dir := recorded(t)
	path := filepath.Join(dir, logNames(dir, unitsSuffix)[0])
	whole, err := os.ReadFile(path)
	for size := 0; size <= len(whole) && err == nil; size++ {
		f := newFolder(dir, someSearch().keyed(Format))
		if err = os.WriteFile(path, whole[:size], 0o600); err == nil {
			err = f.load(t.Context())
		}
		lines := strings.Count(string(whole[:size]), "\n")
		if last, _ := f.Lookup(1, lines-1); len(f.done) != lines || last.Assignments != uint64(lines) {
			t.Fatalf("cut at %d: %v", size, f.done)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
}

// The first release reads no further than the format, and refuses any but its own.
func TestNewFoldersAreNotOfTheFirstFormat(t *testing.T) {
	var file struct{ Format int }
	data, err := os.ReadFile(filepath.Join(recorded(t), manifestName))
	if err != nil || json.Unmarshal(data, &file) != nil || file.Format <= FirstFormat {
		t.Errorf("got %s, %v", data, err)
	}
}

func TestMergeAfterAnEarlyKill(t *testing.T) {
	trusts := func(Manifest) (bool, error) { return true, nil }
	dir := filepath.Join(t.TempDir(), "run")
	retract := Notice{Name: "a.star", Bounds: bounds.Default(), Shards: 2}.Post(dir)
	merged, err := Merge(t.Context(), dir, trusts)
	if err != nil || merged.Verdict != search.Incomplete || !slices.Equal(merged.MissingShards, []int{1, 2}) {
		t.Errorf("with a notice: got %+v, %v", merged, err)
	}
	retract()
	if _, err := os.Stat(dir); err == nil {
		t.Error("the folder outlasts its notice")
	}
	if _, err := resume(t, dir, someSearch(), true); err != nil {
		t.Fatal(err)
	}
	if merged, err = Merge(t.Context(), dir, trusts); err != nil || merged.Verdict != search.Incomplete {
		t.Errorf("with a manifest: got %+v, %v", merged, err)
	}
}

func TestStateImportsNoEngine(t *testing.T) {
	listed, err := exec.CommandContext(t.Context(), testenv.Program(t, "go"), "list", "-deps", ".").Output()
	if err != nil {
		t.Fatal(err)
	}
	for name := range strings.FieldsSeq(string(listed)) {
		isEngine := strings.HasPrefix(name, "otcheck/internal/engine/") && name != "otcheck/internal/engine/work"
		if isEngine || slices.Contains([]string{"otcheck/internal/check", "otcheck/encode", "otcheck/solver"}, name) {
			t.Errorf("stored state depends on %s", name)
		}
	}
}
