// Package text implements the documents that algorithm files work on: plain text, the paper's
// endless blank text, and text with tombstones.
package text

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"otcheck/internal/model"
)

// A Model is one kind of document, with the bounds on what a search does to it.
// It supplies the document half of a model.System.
type Model struct {
	Blank, Tombstones, Strings bool

	DocLen int // longest first document
	Window int // positions at which edits are made, if Blank
	// Alphabet is the number of letters, or bounds.Any if no number of them stands for all.
	Alphabet int
	// MaxLen is the longest edit if Strings, or bounds.Any.
	MaxLen int
	// Distinct: each operation inserts letters of its own. Alphabet is then the number of shares.
	Distinct bool
}

// Text returns m, so that a System need only embed it.
func (m Model) Text() Model { return m }

// FirstDocuments implements model.System.
func (m Model) FirstDocuments() int { return m.DocLen + 1 }

// FirstDocument implements model.System: document i has length i.
func (m Model) FirstDocument(i int) model.JSON {
	letters := make([]rune, i)
	for j := range letters {
		letters[j] = FirstCell(j)
	}
	return model.Quote(string(letters))
}

// Open implements model.System.
func (m Model) Open(document model.JSON) (model.Doc, error) {
	s, ok := document.Unquote()
	if !ok {
		return "", errors.New(`"document" must be a string for an algorithm file`)
	}
	if m.Blank {
		s = strings.ReplaceAll(strings.TrimRight(s, "_"), "_", blankCell)
	}
	return model.Doc(s), nil
}

func (m Model) deletable(cells []rune, pos, length int) bool {
	return m.Blank || length <= len(cells)-pos && !slices.Contains(cells[pos:pos+length], Hidden)
}

// Allows implements model.System.
func (m Model) Allows(doc model.Doc, _ int, edit model.Edit) (bool, error) {
	change := ChangeOf(edit)
	switch {
	case change.Len > 1 && !m.Strings:
		return false, fmt.Errorf("%s is longer than one character, which needs strings = True in the algorithm", change)
	case change.Pos < 0:
		return false, nil
	case change.IsInsert():
		return m.fits(doc, change), nil
	}
	return m.deletable(Cells(doc), change.Pos, change.Len), nil
}
