package report

import (
	"slices"
	"strings"

	"otcheck/internal/check"
	"otcheck/internal/replay"
)

const (
	columnGap = 3
	// narrowestColumn is as far as columns shrink. Sites that do not fit go into a further band.
	narrowestColumn = 24
	stepIndent      = "   "
)

// scenario prints the first document, a column for each replica, the results and the cause.
func (t *Terminal) scenario(target check.About, run *replay.Run) {
	first := excerpt{right: run.First}
	if steps := run.Replicas[0].Steps; len(steps) > 0 {
		first = excerpt{steps[0].Change.Left, steps[0].Change.Removed, steps[0].Change.Right}
	}
	const label = "First document: "
	t.print(line{{label + first.fit(t.Width-len(label)).String(), plain}})
	t.blank()

	widest := 0
	for i := range run.Replicas {
		for _, l := range slices.Concat(replicaColumn(run, i, t.Width)...) {
			widest = max(widest, l.width())
		}
	}
	perBand := max(1, (t.Width+columnGap)/(min(widest, narrowestColumn)+columnGap))
	bands := (len(run.Replicas) + perBand - 1) / perBand
	perBand = (len(run.Replicas) + bands - 1) / bands
	room := min(widest, (t.Width+columnGap)/perBand-columnGap)
	for start := 0; start < len(run.Replicas); start += perBand {
		t.band(run, start, min(len(run.Replicas), start+perBand), room)
	}
	t.results(run)
	if run.Cause != nil {
		t.blank()
		t.cause(target, run.Cause)
	}
}

// replicaColumn returns a replica's heading and steps, each as some lines of at most room cells.
func replicaColumn(run *replay.Run, i, room int) [][]line {
	replica := run.Replicas[i]
	column := [][]line{{{{replica.Name(), bold}}}}
	for _, step := range replica.Steps {
		column = append(column, stepBlock(run, step, room, " *"))
	}
	return column
}

// stepBlock shows an operation as made and as transformed, and the text after it.
func stepBlock(run *replay.Run, step replay.Step, room int, localMark string) (block []line) {
	add := func(prefix, text string, s style) {
		for _, row := range wrap(head(Safe(text), 4*room), room-width(prefix)) {
			block = append(block, line{{prefix, faint}, {row, s}})
			prefix = strings.Repeat(" ", width(prefix))
		}
	}
	if step.Local {
		add(opName(step.Op)+" ", run.Forms[step.Op].Text+localMark, bold)
	} else {
		add(opName(step.Op)+" ", run.Forms[step.Op].Text, plain)
	}
	if executed, changed := transformed(run, step); changed {
		add(" → ", executed, yellow)
	}
	if step.Failure != "" {
		add(" ✗ ", stepFailure(step), red)
		return block
	}
	return append(block, textLine(step, room))
}

func textLine(step replay.Step, room int) line {
	note := ""
	if changed := stepNote(step); changed != "" {
		note = " " + head(Safe(changed), room/3)
	}
	noteStyle := green
	if !strings.Contains(stepNote(step), "+") {
		noteStyle = red
	}
	text := stepExcerpt(step).fit(room - len(stepIndent) - width(note))
	return slices.Concat(line{{stepIndent, plain}}, text.line(green), line{{note, noteStyle}})
}

// band prints some replicas side by side, with their steps level.
func (t *Terminal) band(run *replay.Run, from, to, room int) {
	var rows [][]line
	var columns [][][]line
	for i := from; i < to; i++ {
		columns = append(columns, replicaColumn(run, i, room))
	}
	for at := 0; slices.ContainsFunc(columns, func(c [][]line) bool { return at < len(c) }); at++ {
		top := len(rows)
		for i, column := range columns {
			for j := 0; at < len(column) && j < len(column[at]); j++ {
				if top+j == len(rows) {
					rows = append(rows, make([]line, len(columns)))
				}
				rows[top+j][i] = column[at][j]
			}
		}
		if at == 0 {
			rows = append(rows, slices.Repeat([]line{{{strings.Repeat("─", room), faint}}}, len(columns)))
		}
	}
	t.columns(rows, columnGap)
	t.blank()
}

func (t *Terminal) results(run *replay.Run) {
	const nameRoom = len("  site 00  ")
	t.print(line{{"Results:", bold}, {"  (* made here, → as transformed, +- what changed)", faint}})
	var rows [][]line
	for i, text := range results(run) {
		shown := text.fit(t.Width - nameRoom).line(red)
		rows = append(rows, []line{{{"  " + run.Replicas[i].Name(), plain}}, shown})
	}
	t.columns(rows, 2)
}

func (t *Terminal) cause(target check.About, cause *replay.Cause) {
	t.paragraph(span{"Cause: ", bold}, brief(cause.Summary))
	for i, side := range cause.Sides {
		text := sideWords(side, cause.Sides[len(cause.Sides)-1-i])
		if side.Outcome != "" {
			text += "; " + side.Outcome
		}
		t.paragraph(span{"  " + side.Order + ": ", plain}, brief(text))
		for _, quoted := range returnedLines(target, side.Lines) {
			t.print(line{{"      " + head(Safe(quoted), t.Width-6), faint}})
		}
	}
}

// Replay prints one scenario's run.
func (t *Terminal) Replay(target check.About, run *replay.Run) {
	label := span{"FAILS: ", red}
	if run.Failure == "" {
		label = span{"HOLDS: ", green}
	}
	t.paragraph(label, headline(target, run))
	if run.Failure == "" && !anyComparable(run) {
		t.say("No two replicas executed the same operations, so none were compared.")
	}
	t.blank()
	t.scenario(target, run)
	for _, form := range run.Forms {
		for _, printed := range form.Printed {
			t.say("print in T(" + run.Forms[form.A].Text + ", " + run.Forms[form.B].Text + "): " + brief(printed))
		}
	}
}

func anyComparable(run *replay.Run) bool {
	for i := range run.Replicas {
		for j := range i {
			if run.Comparable(i, j) {
				return true
			}
		}
	}
	return false
}
