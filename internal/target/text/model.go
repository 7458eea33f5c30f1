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

	DocLen   int // longest first document
	Window   int // positions at which edits are made, if Blank
	Alphabet int
	MaxLen   int // longest edit, if Strings
}

// Text returns m, so that a System need only embed it.
func (m Model) Text() Model { return m }

// Letter returns character i of the alphabet. Letters rise with i.
func (m Model) Letter(i int) rune {
	switch {
	case m.Blank && i < 10:
		return '0' + rune(i)
	case m.Blank:
		return 'A' + rune(i-10)
	case i < 3:
		return 'x' + rune(i)
	}
	return 'а' + rune(i-3) // Cyrillic, which no first document uses
}

// FirstCell returns character i of every first document. They all differ, and none is a Letter.
func FirstCell(i int) rune {
	for _, run := range [][2]rune{{'a', 'w'}, {'A', 'Z'}, {'à', 'ö'}, {'Ā', 'ſ'}} {
		size := int(run[1]-run[0]) + 1
		if i < size {
			return run[0] + rune(i)
		}
		i -= size
	}
	const ideographs, beyondBMP = 0x5200, 0x20000
	if i < ideographs {
		return '一' + rune(i)
	}
	return beyondBMP + rune(i-ideographs)
}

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

// Edits implements model.System. The edits are sorted by model.CompareEdits.
func (m Model) Edits(doc model.Doc, _ int) ([]model.Edit, error) {
	cells, longest := Cells(doc), 1
	last := len(cells)
	if m.Blank {
		last = m.Window - 1
	}
	if m.Strings {
		longest = m.MaxLen
	}
	var edits []model.Edit
	for pos := 0; pos <= last; pos++ {
		for letter := range m.Alphabet {
			for length := 1; length <= longest; length++ {
				edits = append(edits, model.Edit{Pos: pos, Insert: strings.Repeat(string(m.Letter(letter)), length)})
			}
		}
		for length := 1; length <= longest && m.deletable(cells, pos, length); length++ {
			edits = append(edits, model.Edit{Pos: pos, Delete: length})
		}
	}
	return edits, nil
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
