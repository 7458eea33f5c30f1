package report

import (
	"fmt"
	"html"
	"strings"

	"otcheck/internal/replay"
)

const (
	inkColour    = "#1f2328"
	mutedColour  = "#656d76"
	badColour    = "#c62828"
	goodColour   = "#1a7f37"
	guiltyColour = "#ffebe9"
	eventRadius  = 5
)

// palette is Okabe and Ito's, which readers with colour blindness can tell apart.
func palette() []string {
	return []string{"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"}
}

type diagram struct {
	*layout
	run *replay.Run
	// top is where the replicas' lines start.
	top   int
	width int
	body  strings.Builder
}

// SVG draws a run as a space-time diagram, with its cause and what to try.
func SVG(story Story) []byte {
	return []byte(`<?xml version="1.0" encoding="UTF-8"?>` + "\n" + drawDiagram(story, true))
}

func drawDiagram(story Story, withWords bool) string {
	const fewestCells = 64
	d := &diagram{layout: newLayout(story.Run), run: story.Run}
	d.width = max(d.xs[len(d.xs)-1]+d.labelWidth+labelGap+margin, 2*margin+pixels(fewestCells))
	heading := headline(story.Target, story.Run)
	y := margin
	if withWords {
		y = d.paragraph(y, heading, "", bold)
	}
	d.replicas(d.legend(y))
	for i := range d.events {
		d.event(i)
	}
	y = d.results(d.top + d.height)
	if withWords {
		y = d.words(y+lineHeight/2, story)
	}
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" role="img" width="%[1]d" height="%[2]d" `+
		`viewBox="0 0 %[1]d %[2]d" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="13">
<title>%[3]s</title>
<rect class="paper" width="%[1]d" height="%[2]d" fill="#fff"/>
%[4]s%[5]s</svg>
`, d.width, y+margin, html.EscapeString(Safe(heading)), markers(), d.body.String())
}

func (d *diagram) printf(format string, args ...any) { fmt.Fprintf(&d.body, format+"\n", args...) }

// legend draws the key to the diagram, and returns its bottom.
func (d *diagram) legend(y int) int {
	const symbolWidth = 22
	middle := y + lineHeight/2
	colour := palette()[0]
	x := margin
	entry := func(words string) {
		d.text(x+symbolWidth, y, line{{words, faint}})
		x += symbolWidth + pixels(width(words)+2)
	}
	d.printf(`<g class="legend">`)
	d.circle(x+symbolWidth/2, middle, colour, true)
	entry("made here")
	d.circle(x+symbolWidth/2, middle, colour, false)
	entry("received")
	d.printf(`<path d="M%d %dh%d" stroke="%s" stroke-width="1.5" marker-end="url(#head0)"/>`,
		x, middle, symbolWidth-laneGap, colour)
	entry("sent")
	if d.run.Guilty != nil {
		d.guiltyBox(x, y+2, symbolWidth-laneGap, lineHeight-4)
		entry("guilty step")
	}
	y = d.paragraph(y+lineHeight+2, "Time runs down: → as transformed"+changeKey(d.run)+".", "", faint)
	d.printf(`</g>`)
	return y
}

// replicas draws each replica's name, first document and line.
func (d *diagram) replicas(y int) {
	first := excerpt{right: d.run.First}.fit(d.labelCells()).line(plain)
	d.top = y + 2*lineHeight + labelGap/2
	for i, replica := range d.run.Replicas {
		d.text(d.xs[i]-labelGap/2, y, line{{replica.Name(), bold}})
		d.text(d.xs[i]-labelGap/2, y+lineHeight, first)
		d.printf(`<path class="life" d="M%d %dv%d" stroke="%s" stroke-width="1.5"/>`, d.xs[i], d.top, d.height, mutedColour)
	}
}

func (d *diagram) labelCells() int { return int(float64(d.labelWidth) / cellWidth) }

func markers() string {
	var defs strings.Builder
	for i, colour := range palette() {
		fmt.Fprintf(&defs, `<marker id="head%d" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="9" markerHeight="9" `+
			`markerUnits="userSpaceOnUse" orient="auto"><path d="M0 0L8 4L0 8z" fill="%s"/></marker>`, i, colour)
	}
	return "<defs>" + defs.String() + "</defs>\n"
}

func (d *diagram) event(i int) {
	const (
		labelRise = 2 // keeps a label below the arrowhead that comes from the right
		padding   = 4
	)
	e := d.events[i]
	x := d.xs[e.Replica]
	y := d.top + d.ys[e.row]
	hue := e.step.Op % len(palette())
	d.printf(`<g class="event" data-step="%d">`, i+1)
	if d.run.Guilty != nil && *d.run.Guilty == e.Place {
		d.guiltyBox(x+labelGap-padding, y-labelRise-1, d.labelWidth+2*padding, len(d.labels[i])*lineHeight+padding)
	}
	if e.sender != noSender {
		d.message(i, hue)
	}
	d.circle(x, y, palette()[hue], e.step.Local)
	for row, l := range d.labels[i] {
		d.text(x+labelGap, y-labelRise+row*lineHeight, l)
	}
	d.printf("</g>")
}

