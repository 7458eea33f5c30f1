package bounds

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"
)

// State folders recognise a search by these bytes.
func TestDefaultsAreStoredAsInTheFirstFormat(t *testing.T) {
	b := Default()
	if err := b.SetCompose(1); err != nil {
		t.Fatal(err)
	}
	const want = `{"control":"peer","sites":3,"ops":4,"doc_len":3,"alphabet":2,"max_len":2}`
	if got, err := json.Marshal(b); err != nil || string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestEveryBoundIsStored(t *testing.T) {
	b := Bounds{
		Control: "server", Sites: 2, Ops: 3, Iter: []int{2, 1}, Deps: []Dep{}, DocLen: Any, Window: 4,
		Alphabet: Any, MaxLen: Any, Documents: 5, Count: true,
		Property: []string{"invert"}, Compose: 6, Edits: FullEdits,
	}
	for field, value := range reflect.ValueOf(b).Fields() {
		if value.IsZero() {
			t.Errorf("the test does not set %s", field.Name)
		}
	}
	encoded, err := json.Marshal(b)
	var again Bounds
	if err != nil || json.Unmarshal(encoded, &again) != nil || !reflect.DeepEqual(again, b) {
		t.Errorf("%s gives %+v, %v", encoded, again, err)
	}
	if !strings.Contains(string(encoded), `"alphabet":"any","max_len":"any"`) {
		t.Errorf("got %s", encoded)
	}
}

func TestListPropertyReplacesTheAlphabet(t *testing.T) {
	b := Default()
	b.Property = []string{"weak-list"}
	b.MaxLen = Any
	const want = "--control peer --sites 3 --ops 4 --doc-len 3 --max-len any --property weak-list"
	if got := strings.Join(b.Flags(), " "); got != want {
		t.Errorf("got %s", got)
	}
	got := strings.Join(b.Phrases(), ", ")
	if !strings.HasSuffix(got, "characters that all differ, edits of any length") {
		t.Errorf("got %s", got)
	}
}
