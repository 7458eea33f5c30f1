package adapter

import (
	"slices"
	"strings"

	"otcheck/internal/bounds"
	"otcheck/internal/model"
)

// freshPerEdit is the length of `fresh` for an adapter that lists its own edits. Two letters let an
// insert have an inside. It is fixed, so that replay can offer what the search offered.
const freshPerEdit = 2

// cutLetters picks the letters that operations may insert: the first that no first document shows.
// ASCII comes first, so that fresh[0] is a whole letter in every language.
func (s *System) cutLetters() error {
	docs := make([]model.Doc, len(s.documents))
	for i, document := range s.documents {
		docs[i] = model.Doc(document)
	}
	if err := s.PrefetchTexts(docs); err != nil {
		return err
	}
	taken := map[rune]bool{}
	for _, doc := range docs {
		text, err := s.VisibleText(doc)
		if err != nil {
			return err
		}
		for _, char := range text {
			taken[char] = true
		}
	}
	wanted := bounds.MaxOps * s.editsPerOp * s.freshPerEdit
	for char := 'A'; len(s.letters) < wanted; char = nextLetter(char) {
		if !taken[char] {
			s.letters = append(s.letters, char)
		}
	}
	return nil
}

// nextLetter goes through the Latin alphabets, the small Cyrillic one, and then the CJK ideographs.
func nextLetter(char rune) rune {
	switch char {
	case 'Z':
		return 'a'
	case 'z':
		return '\u0430'
	case '\u044f':
		return '\u4e00'
	}
	return char + 1
}

// Fresh implements model.List.
func (s *System) Fresh(share int) string { return strings.Join(s.FreshParts(share), "") }

// FreshParts cuts a share into the `fresh` of each edit of a composed operation: "AB", "CD", and so on.
// Without a list property, each is "".
func (s *System) FreshParts(share int) []string {
	parts := make([]string, s.editsPerOp)
	for i := 0; i < len(parts) && s.letters != nil; i++ {
		start := (share*s.editsPerOp + i) * s.freshPerEdit
		parts[i] = string(s.letters[start : start+s.freshPerEdit])
	}
	return parts
}

// FreshEdits implements model.List.
func (s *System) FreshEdits(doc model.Doc, site, share int) ([]model.Edit, error) {
	return s.operations(doc, site, s.FreshParts(share))
}

// freshCandidates lists the values of `fresh` from which an edit of a scenario may have come, since
// a scenario does not say. The shares whose letters it adds come first. For a scenario written by
// hand, the last is those letters themselves.
func (s *System) freshCandidates(doc model.Doc, made op) ([][]string, error) {
	if s.letters == nil {
		return [][]string{s.FreshParts(0)}, nil
	}
	added, err := s.addedBy(doc, made)
	if err != nil {
		return nil, err
	}
	var likely, others [][]string
	for share := range bounds.MaxOps {
		if strings.ContainsAny(s.Fresh(share), string(added)) {
			likely = append(likely, s.FreshParts(share))
		} else {
			others = append(others, s.FreshParts(share))
		}
	}
	candidates := slices.Concat(likely, others)
	if len(added) > 0 {
		padding := s.letters[len(s.letters)-max(0, s.freshPerEdit-len(added)):]
		candidates = append(candidates, []string{string(slices.Concat(added, padding))})
	}
	return candidates, nil
}

// addedBy returns the characters that are new in the text after an operation, if it applies.
func (s *System) addedBy(doc model.Doc, made op) ([]rune, error) {
	next, err := s.Apply(doc, made)
	if model.Is[*model.Thrown](err) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	before, err := s.VisibleText(doc)
	if err != nil {
		return nil, err
	}
	after, err := s.VisibleText(next)
	return slices.DeleteFunc([]rune(after), func(char rune) bool { return strings.ContainsRune(before, char) }), err
}
