// Package report renders results for people and for programs. It needs only plain data, and treats
// everything that came from a user as text, never as markup or terminal codes.
package report

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"
)

// Safe spells out the characters that could move a cursor, reorder a line or break a document.
func Safe(s string) string {
	var safe strings.Builder
	for _, r := range s {
		if unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) || r == 0xfffe || r == 0xffff {
			quoted := fmt.Sprintf("%+q", r)
			safe.WriteString(quoted[1 : len(quoted)-1])
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
}

// cells measures as Western terminals do, whatever the locale, so that output repeats.
func cells() *runewidth.Condition { return &runewidth.Condition{StrictEmojiNeutral: true} }

func width(s string) int { return cells().StringWidth(s) }

const ellipsis = "…"

// head keeps the start of s, and tail its end, within room cells.
func head(s string, room int) string { return cells().Truncate(s, max(1, room), ellipsis) }

func tail(s string, room int) string {
	if width(s) <= room {
		return s
	}
	runes := []rune(s)
	start, used, c := len(runes), 1, cells()
	for ; start > 0 && used+c.RuneWidth(runes[start-1]) <= room; start-- {
		used += c.RuneWidth(runes[start-1])
	}
	return ellipsis + string(runes[start:])
}

// An excerpt is a text with a part that matters.
type excerpt struct{ left, middle, right string }

func (e excerpt) String() string { return e.left + e.middle + e.right }

// fit makes e safe, and shortens it around its middle to room cells.
func (e excerpt) fit(room int) excerpt {
	e = excerpt{Safe(e.left), Safe(e.middle), Safe(e.right)}
	if width(e.String()) <= room {
		return e
	}
	e.middle = head(e.middle, room-min(3, width(e.left))-min(3, width(e.right)))
	room -= width(e.middle)
	e.left = tail(e.left, max(room/2, room-width(e.right)))
	e.right = head(e.right, room-width(e.left))
	return e
}

// against marks the stretch in which s differs from other.
func against(s, other string) excerpt {
	a, b := []rune(s), []rune(other)
	left, right := 0, 0
	for left < min(len(a), len(b)) && a[left] == b[left] {
		left++
	}
	for left+right < min(len(a), len(b)) && a[len(a)-1-right] == b[len(b)-1-right] {
		right++
	}
	return excerpt{string(a[:left]), string(a[left : len(a)-right]), string(a[len(a)-right:])}
}

// wrap breaks safe text into lines of at most room cells: at spaces, else commas, else anywhere.
func wrap(s string, room int) []string {
	var lines []string
	line := ""
	for word := range strings.SplitSeq(s, " ") {
		if line != "" && width(line)+1+width(word) <= room {
			line += " " + word
			continue
		} else if line != "" {
			lines = append(lines, line)
		}
		for line = word; width(line) > room; {
			part := cells().Truncate(line, max(2, room), "")
			if comma := strings.LastIndexByte(part, ','); comma > 0 {
				part = part[:comma+1]
			}
			lines, line = append(lines, part), line[len(part):]
		}
	}
	return append(lines, line)
}

// brief shortens each long word of a sentence, such as a whole document.
func brief(sentence string) string {
	const longest = 60
	words := strings.Split(Safe(sentence), " ")
	for i, word := range words {
		if width(word) > longest {
			words[i] = head(word, longest/2) + tail(word, longest/2)[len(ellipsis):]
		}
	}
	return head(strings.Join(words, " "), 10*longest)
}
