// Package report renders results for people and for programs. It needs only plain data, and treats
// everything that came from a user as text, never as markup or terminal codes.
package report

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mattn/go-runewidth"
)

// Safe spells out the characters that could move a cursor, reorder a line or break a document.
func Safe(s string) string {
	if printableASCII(s) {
		return s
	}
	var safe strings.Builder
	for _, r := range s {
		notInXML := r == 0xfffe || r == 0xffff
		if unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) || notInXML {
			quoted := fmt.Sprintf("%+q", r)
			safe.WriteString(quoted[1 : len(quoted)-1])
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
}

func printableASCII(s string) bool {
	for i := range len(s) {
		if s[i] < ' ' || s[i] > '~' {
			return false
		}
	}
	return true
}

// cells measures as Western terminals do, whatever the locale, so that output repeats.
func cells() *runewidth.Condition { return &runewidth.Condition{StrictEmojiNeutral: true} }

func width(s string) int {
	if printableASCII(s) {
		return len(s)
	}
	return cells().StringWidth(s)
}

const ellipsis = "…"

// head keeps the start of s, and tail its end, within room cells.
func head(s string, room int) string {
	room = max(1, room)
	if len(s) > room && printableASCII(s[:room+1]) {
		return s[:room-1] + ellipsis
	}
	return cells().Truncate(s, room, ellipsis)
}

func tail(s string, room int) string {
	if width(s) <= room {
		return s
	}
	runes := []rune(s)
	c := cells()
	start := len(runes)
	used := width(ellipsis)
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
	// Measuring is slow, and a document may be long. No cell takes more bytes than this in practice.
	const bytesPerCell = 8
	most := bytesPerCell * max(1, room)
	if len(e.left) > most {
		e.left = ellipsis + strings.ToValidUTF8(e.left[len(e.left)-most:], "")
	}
	if len(e.right) > most {
		e.right = strings.ToValidUTF8(e.right[:most], "") + ellipsis
	}
	e = excerpt{left: Safe(e.left), middle: Safe(e.middle), right: Safe(e.right)}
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
	a := []rune(s)
	b := []rune(other)
	var left, right int
	for left < min(len(a), len(b)) && a[left] == b[left] {
		left++
	}
	for left+right < min(len(a), len(b)) && a[len(a)-1-right] == b[len(b)-1-right] {
		right++
	}
	return excerpt{left: string(a[:left]), middle: string(a[left : len(a)-right]), right: string(a[len(a)-right:])}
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
			part := firstRow(line, room)
			lines = append(lines, part)
			line = line[len(part):]
		}
	}
	return append(lines, line)
}

// brief shortens each long word of a sentence, such as a whole document.
func brief(sentence string) string {
	const longest = 120
	words := strings.Split(Safe(sentence), " ")
	for i, word := range words {
		if width(word) > longest {
			words[i] = head(word, longest/2) + tail(word, longest/2)[len(ellipsis):]
		}
	}
	return head(strings.Join(words, " "), 10*longest)
}

// lines fits a document into room cells: a text on one line, and other JSON on several.
func (e excerpt) lines(room int) []excerpt {
	if isString(cmp.Or(e.left, e.middle, e.right)) {
		return []excerpt{e.fit(room)}
	}
	return e.fit(mostRows * room).rows(room)
}

// rows wraps a safe excerpt to room cells, and keeps track of its middle. It drops no character,
// because a space in a document matters.
func (e excerpt) rows(room int) (rows []excerpt) {
	for rest := e.String(); rest != ""; {
		size := len(firstRow(rest, room))
		rest = rest[size:]
		var row excerpt
		for _, pair := range [][2]*string{{&e.left, &row.left}, {&e.middle, &row.middle}, {&e.right, &row.right}} {
			taken := min(size, len(*pair[0]))
			*pair[1] = (*pair[0])[:taken]
			*pair[0] = (*pair[0])[taken:]
			size -= taken
		}
		rows = append(rows, row)
	}
	return rows
}

// firstRow returns as much of s as fits, ending where JSON breaks best: after a comma, else a colon.
func firstRow(s string, room int) string {
	if width(s) <= room {
		return s
	}
	row := cells().Truncate(s, max(2, room), "")
	for _, mark := range ",:" {
		if at := strings.LastIndexByte(row, byte(mark)); at > 0 {
			return row[:at+1]
		}
	}
	if row == "" {
		_, size := utf8.DecodeRuneInString(s)
		return s[:size]
	}
	return row
}

// isString reports whether a shown document is text, and not some other JSON.
func isString(shown string) bool { return strings.HasPrefix(shown, `"`) }
