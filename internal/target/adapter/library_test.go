package adapter_test

import (
	"slices"
	"strings"
	"sync"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/model"
	"otcheck/internal/target/adapter"
	"otcheck/internal/test/testenv"
)

func orPanic[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func fullBounds(docLen int) bounds.Bounds {
	b := bounds.Default()
	b.Edits = bounds.FullEdits
	b.DocLen = bounds.Length(docLen)
	return b
}

func openLibrary(t *testing.T, name string, b bounds.Bounds) *adapter.System {
	t.Helper()
	t.Chdir(testenv.Packages(t, "npm"))
	o := adapter.Options{Bounds: b, Sampling: true, Patience: 6 * adapter.DefaultPatience}
	system := orPanic(adapter.Open(t.Context(), "npm:"+name, o))
	t.Cleanup(system.Close)
	return system
}

// Each row of the table is an edit from a library's manual. It must be among those of --edits full,
// give the document that the manual says, and have that label.
func TestCataloguesHoldTheEditsOfTheManuals(t *testing.T) {
	rows := testenv.Table(t, "library-edits.txt")
	for _, name := range adapter.LibraryNames() {
		system := openLibrary(t, name, fullBounds(3))
		for _, row := range rows {
			if row[0] != name {
				continue
			}
			doc := model.Doc(row[1])
			edit := model.Edit{Op: model.JSON(row[2])}
			if !slices.Contains(orPanic(system.SingleEdits(doc, 0, "")), edit) {
				t.Errorf("%s: %s is not offered on %s", name, edit.Op, doc)
			}
			op := orPanic(system.Make(edit, 0, 0))
			after := model.JSON(orPanic(system.Apply(doc, op)))
			if orPanic(after.Canonical()) != orPanic(model.JSON(row[3]).Canonical()) {
				t.Errorf("%s: %s gives %s, want %s", name, edit.Op, after, row[3])
			}
			if label := orPanic(system.Label(op)); label != row[4] {
				t.Errorf("%s: %s has the label %s, want %s", name, edit.Op, label, row[4])
			}
		}
		checkDraws(t, name, system)
	}
}

// checkDraws wants the sampler to make only what a search would try, and nearly all of that.
func checkDraws(t *testing.T, name string, system *adapter.System) {
	t.Helper()
	doc := model.Doc(system.FirstDocument(system.FirstDocuments() / 4))
	menu := orPanic(system.SingleEdits(doc, 1, ""))
	batched := system.Batch(t.Context(), fullBounds(3), 1)
	defer batched.Close()
	drawn := make([]model.Edit, 25*len(menu))
	var lanes sync.WaitGroup
	for i := range drawn {
		lanes.Go(func() {
			draw := model.Draw{Site: 1, Seed: uint32(i), Mix: uint32(7 * i), Count: 1}
			drawn[i] = orPanic(batched.DrawEdits(doc, draw))[0]
		})
	}
	lanes.Wait()
	seen := map[model.Edit]bool{}
	for _, edit := range drawn {
		if seen[edit] = true; !slices.Contains(menu, edit) {
			t.Fatalf("%s: %s was drawn on %s, but is not listed", name, edit.Op, doc)
		}
	}
	if 10*len(seen) < 9*len(menu) {
		t.Errorf("%s: only %d of %d edits were drawn on %s", name, len(seen), len(menu), doc)
	}
	if slices.Equal(menu, orPanic(system.SingleEdits(doc, 0, ""))) {
		t.Errorf("%s: two sites have the same values", name)
	}
}

func TestTreesAreCountedByTheirNodes(t *testing.T) {
	// A leaf is one of 4 things, and any other node a list or an object over an ordered forest.
	const treesUpToFive = 4 + 8 + 48 + 352 + 2880
	if got := openLibrary(t, "ot-json1", fullBounds(adapter.WholeSizes)).FirstDocuments(); got != treesUpToFive {
		t.Errorf("got %d documents, want %d", got, treesUpToFive)
	}
}

func TestInvariantsRefuseMalformedDocuments(t *testing.T) {
	system := openLibrary(t, "quill-delta", bounds.Default())
	for doc, want := range map[model.Doc]string{
		`[{"insert":"a"},{"retain":1}]`:               "only insert",
		`[{"insert":"a","attributes":{"bold":null}}]`: "remove a format",
		`[{"insert":"\ud83d"}]`:                       "half of a character",
		`[{"insert":"😀"}]`:                            "",
	} {
		if got := orPanic(system.Invariant(doc)); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", doc, got, want)
		}
	}
}
