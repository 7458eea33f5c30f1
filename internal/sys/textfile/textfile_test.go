package textfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestDecodeUndoesWhatEditorsDo(t *testing.T) {
	const clean = "# déjà 日本 😀\nx = 1\n"
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			saved, _ := e.NewEncoder().String(strings.ReplaceAll(clean, "\n", lineEnd))
			if got, err := Decode("file", strings.NewReader(saved), 1<<20); got != clean {
				t.Errorf("%v with %q: got %q, %v", e, lineEnd, got, err)
			}
		}
	}
}

func TestDecodeRefusesWhatItCouldOnlyGuess(t *testing.T) {
	for saved, want := range map[string]string{
		"\xff\xfea\x00b":             "damaged",
		"PK\x03\x04\x00\x00":         "not a text file",
		strings.Repeat("a", 1<<20+1): "larger than the limit of 1 MiB",
	} {
		_, err := Decode("file", strings.NewReader(saved), 1<<20)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.10q: got %v, want %s", saved, err, want)
		}
	}
}

func TestCreateKeepsAndWriteReplacesWithoutLeftovers(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "file")
	for _, step := range []struct {
		put        func(string, []byte) error
		data, want string
	}{{Create, "first", "first"}, {Create, "second", "first"}, {Write, "third", "third"}} {
		err := step.put(path, []byte(step.data))
		got, _ := os.ReadFile(path)
		if entries, _ := os.ReadDir(dir); err != nil || string(got) != step.want || len(entries) != 1 {
			t.Errorf("after %s: %q in %v, %v", step.data, got, entries, err)
		}
	}
}
