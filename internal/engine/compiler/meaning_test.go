package compiler

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
)

// howOftenBroken runs T(a, b) on every pair of signatures, on the circuit and on the real interpreter.
func howOftenBroken(t *testing.T, source string) string {
	t.Helper()
	parsed := parse(t, source)
	d := newDuel(t, compile(t, parsed), 2)
	seen := map[bool]bool{}
	for _, a := range allEdits(parsed.Strings) {
		for _, b := range allEdits(parsed.Strings) {
			seen[d.try(t, a, b)] = true
		}
	}
	switch {
	case !seen[true]:
		return "never"
	case seen[false]:
		return "sometimes"
	}
	return "always"
}

// expectBroken makes sure that a case tests what it means to, and is not an error by a slip of the pen.
func expectBroken(t *testing.T, source, marked string) {
	t.Helper()
	want := "never"
	if _, rest, isMarked := strings.Cut(marked, "### fails "); isMarked {
		want = strings.Fields(rest)[0]
	}
	if got := howOftenBroken(t, source); got != want {
		t.Errorf("fails %s, want %s:\n%s", got, want, strings.TrimSpace(marked))
	}
}

const expressionFile = `
TABLE = {(INS, INS): 1, (INS, DEL): 2, (DEL, INS): 3}
STEPS = [5, -6, 7]
EVEN = range(0, 8, 2)
FEW = set([1, 3])
smallest = min

def digest(v):
    return int(v) if v in (True, False) else -99 if v == None else v

def digits(sequence):
    total = len(sequence)
    for x in sequence:
        total = 10 * total + digest(x)
    return total

def transform(a, b):
    p, q = a.pos, b.pos
    return a.replace(pos = digest(
        %s
    ))
`

func TestExpressionsMeanWhatTheyDoInStarlark(t *testing.T) {
	data, err := os.ReadFile("testdata/expressions.txt")
	if err != nil {
		t.Fatal(err)
	}
	for i, line := range strings.Split(string(data), "\n") {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "#") {
			t.Run(fmt.Sprint("line ", i+1), func(t *testing.T) {
				expectBroken(t, fmt.Sprintf(expressionFile, line), line)
			})
		}
	}
}

func TestFilesMeanWhatTheyDoInStarlark(t *testing.T) {
	for _, c := range readChunks(t, "testdata/files.star") {
		t.Run(c.name(), func(t *testing.T) {
			expectBroken(t, c.source, c.source)
			if parsed := parse(t, c.source); parsed.Fields != nil && !parsed.Strings {
				d, edits := newDuel(t, compile(t, parsed), 3), allEdits(false)
				for i := 0; i < len(edits)*len(edits)*len(edits); i += 11 {
					d.try(t, edits[i%len(edits)], edits[i/len(edits)%len(edits)], edits[i/len(edits)/len(edits)])
				}
			}
		})
	}
}

func TestRefusalsNameTheLine(t *testing.T) {
	for _, c := range readChunks(t, "testdata/refusals.star") {
		t.Run(c.name(), func(t *testing.T) {
			before, after, isMarked := strings.Cut(c.source, "### ")
			if !isMarked {
				t.Fatal("no line is marked with ###")
			}
			message, _, _ := strings.Cut(after, "\n")
			want := fmt.Sprintf("test.star:%d: the SAT engine does not take %s", 1+strings.Count(before, "\n"), message)
			_, err := Compile(parse(t, c.source))
			if _, isRefusal := errors.AsType[*Refusal](err); !isRefusal || !strings.HasPrefix(err.Error(), want) {
				t.Errorf("got  %v\nwant %s", err, want)
			}
		})
	}
}
