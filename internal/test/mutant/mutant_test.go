package mutant

import (
	"strings"
	"testing"

	"otcheck/internal/target/algorithm"
)

func TestFilesLoadRepeatAndCoverTheLanguage(t *testing.T) {
	var all strings.Builder
	opaque := 0
	const files = 600
	for seed := range uint64(files) {
		language := Language{Strings: seed%2 == 0, Mistakes: seed%5 == 0, Late: seed%7 == 0, Bait: seed%9 == 1}
		file := New(seed, language)
		a, err := algorithm.Parse("mutant.star", file.Source)
		if err != nil || a.Strings != file.Strings || a.Tombstones != file.Tombstones || file != New(seed, language) {
			t.Fatalf("seed %d: %v\n%s", seed, err, file.Source)
		}
		if a.Traits.IDsOpaque && a.Traits.SitesOnlyOrdered {
			opaque++
		}
		all.WriteString(file.Source)
	}
	if opaque < files/5 || opaque > files*4/5 {
		t.Errorf("%d of %d files permit the shortcuts; both kinds must be common", opaque, files)
	}
	for _, construct := range []string{
		"lambda", "for ", "elif ", " // -", " % -", " * ", ".get(", "min(", "max(", "abs(", "len(",
		"int(", "bool(", "any(",
		"all(", "zip(", "enumerate(", "dict(", "ord(", " in range(", ".union(", ".issubset(", " ^ ", "None", "RULES[",
		"a.tag == b.tag", ".values()", "3000000000", "fail(", "def inner",
	} {
		if !strings.Contains(all.String(), construct) {
			t.Errorf("no file has %q", construct)
		}
	}
}
