package text

import (
	"strings"
	"unicode/utf8"

	"otcheck/internal/model"
)

// A document is UTF-8 with one rune for each cell. Two bytes that UTF-8 never uses stand for the
// cells without a character. A hidden cell forgets its character: nothing can read it again.
const (
	hiddenCell = "\xff"
	blankCell  = "\xfe"
)

// The cells without a character, as Cells returns them.
const (
	Hidden rune = -1
	Blank  rune = -2
)

// maxBlankPos bounds the memory that one far-flung insert can take.
const maxBlankPos = 1 << 22

// Cells returns a document's cells.
func Cells(doc model.Doc) []rune {
	cells := make([]rune, 0, len(doc))
	for i, cell := range doc {
		switch doc[i] {
		case hiddenCell[0]:
			cell = Hidden
		case blankCell[0]:
			cell = Blank
		}
		cells = append(cells, cell)
	}
	return cells
}

// Join is the inverse of Cells.
func Join(cells []rune) model.Doc {
	doc := make([]byte, 0, len(cells))
	for _, cell := range cells {
		switch cell {
		case Hidden:
			doc = append(doc, hiddenCell...)
		case Blank:
			doc = append(doc, blankCell...)
		default:
			doc = utf8.AppendRune(doc, cell)
		}
	}
	return model.Doc(doc)
}

// fits reports whether the change lies within doc. A negative position never fits.
func (m Model) fits(doc model.Doc, c Change) bool {
	if c.Pos < 0 || c.Len < 0 {
		return false
	}
	room := utf8.RuneCountInString(string(doc)) - c.Pos
	return m.Blank || c.IsInsert() && room >= 0 || room >= c.Len
}

// Apply implements model.System for an op that is an Op.
func (m Model) Apply(doc model.Doc, op model.Op) (model.Doc, error) {
	for _, change := range op.(Op).Changes() {
		switch {
		case m.Blank && change.Pos < 0:
			continue
		case m.Blank && change.Pos > maxBlankPos:
			return "", model.Incompletef("an operation lands past position %d, the limit for blank text", maxBlankPos)
		case !m.fits(doc, change):
			return "", model.ErrInvalid
		}
		doc = m.splice(string(doc), change)
	}
	return doc, nil
}

func (m Model) splice(doc string, c Change) model.Doc {
	if m.Blank {
		doc += strings.Repeat(blankCell, max(0, c.Pos+1-utf8.RuneCountInString(doc)))
	}
	start := offset(doc, c.Pos)
	end, middle := start, c.Text
	if !c.IsInsert() {
		end += offset(doc[start:], c.Len)
		if m.Tombstones {
			middle = strings.Repeat(hiddenCell, c.Len)
		}
	}
	doc = doc[:start] + middle + doc[end:]
	for strings.HasSuffix(doc, blankCell) {
		doc = doc[:len(doc)-1]
	}
	return model.Doc(doc)
}

// offset returns the index of the byte at which a cell starts.
func offset(doc string, cell int) int {
	for i := range doc {
		if cell == 0 {
			return i
		}
		cell--
	}
	return len(doc)
}

// View implements model.System.
func (m Model) View(doc model.Doc) (model.JSON, error) {
	return model.Quote(spell(doc, "")), nil
}

// VisibleText implements model.List.
func (m Model) VisibleText(doc model.Doc) (string, error) { return spell(doc, ""), nil }

// HiddenMark is how Show writes a hidden cell.
const HiddenMark = "·"

// Show returns doc with one character for each position.
func Show(doc model.Doc) string { return spell(doc, HiddenMark) }

func spell(doc model.Doc, hidden string) string {
	return strings.ReplaceAll(strings.ReplaceAll(string(doc), blankCell, "_"), hiddenCell, hidden)
}
