package report

import (
	"fmt"
	"html"
	"slices"
	"strings"

	"otcheck/internal/check"
	"otcheck/internal/replay"
)

// Sizes in the diagram, in pixels. Labels stand to the right of a replica's line, and arrows keep
// to lanes on its left and to the bands between rows, so that nothing crosses a label.
const (
	cellWidth  = 7.9 // a little more than any common monospace font at 13px
	lineHeight = 17
	margin     = 18
	labelGap   = 12
	laneGap    = 6
	band       = 44
	labelCells = 40
)

const (
	inkColour   = "#1f2328"
	mutedColour = "#656d76"
	badColour   = "#c62828"
	goodColour  = "#1a7f37"
)

func opColour(op int) string {
	// Okabe and Ito's palette, which readers with colour blindness can tell apart.
	palette := [...]string{"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"}
	return palette[op%len(palette)]
}

type diagram struct {
	run    *replay.Run
	events []event
	labels [][]line
	// xs has each replica's line, and ys the top of each row, then the end of the last.
	xs, ys     []int
	labelWidth int
	body       strings.Builder
}

// SVG draws a run as a space-time diagram.
func SVG(target check.About, run *replay.Run) []byte {
	return []byte(`<?xml version="1.0" encoding="UTF-8"?>` + "\n" + drawDiagram(target, run, true))
}

func headline(target check.About, run *replay.Run) string {
	return target.Name + ": " + failureWords(run.Failure) + " (" + sizeWords(run) + ", " + string(run.Scenario.Control) + " control)"
}

