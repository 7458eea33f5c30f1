package enum

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"otcheck/internal/control"
	"otcheck/internal/model"
)

// A random walk applies edits that need not fit, in both ways, until documents outgrow the word.
func TestPackedEffectsAgreeWithTheSystem(t *testing.T) {
	for _, c := range []struct {
		name   string
		window int
	}{{name: "ressel"}, {name: "ressel", window: 4}, {name: "ttf"}, {name: "ressel-string"}, {name: "ttf-string"}} {
		b := small(control.Peer, 4, 3)
		b.Window = c.window
		a := load(c.name)
		system := must(a.On(b))
		p := newPacker(system, nil)
		r := rand.New(rand.NewPCG(1, 2))
		menus := map[docID][]model.Edit{}
		var doc model.Doc
		fast := 0
		for range 3000 {
			packed, fits := p.pack(doc)
			if !fits {
				doc = ""
				continue
			}
			edits := must(system.Edits(doc, 0))
			if known := menus[p.outline(packed)]; known != nil && !reflect.DeepEqual(known, edits) {
				t.Fatalf("%s: %q has the outline of a document with other edits", c.name, doc)
			}
			menus[p.outline(packed)] = edits
			edit := edits[r.IntN(len(edits))]
			edit.Pos += r.IntN(4) - 1
			op := must(system.Make(edit, 0, 0))
			want, err := system.Apply(doc, op)
			if e := p.effect(op); e.appliesTo(packed) {
				fast++
				if got := p.unpack(e.apply(packed)); err != nil || got != want {
					t.Fatalf("%s: %s on %q gives %q, want %q, %v", c.name, op, doc, got, want, err)
				}
			}
			if err == nil {
				doc = want
			}
		}
		if fast < 1000 {
			t.Errorf("%s: only %d edits took the fast way", c.name, fast)
		}
	}
}
