package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"otcheck/internal/test/testenv"
)

func TestScriptOfTheFirstReleaseStillWorks(t *testing.T) {
	dir := t.TempDir()
	if output, code := runShell(t, dir, "sh "+testenv.Path("testdata", "release-0.1", "script.sh")); code != 0 {
		t.Fatal(output)
	}
	for _, recorded := range recordedResults() {
		name := filepath.Base(recorded)
		for _, problem := range lostFrom(readJSON(recorded), readJSON(filepath.Join(dir, name)), name) {
			t.Error(problem)
		}
	}
}

func TestScenariosOfTheFirstReleaseOpen(t *testing.T) {
	opened := 0
	for _, recorded := range recordedResults() {
		text := readText(recorded)
		result := readJSON(recorded).(map[string]any)
		if result["results"] != nil || !strings.Contains(text, `"histories"`) {
			continue
		}
		name, _ := result["algorithm"].(string)
		algorithm := strings.Replace(cmp.Or(name, "ressel"), "mine.star", "ressel", 1)
		if got := runJSON(t, "", "replay "+algorithm+" "+recorded); got.exitCode != 1 || got.Verdict != "fails" {
			t.Errorf("%s: got %+v", filepath.Base(recorded), got)
		}
		opened++
	}
	if opened < 9 {
		t.Errorf("only %d scenarios were tried", opened)
	}
}

func recordedResults() []string {
	return must(filepath.Glob(testenv.Path("testdata", "release-0.1", "results", "*.json")))
}

func readJSON(path string) (value any) {
	err := json.Unmarshal([]byte(readText(path)), &value)
	return must(value, err)
}

// lostFrom lists what an old result had and a new one lacks or has changed.
func lostFrom(old, now any, path string) (problems []string) {
	key := path[strings.LastIndex(path, ".")+1:]
	// Words for people, measures of effort and the solver's choices keep only their type.
	free := []string{
		"summary", "notes", "reason", "meaning", "algorithms", "engine", "values",
		"seconds", "queries", "assignments",
	}
	if reflect.TypeOf(old) != reflect.TypeOf(now) {
		return []string{fmt.Sprintf("%s was %v, and is %v", path, old, now)}
	} else if slices.Contains(free, key) || strings.Contains(path, ".stats.") {
		return nil
	}
	switch old := old.(type) {
	case map[string]any:
		for key, value := range old {
			problems = append(problems, lostFrom(value, now.(map[string]any)[key], path+"."+key)...)
		}
	case []any:
		if len(old) != len(now.([]any)) {
			return []string{fmt.Sprintf("%s was %v, and is %v", path, old, now)}
		}
		for i, value := range old {
			problems = append(problems, lostFrom(value, now.([]any)[i], fmt.Sprintf("%s[%d]", path, i))...)
		}
	default:
		if old != now {
			return []string{fmt.Sprintf("%s was %v, and is %v", path, old, now)}
		}
	}
	return problems
}