func drawDiagram(target check.About, run *replay.Run, withWords bool) string {
	const fewestCells = 60
	d := &diagram{run: run, events: timeline(run)}
	d.placeColumns()
	total := max(d.xs[len(d.xs)-1]+d.labelWidth+labelGap+margin, 2*margin+pixels(fewestCells))
	room, y := int(float64(total-2*margin)/cellWidth), margin
	if withWords {
		y = d.paragraph(y, wrap(brief(headline(target, run)), room), bold) + lineHeight/2
	}
	first := excerpt{right: run.First}.fit(d.labelCells()).line(plain)
	for i, replica := range run.Replicas {
		d.text(d.xs[i]-labelGap/2, y, line{{replica.Name(), bold}})
		d.text(d.xs[i]-labelGap/2, y+lineHeight, first)
	}
	top := y + 2*lineHeight + labelGap/2
	d.placeRows(top + labelGap)
	bottom := d.ys[len(d.ys)-1] - band/2
	for _, x := range d.xs {
		fmt.Fprintf(&d.body, `<path class="life" d="M%d %dV%d" stroke="%s" stroke-width="1.5"/>`+"\n", x, top, bottom, mutedColour)
	}
	for i := range d.events {
		d.event(i)
	}
	y = d.results(bottom)
	if withWords && run.Cause != nil {
		y = d.paragraph(y+lineHeight/2, wrap(brief(run.Cause.Summary), room), plain)
	}
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" role="img" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="13">
<title>%[3]s</title>
<rect class="paper" width="%[1]d" height="%[2]d" fill="#fff"/>
%[4]s%[5]s</svg>
`, total, y+margin, html.EscapeString(Safe(headline(target, run))), d.markers(), d.body.String())
}

func pixels(cells int) int { return int(float64(cells)*cellWidth) + 1 }

func (d *diagram) labelCells() int { return int(float64(d.labelWidth) / cellWidth) }

func (d *diagram) placeColumns() {
	widest := min(labelCells, max(width(Safe(d.run.First)), len("diverged ")))
	for _, e := range d.events {
		label := stepBlock(d.run, e.step, labelCells, "")
		d.labels = append(d.labels, label)
		for _, l := range label {
			widest = max(widest, l.width())
		}
	}
	d.labelWidth = pixels(widest)
	x := margin
	for i := range d.run.Replicas {
		lanes := 0
		for j, e := range d.events {
			if e.replica == i && d.sends(j) {
				lanes++
			}
		}
		x += labelGap + laneGap*lanes
		d.xs = append(d.xs, x)
		x += 2*labelGap + d.labelWidth
	}
}

func (d *diagram) sends(i int) bool {
	return slices.ContainsFunc(d.events, func(e event) bool { return e.sender == i })
}

func (d *diagram) placeRows(top int) {
	d.ys = []int{top}
	for i, e := range d.events {
		if e.row+1 == len(d.ys) {
			d.ys = append(d.ys, 0)
		}
		d.ys[e.row+1] = max(d.ys[e.row+1], d.ys[e.row]+len(d.labels[i])*lineHeight+band)
	}
}

func (d *diagram) markers() string {
	var defs strings.Builder
	for op := range d.run.Scenario.Ops {
		fmt.Fprintf(&defs, `<marker id="head%d" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="6" markerHeight="6" orient="auto"><path d="M0 0L8 4L0 8z" fill="%s"/></marker>`, op, opColour(op))
	}
	return "<defs>" + defs.String() + "</defs>\n"
}

func (d *diagram) event(i int) {
	const radius = 5
	e := d.events[i]
	x, y, colour := d.xs[e.replica], d.ys[e.row], opColour(e.step.Op)
	fmt.Fprintf(&d.body, `<g class="event" data-step="%d">`+"\n", i+1)
	if e.sender >= 0 {
		from := d.events[e.sender]
		fromX, fromY := d.xs[from.replica], d.ys[from.row]
		lane := fromX - laneGap - laneGap/2
		for later := e.sender + 1; later < len(d.events); later++ {
			if d.events[later].replica == from.replica && d.sends(later) {
				lane -= laneGap
			}
		}
		turn, tipX := y-band+labelGap, x-radius
		if x < fromX {
			tipX = x + radius
		}
		fmt.Fprintf(&d.body, `<path class="message" d="M%d %dL%d %dV%dQ%d %d %d %dL%d %d" fill="none" stroke="%s" stroke-width="1.5" marker-end="url(#head%d)"/>`+"\n",
			fromX, fromY, lane, fromY+labelGap, turn-laneGap, lane, turn, lane+(tipX-lane)/12, turn+2, tipX, y-2, colour, e.step.Op)
	}
	fill := `class="paper" fill="#fff"`
	if e.step.Local {
		fill = `fill="` + colour + `"`
	}
	fmt.Fprintf(&d.body, `<circle cx="%d" cy="%d" r="%d" %s stroke="%s" stroke-width="2"/>`+"\n", x, y, radius, fill, colour)
	for row, l := range d.labels[i] {
		d.text(x+labelGap, y+row*lineHeight+2, l)
	}
	d.body.WriteString("</g>\n")
}

// results draws a box for each replica, marks those that failed or differ, and returns its bottom.
func (d *diagram) results(y int) int {
	const padding = 5
	bottom := y + lineHeight + 2*padding
	for i, text := range results(d.run) {
		replica, class, colour, note := d.run.Replicas[i], "life", mutedColour, ""
		if replica.Differs || replica.Text == "" {
			class, colour = "bad", badColour
		}
		if replica.Differs {
			note, bottom = "≠ "+d.run.Replicas[differsFrom(d.run, i)].Name(), y+2*lineHeight+3*padding
		}
		x := d.xs[i] - labelGap/2
		fmt.Fprintf(&d.body, `<rect class="%s" x="%d" y="%d" width="%d" height="%d" rx="4" fill="none" stroke="%s" stroke-width="1.5"/>`+"\n",
			class, x-padding, y, d.labelWidth+2*padding, lineHeight+2*padding, colour)
		d.text(x, y+padding, text.fit(d.labelCells()).line(red))
		d.text(x, y+lineHeight+3*padding, line{{note, red}})
	}
	return bottom
}

func (d *diagram) paragraph(y int, rows []string, s style) int {
	for _, row := range rows {
		d.text(margin, y, line{{row, s}})
		y += lineHeight
	}
	return y
}

// text draws a line of spans with its top at y.
func (d *diagram) text(x, y int, l line) {
	const ascent = 13
	if l.width() == 0 {
		return
	}
	looks := map[style]string{
		bold: `font-weight="bold"`, faint: `class="muted" fill="` + mutedColour + `"`, yellow: `font-style="italic"`,
		red: `class="bad" font-weight="bold" fill="` + badColour + `"`, green: `class="good" font-weight="bold" fill="` + goodColour + `"`,
	}
	fmt.Fprintf(&d.body, `<text x="%d" y="%d" fill="%s" xml:space="preserve">`, x, y+ascent, inkColour)
	for _, s := range l {
		if escaped := html.EscapeString(s.text); s.style == plain {
			d.body.WriteString(escaped)
		} else if escaped != "" {
			d.body.WriteString("<tspan " + looks[s.style] + ">" + escaped + "</tspan>")
		}
	}
	d.body.WriteString("</text>\n")
}
