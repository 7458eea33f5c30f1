package adapter

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/model"
)

// stack is an adapter in this process. A document is a string, and an operation is a string of
// keystrokes: a letter is pushed, and "<" pops one.
type stack struct{}

func press(doc, keys string) string {
	for _, key := range keys {
		if key == '<' {
			doc = doc[:len(doc)-1]
		} else {
			doc += string(key)
		}
	}
	return doc
}

func keystrokes(doc, fresh string) []string {
	keys := strings.Split(fresh, "")
	if fresh == "" {
		keys = []string{"x"}
	}
	if doc != "" {
		keys = append(keys, "<")
	}
	return keys
}

func (stack) Close() {}

func (stack) Exchange(requests []Request) (replies []Reply, err error) {
	for _, r := range requests {
		doc, _ := r.Doc.Unquote()
		keys, _ := r.Op.Unquote()
		more, _ := r.Other.Unquote()
		var result model.JSON
		switch r.Call {
		case CallHello:
			result = Hello{Protocol: Protocol}.Offering([]string{CallText, CallCompose})
		case CallDocuments:
			result = `["","BD"]`
		case CallEdits:
			result, err = model.Encode(keystrokes(doc, r.Fresh))
		case CallCompose:
			result = model.Quote(keys + more)
		default: // apply, and text, which has no keys
			result = model.Quote(press(doc, keys))
		}
		replies = append(replies, Reply{Result: result})
	}
	return replies, err
}

func openStack(t *testing.T, b bounds.Bounds) *System {
	s, err := Connect("stack", stack{}, Options{Bounds: b})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// sequences is the reference: every run of keystrokes, with one entry of fresh for each.
func sequences(doc string, fresh []string) (all []string) {
	if len(fresh) == 0 {
		return nil
	}
	for _, key := range keystrokes(doc, fresh[0]) {
		all = append(all, key)
		for _, rest := range sequences(press(doc, key), fresh[1:]) {
			all = append(all, key+rest)
		}
	}
	return all
}

func TestComposedOperationsAreEverySequenceOfEdits(t *testing.T) {
	for _, property := range [][]string{nil, {"weak-list"}} {
		for compose := 1; compose <= 4; compose++ {
			s := openStack(t, bounds.Bounds{Compose: compose, Property: property})
			const share = 1
			edits, err := s.FreshEdits(`"a"`, 0, share)
			var got []string
			for _, edit := range edits {
				keys, _ := edit.Op.Unquote()
				got = append(got, keys)
				if allowed, err := s.Allows(`"a"`, 0, edit); !allowed || err != nil {
					t.Errorf("%s is not allowed: %v", edit.Op, err)
				}
			}
			want := sequences("a", s.FreshParts(share))
			slices.SortStableFunc(want, func(a, b string) int { return len(a) - len(b) })
			if err != nil || !slices.Equal(got, want) {
				t.Errorf("%d edits, %v: got %v, %v; want %v", compose, property, got, err, want)
			}
			tooLong := model.Edit{Op: model.Quote(strings.Repeat("x", compose+1))}
			if allowed, err := s.Allows(`"a"`, 0, tooLong); allowed || err != nil {
				t.Errorf("%s is allowed with %d edits: %v", tooLong.Op, compose, err)
			}
		}
	}
}

func TestSharesRiseAndAvoidTheFirstDocuments(t *testing.T) {
	s := openStack(t, bounds.Bounds{Compose: bounds.MaxCompose, Property: []string{"weak-list"}})
	last := rune(0)
	for share := range bounds.MaxOps {
		for _, letter := range s.Fresh(share) {
			if letter <= last || letter == 'B' || letter == 'D' {
				t.Fatalf("share %d has %q after %q", share, letter, last)
			}
			last = letter
		}
	}
	if first := s.FreshParts(0)[:2]; !slices.Equal(first, []string{"AC", "EF"}) {
		t.Errorf("the first letters are %v", first)
	}
}

func TestSampleKeepsEarlyCallsAndThinsLaterOnes(t *testing.T) {
	p := &sampler{inFull: 100, kinds: map[string]*sampled{}}
	const calls = 100_000
	for i := range calls {
		p.see(Request{Call: CallApply, Doc: model.JSON(fmt.Sprint(i))}, Reply{Result: "0"})
	}
	p.see(Request{Call: CallView, Doc: "0"}, Reply{Result: "0"})
	kept := len(p.kept)
	if kept > calls/20 || p.kept[99].Call != `{"call":"apply","doc":99}` {
		t.Errorf("kept %d calls, of which the hundredth is %s", kept, p.kept[99].Call)
	}
	if !strings.Contains(string(p.kept[kept-2].Call), `"doc":99`) || p.kept[kept-1].Call != `{"call":"view","doc":0}` {
		t.Errorf("the last calls kept are %v", p.kept[kept-2:])
	}
}

func TestFilesThatACommandRuns(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.MkdirAll("ot/text", 0o700); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"serve", "a.py", "log", "ot/text/rule.py", "ot/notes.txt"} {
		if err := os.WriteFile(name, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	wanted := map[string]string{
		"serve --fast":                             "PATH:serve",
		"./serve a.py":                             "./serve a.py",
		"python3 -m ot.text":                       "PATH:python3 ot/text/rule.py ot.py",
		"env MODE=1 serve":                         "PATH:serve",
		`sh -c 'exec python3 a.py 2> log'`:         "PATH:sh PATH:python3 a.py",
		`sh -c 'tee log | MODE=1 ./serve && true'`: "PATH:sh ./serve PATH:true",
	}
	for _, command := range slices.Sorted(maps.Keys(wanted)) {
		words, err := Words(command)
		if got := strings.Join(commandFiles(words), " "); err != nil || got != wanted[command] {
			t.Errorf("%s: got %s, %v; want %s", command, got, err, wanted[command])
		}
	}
}
