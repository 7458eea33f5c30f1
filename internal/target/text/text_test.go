package text

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"unicode/utf8"

	"otcheck/internal/bounds"
	"otcheck/internal/model"
)

var _ model.List = Model{}

type changes []Change

func (changes) Key() string         { return "" }
func (changes) String() string      { return "" }
func (changes) JSON() model.JSON    { return "" }
func (c changes) Changes() []Change { return c }

func TestNoCharacterHasTwoRoles(t *testing.T) {
	seen := map[rune]bool{}
	note := func(r rune) {
		if seen[r] || !utf8.ValidRune(r) || r == utf8.RuneError {
			t.Fatalf("%U is used twice, or is no character", r)
		}
		seen[r] = true
	}
	for i := range 100_000 {
		note(FirstCell(i))
	}
	for share := range bounds.MaxOps {
		fresh := []rune(Model{}.FreshText(share, MaxFreshLen))
		if fresh[0] != (Model{}).Letter(share) || share > 0 && fresh[0] <= (Model{}).Letter(share-1) {
			t.Errorf("share %d starts with %q", share, fresh[0])
		}
		for _, r := range fresh {
			note(r)
		}
	}
}

func TestEditsAreSortedAllowedAndCounted(t *testing.T) {
	for _, m := range []Model{
		{DocLen: 3, Alphabet: 2, MaxLen: 5},
		{DocLen: 0, Alphabet: 5, Strings: true, MaxLen: 2},
		{DocLen: 2, Alphabet: 2, Strings: true, MaxLen: 3},
		{DocLen: 4, Alphabet: 4, Strings: true, MaxLen: 3, Distinct: true},
		{Blank: true, Window: 3, Alphabet: 12},
	} {
		doc, _ := m.Open(m.FirstDocument(m.DocLen))
		edits, err := m.Edits(doc, 0)
		if m.Distinct {
			edits, err = m.FreshEdits(doc, 0, 3)
		}
		if err != nil || len(edits) != m.Branching() || !slices.IsSortedFunc(edits, model.CompareEdits) {
			t.Errorf("%+v: counted %d, listed %v, %v", m, m.Branching(), edits, err)
		}
		for _, edit := range edits {
			if allowed, err := m.Allows(doc, 0, edit); !allowed || err != nil {
				t.Errorf("%+v: %+v is listed but not allowed", m, edit)
			}
		}
	}
}

func TestEditsWithoutEndAreNeverListed(t *testing.T) {
	for _, m := range []Model{{Alphabet: bounds.Any}, {Alphabet: 1, Strings: true, MaxLen: bounds.Any}} {
		if edits, err := m.Edits("", 0); err == nil {
			t.Errorf("%+v: got %v", m, edits)
		}
	}
	m := Model{DocLen: bounds.MaxDocLen, Alphabet: bounds.MaxAlphabet, Strings: true, MaxLen: bounds.MaxMaxLen}
	doc, _ := m.Open(m.FirstDocument(m.DocLen))
	if _, err := m.Edits(doc, 0); !model.Is[*model.Incomplete](err) {
		t.Errorf("got %v", err)
	}
}

func TestApplyAgreesWithSlices(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for round := range 200 {
		m := Model{Strings: true, Tombstones: round%2 == 0}
		cells := []rune("aé一")
		doc := Join(cells)
		for range 20 {
			c := Change{Pos: r.IntN(len(cells)+3) - 1, Len: 1 + r.IntN(3)}
			end := c.Pos + c.Len
			var put []rune
			if r.IntN(2) == 0 {
				c.Text = m.FreshText(r.IntN(5), c.Len)
				end = c.Pos
				put = []rune(c.Text)
			} else if m.Tombstones {
				put = slices.Repeat([]rune{Hidden}, c.Len)
			}
			next, err := m.Apply(doc, changes{c})
			if c.Pos < 0 || end > len(cells) {
				if !errors.Is(err, model.ErrInvalid) {
					t.Fatalf("%s on %q: got %v", c, Show(doc), err)
				}
				continue
			}
			cells = slices.Replace(cells, c.Pos, end, put...)
			if err != nil || !slices.Equal(Cells(next), cells) {
				t.Fatalf("%s on %q: got %q, %v", c, Show(doc), Show(next), err)
			}
			doc = next
		}
	}
}
