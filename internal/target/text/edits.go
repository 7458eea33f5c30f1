package text

import (
	"errors"
	"strings"

	"otcheck/internal/bounds"
	"otcheck/internal/model"
)

// maxEdits bounds the list of edits on one document. An engine keeps an operation for each, and
// could never try the pairs of so many.
const maxEdits = 1 << 19

// Enumerable returns nil if the edits on a document can be listed, and else says why not.
func (m Model) Enumerable() error {
	switch {
	case m.Alphabet == bounds.Any:
		return errors.New("--alphabet any needs the SAT engine for this file, which may do more with char " +
			"than compare it with another character; give --alphabet a number to enumerate")
	case m.Strings && m.MaxLen == bounds.Any:
		return errors.New("--max-len any needs the SAT engine; give --max-len a number to enumerate")
	}
	return nil
}

// longestEdit takes bounds.Any for the longest that can be asked for by number.
func (m Model) longestEdit() int {
	switch {
	case !m.Strings:
		return 1
	case m.MaxLen == bounds.Any:
		return bounds.MaxMaxLen
	}
	return m.MaxLen
}

func (m Model) positions(cells int) int {
	if m.Blank {
		return m.Window
	}
	return cells + 1
}

// Branching counts the edits that one operation may be on the longest first document, without
// listing them. If they are not Enumerable, it counts those of the greatest numbered bounds.
func (m Model) Branching() int {
	letters := m.Alphabet
	if m.Distinct {
		letters = 1
	} else if letters == bounds.Any {
		letters = bounds.MaxAlphabet
	}
	count := m.positions(m.DocLen) * letters * m.longestEdit()
	if m.Blank {
		return count + m.Window
	}
	for length := 1; length <= min(m.longestEdit(), m.DocLen); length++ {
		count += m.DocLen - length + 1
	}
	return count
}

// Edits implements model.System. The edits are sorted by model.CompareEdits.
func (m Model) Edits(doc model.Doc, _ int) ([]model.Edit, error) {
	var inserts []string
	for letter := range m.Alphabet {
		for length := 1; length <= m.longestEdit(); length++ {
			inserts = append(inserts, strings.Repeat(string(m.Letter(letter)), length))
		}
	}
	return m.edits(doc, inserts)
}

// FreshEdits implements model.List. The edits are sorted by model.CompareEdits.
func (m Model) FreshEdits(doc model.Doc, _, share int) ([]model.Edit, error) {
	var inserts []string
	for length := 1; length <= m.longestEdit(); length++ {
		inserts = append(inserts, m.FreshText(share, length))
	}
	return m.edits(doc, inserts)
}

func (m Model) edits(doc model.Doc, inserts []string) ([]model.Edit, error) {
	if err := m.Enumerable(); err != nil {
		return nil, err
	}
	cells := Cells(doc)
	positions := m.positions(len(cells))
	most := positions * (len(inserts) + m.longestEdit())
	if most > maxEdits {
		return nil, model.Incompletef("one document allows more than %s edits, too many to enumerate; "+
			"lower --doc-len, --max-len or --alphabet", model.Number(maxEdits))
	}
	edits := make([]model.Edit, 0, most)
	for pos := range positions {
		for _, insert := range inserts {
			edits = append(edits, model.Edit{Pos: pos, Insert: insert})
		}
		for length := 1; length <= m.longestEdit() && m.deletable(cells, pos, length); length++ {
			edits = append(edits, model.Edit{Pos: pos, Delete: length})
		}
	}
	return edits, nil
}
