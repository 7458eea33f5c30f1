package report

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func randomText(random *rand.Rand, longest int) string {
	pieces := []string{"a", "b", " ", ",", ":", `"`, "日", "😀", "é"}
	var text strings.Builder
	for range random.IntN(longest) {
		text.WriteString(pieces[random.IntN(len(pieces))])
	}
	return text.String()
}

func TestWrappingKeepsEveryCharacterWithinTheRoom(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		room := 8 + random.IntN(20)
		e := excerpt{left: randomText(random, 400), middle: randomText(random, 5), right: randomText(random, 400)}
		var joined excerpt
		rows := wrap(e.String(), room)
		if got, want := strings.Join(rows, ""), e.String(); unspaced(got) != unspaced(want) {
			t.Fatalf("wrap made %q of %q", rows, want)
		}
		for _, row := range e.rows(room) {
			joined = excerpt{left: joined.left + row.left, middle: joined.middle + row.middle, right: joined.right + row.right}
			rows = append(rows, row.String())
		}
		if joined != e {
			t.Fatalf("rows made %q of %q", joined, e)
		}
		for _, row := range append(rows, e.fit(room).String()) {
			if width(row) > room {
				t.Fatalf("%q is wider than %d", row, room)
			}
		}
	}
}

func unspaced(s string) string { return strings.ReplaceAll(s, " ", "") }

func TestSafeSpellsOutWhatMovesACursor(t *testing.T) {
	for text, want := range map[string]string{
		"plain 日本": "plain 日本", "\x1b[2J": `\x1b[2J`, "a\nb": `a\nb`, "\u202e": `\u202e`, "\uffff": `\uffff`,
	} {
		if got := Safe(text); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestShellWordsQuoteOnlyWhereNeeded(t *testing.T) {
	got := shellWords([]string{"merge", "a/b-1", "my run", "it's"})
	if want := `merge a/b-1 'my run' 'it'\''s'`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
