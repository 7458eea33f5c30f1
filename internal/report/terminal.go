package report

import (
	"strings"
)

// DefaultWidth is the width of a screen of which nothing is known.
const DefaultWidth = 80

// A Terminal collects text for a screen of a given width.
type Terminal struct {
	Width  int
	Colour bool

	text strings.Builder
}

// String returns everything written so far.
func (t *Terminal) String() string { return t.text.String() }

// A style is the parameters of an ANSI escape sequence.
type style string

const (
	plain  style = ""
	bold   style = "1"
	faint  style = "2"
	red    style = "1;31"
	green  style = "1;32"
	yellow style = "1;33"
)

// A span is safe text in one style, and a line is a row of them.
type span struct {
	text  string
	style style
}

type line []span

func (l line) width() (total int) {
	for _, s := range l {
		total += width(s.text)
	}
	return total
}

func (e excerpt) line(middle style) line {
	return line{{e.left, plain}, {e.middle, middle}, {e.right, plain}}
}

func (t *Terminal) print(l line) {
	var row strings.Builder
	for _, s := range l {
		if t.Colour && s.style != plain && s.text != "" {
			s.text = "\x1b[" + string(s.style) + "m" + s.text + "\x1b[0m"
		}
		row.WriteString(s.text)
	}
	t.text.WriteString(strings.TrimRight(row.String(), " ") + "\n")
}

func (t *Terminal) blank() { t.print(nil) }

// paragraph wraps text after a label. Further lines are indented by two more than the label.
func (t *Terminal) paragraph(label span, text string) {
	indent := strings.Repeat(" ", 2+len(label.text)-len(strings.TrimLeft(label.text, " ")))
	words := strings.TrimSpace(label.text + text)
	for i, row := range wrap(Safe(words), t.Width-len(indent)) {
		if name := strings.TrimSpace(label.text); i == 0 {
			t.print(line{{indent[2:], plain}, {name, label.style}, {strings.TrimPrefix(row, name), plain}})
		} else {
			t.print(line{{indent + row, plain}})
		}
	}
}

// say prints a wrapped sentence.
func (t *Terminal) say(text string) { t.paragraph(span{}, text) }

// aside prints what only a newcomer needs to read.
func (t *Terminal) aside(text string) { t.indented("", "  ", text, faint) }

// indented wraps text in one style after a prefix, and its further rows after another.
func (t *Terminal) indented(first, further, text string, s style) {
	for _, row := range wrap(Safe(text), t.Width-max(len(first), len(further))) {
		t.print(line{{first, plain}, {row, s}})
		first = further
	}
}

// columns prints rows of cells, each column as wide as its widest cell.
func (t *Terminal) columns(rows [][]line, gap int) {
	var widths []int
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], cell.width())
		}
	}
	for _, row := range rows {
		var joined line
		for i, cell := range row {
			joined = append(joined, cell...)
			joined = append(joined, span{strings.Repeat(" ", widths[i]-cell.width()+gap), plain})
		}
		t.print(joined)
	}
}

// Table prints rows under a header.
func (t *Terminal) Table(header []string, rows [][]string) {
	styles := map[string]style{"holds": green, "fails": red, "error": red, "incomplete": yellow}
	var table [][]line
	for i, row := range append([][]string{header}, rows...) {
		var cells []line
		for _, text := range row {
			s := span{Safe(text), styles[text]}
			if i == 0 {
				s.style = bold
			}
			cells = append(cells, line{s})
		}
		if len(cells) > 0 {
			table = append(table, cells)
		}
	}
	t.columns(table, 2)
}