// message draws the arrow that ends at an event: down its lane, along its track, and in at a slant.
func (d *diagram) message(i, hue int) {
	const slant = 16
	to := d.events[i]
	from := d.events[to.sender]
	fromX := d.xs[from.Replica]
	fromY := d.top + d.ys[from.row]
	toX := d.xs[to.Replica]
	toY := d.top + d.ys[to.row]
	lane := fromX - clearing - laneGap*d.lanes[to.sender]
	track := toY - clearing - trackGap*d.tracks[i]
	side := -1
	if toX < fromX {
		side = 1
	}
	d.printf(`<path class="message" d="M%d %dL%d %dV%dH%dV%dL%d %d" fill="none" stroke="%s" stroke-width="1.5" `+
		`stroke-linejoin="round" marker-end="url(#head%d)"/>`,
		fromX-eventRadius, fromY+2, lane, fromY+rowGap, track, toX+side*slant, toY-slant,
		toX+side*eventRadius, toY-eventRadius, palette()[hue], hue)
}

func (d *diagram) circle(x, y int, colour string, filled bool) {
	fill := `class="paper" fill="#fff"`
	if filled {
		fill = `fill="` + colour + `"`
	}
	d.printf(`<circle cx="%d" cy="%d" r="%d" %s stroke="%s" stroke-width="2"/>`, x, y, eventRadius, fill, colour)
}

func (d *diagram) guiltyBox(x, y, width, height int) {
	d.printf(`<rect class="guilty" x="%d" y="%d" width="%d" height="%d" rx="4" fill="%s" stroke="%s"/>`,
		x, y, width, height, guiltyColour, badColour)
}

// results draws a box for each replica, marks those that failed or differ, and returns its bottom.
func (d *diagram) results(y int) int {
	const padding = 5
	bottom := y + lineHeight + 2*padding
	rival := rivals(d.run)
	for i, text := range results(d.run) {
		replica := d.run.Replicas[i]
		class := "life"
		colour := mutedColour
		if replica.Differs || replica.Text == "" {
			class = "bad"
			colour = badColour
		}
		x := d.xs[i] - labelGap/2
		d.printf(`<rect class="%s" x="%d" y="%d" width="%d" height="%d" rx="4" fill="none" stroke="%s" stroke-width="1.5"/>`,
			class, x-padding, y, d.labelWidth+2*padding, lineHeight+2*padding, colour)
		d.text(x, y+padding, text.fit(d.labelCells()).line(red))
		if replica.Differs {
			d.text(x, y+lineHeight+3*padding, line{{"≠ " + d.run.Replicas[rival[i]].Name(), red}})
			bottom = y + 2*lineHeight + 3*padding
		}
	}
	return bottom
}

// words draws the cause and the advice. The picture has no equations, and so no need to define T.
func (d *diagram) words(y int, story Story) int {
	if e := explain(story.Target, story.Run); e != nil {
		y = d.paragraph(y, brief(e.Summary), "Cause: ", plain)
		for _, term := range e.Terms {
			if term != termT {
				y = d.paragraph(y-lineHeight/2, term, "", faint)
			}
		}
		for _, p := range e.Parts {
			if story.Run.Violation != nil && len(p.Facts) > 0 {
				y = d.facts(y, p)
			}
		}
	}
	for _, r := range story.advice() {
		y = d.paragraph(y, r.Text, r.Label+": ", plain)
	}
	return y
}

func (d *diagram) facts(y int, p part) int {
	y = d.paragraph(y, p.Title+":", "", bold)
	for _, fact := range p.Facts {
		y = d.paragraph(y-lineHeight/2, brief(fact), "", plain)
	}
	return y
}

// paragraph wraps words after a label in bold, and returns where the next paragraph starts.
func (d *diagram) paragraph(y int, words, label string, s style) int {
	const mostCells = 100
	room := min(mostCells, int(float64(d.width-2*margin)/cellWidth))
	for _, row := range wrap(Safe(label+words), room) {
		d.text(margin, y, line{{label, bold}, {strings.TrimPrefix(row, label), s}})
		label = ""
		y += lineHeight
	}
	return y + lineHeight/2
}

// text draws a line of spans with its top at y.
func (d *diagram) text(x, y int, l line) {
	const ascent = 13
	fmt.Fprintf(&d.body, `<text x="%d" y="%d" fill="%s" xml:space="preserve">`, x, y+ascent, inkColour)
	for _, s := range l {
		if escaped := html.EscapeString(s.text); s.style == plain {
			d.body.WriteString(escaped)
		} else if escaped != "" {
			d.body.WriteString("<tspan " + look(s.style) + ">" + escaped + "</tspan>")
		}
	}
	d.body.WriteString("</text>\n")
}

func look(s style) string {
	switch s {
	case faint:
		return `class="muted" fill="` + mutedColour + `"`
	case yellow:
		return `font-style="italic"`
	case red:
		return `class="bad" font-weight="bold" fill="` + badColour + `"`
	case green:
		return `class="good" font-weight="bold" fill="` + goodColour + `"`
	default:
		return `font-weight="bold"`
	}
}
