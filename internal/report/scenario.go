package report

import (
	"slices"
	"strings"

	"otcheck/internal/check"
	"otcheck/internal/property"
	"otcheck/internal/replay"
	"otcheck/internal/target/text"
)

const (
	columnGap = 3
	// narrowestColumn is as far as columns shrink. Sites that do not fit go into a further band.
	narrowestColumn = 24
	stepIndent      = "   "
)

// scenario prints the first document, a column for each replica, the results and the cause.
func (t *Terminal) scenario(story Story) {
	run := story.Run
	first := excerpt{right: run.First}
	if steps := run.Replicas[0].Steps; len(steps) > 0 {
		first = excerpt{left: steps[0].Change.Left, middle: steps[0].Change.Removed, right: steps[0].Change.Right}
	}
	const label = "First document: "
	prefix := label
	for _, row := range first.lines(t.Width - len(label)) {
		t.print(line{{prefix + row.String(), plain}})
		prefix = strings.Repeat(" ", len(label))
	}
	t.aside("Read each column down: * made here, → as transformed" + changeKey(run) + ".")
	t.blank()

	perBand, room := t.bandLayout(run)
	for start := 0; start < len(run.Replicas); start += perBand {
		t.band(run, start, min(len(run.Replicas), start+perBand), room)
	}
	t.results(run)
	if e := explain(story.Target, run); e != nil {
		t.blank()
		t.explanation(e)
	}
}

// changeKey explains those marks on texts that the run has.
func changeKey(run *replay.Run) string {
	var changes, hidden string
	for _, replica := range run.Replicas {
		for _, step := range replica.Steps {
			if stepNote(step) != "" {
				changes = ", +- what changed"
			} else if !isString(step.Change.Left) {
				changes = ", = the document then"
			}
			if step.Change.Added != "" && strings.Trim(step.Change.Added, text.HiddenMark) == "" {
				hidden = ", " + text.HiddenMark + " a hidden cell"
			}
		}
	}
	return changes + hidden
}

// bandLayout returns how many replicas stand side by side, and how wide each may be.
func (t *Terminal) bandLayout(run *replay.Run) (perBand, room int) {
	widest := 0
	for i, replica := range run.Replicas {
		widest = max(widest, width(replica.Name()))
		for at := 0; at < len(replica.Steps) && widest < t.Width; at++ {
			for _, l := range stepBlock(run, replay.Place{Replica: i, Step: at}, t.Width, " *") {
				widest = max(widest, l.width())
			}
		}
	}
	perBand = max(1, (t.Width+columnGap)/(min(widest, narrowestColumn)+columnGap))
	bands := (len(run.Replicas) + perBand - 1) / perBand
	perBand = (len(run.Replicas) + bands - 1) / bands
	return perBand, min(widest, (t.Width+columnGap)/perBand-columnGap)
}

// mostRows is how many rows one operation or document may take in a column.
const mostRows = 6

// stepBlock shows an operation as made and as transformed, and the text after it.
func stepBlock(run *replay.Run, at replay.Place, room int, localMark string) (block []line) {
	add := func(prefix, text string, s style) {
		left := room - width(prefix)
		for _, row := range wrap(head(Safe(text), mostRows*left), left) {
			block = append(block, line{{prefix, faint}, {row, s}})
			prefix = strings.Repeat(" ", width(prefix))
		}
	}
	step := run.At(at)
	if step.Local {
		add(opName(step.Op)+" ", run.Forms[step.Op].Text+localMark, bold)
	} else {
		add(opName(step.Op)+" ", run.Forms[step.Op].Text, plain)
	}
	if executed, changed := transformed(run, step); changed {
		add(" → ", executed, yellow)
	}
	switch {
	case step.Failure != "":
		add(" ✗ ", stepFailure(step), red)
		return block
	case isString(step.Change.Left):
		block = append(block, textLine(step, room))
	default:
		prefix := " = "
		for _, row := range stepExcerpt(step).lines(room - len(stepIndent)) {
			block = append(block, append(line{{prefix, faint}}, row.line(green)...))
			prefix = stepIndent
		}
	}
	if run.Guilty != nil && *run.Guilty == at {
		add(" ✗ ", guiltyMark(run), red)
	}
	return block
}

func guiltyMark(run *replay.Run) string {
	if run.Violation != nil {
		return breach{Violation: run.Violation, run: run}.mark()
	}
	return "goes wrong"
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
	var names, rules []line
	longest := 0
	for _, replica := range run.Replicas[from:to] {
		names = append(names, line{{replica.Name(), bold}})
		rules = append(rules, line{{strings.Repeat("─", room), faint}})
		longest = max(longest, len(replica.Steps))
	}
	rows := [][]line{names, rules}
	for at := range longest {
		top := len(rows)
		for i := from; i < to; i++ {
			if at >= len(run.Replicas[i].Steps) {
				continue
			}
			for j, l := range stepBlock(run, replay.Place{Replica: i, Step: at}, room, " *") {
				if top+j == len(rows) {
					rows = append(rows, make([]line, to-from))
				}
				rows[top+j][i-from] = l
			}
		}
	}
	t.columns(rows, columnGap)
	t.blank()
}

func (t *Terminal) results(run *replay.Run) {
	room := t.Width - len("  site 00  ")
	t.print(line{{"Results:", bold}})
	var rows [][]line
	for i, text := range results(run) {
		name := "  " + run.Replicas[i].Name()
		for _, row := range text.lines(room) {
			rows = append(rows, []line{{{name, plain}}, row.line(red)})
			name = ""
		}
	}
	t.columns(rows, 2)
}

func (t *Terminal) explanation(e *explanation) {
	t.paragraph(span{"Cause: ", bold}, brief(e.Summary))
	if len(e.Terms) > 0 {
		t.indented("  ", "  ", strings.Join(e.Terms, " "), faint)
	}
	for _, p := range e.Parts {
		t.indented("  ", "    ", brief(p.Title)+":", bold)
		for _, equation := range p.Equations {
			t.equation(equation)
		}
		for _, fact := range p.Facts {
			t.indented("    ", "      ", brief(fact), plain)
		}
	}
}

// equation takes one row if that is enough, and else one for each operand.
func (t *Terminal) equation(e equation) {
	const indent = "    "
	if whole := Safe(e.String()); width(indent+whole) <= t.Width {
		t.print(line{{indent + whole, plain}})
	} else {
		t.indented(indent+"T(", indent+"     ", brief(e.A)+",", plain)
		t.indented(indent+"  ", indent+"     ", brief(e.B)+")", plain)
		t.indented(indent+"   = ", indent+"     ", brief(e.Result), plain)
	}
	for _, quoted := range e.Returned {
		t.indented(indent+indent, indent+indent+"  ", head(Safe(quoted), 2*t.Width), faint)
	}
}

func (t *Terminal) advice(story Story) {
	for i, r := range story.advice() {
		if i == 0 {
			t.blank()
		}
		t.paragraph(span{r.Label + ": ", bold}, r.Text)
	}
}

// Replay prints one scenario's run.
func (t *Terminal) Replay(target check.About, run *replay.Run) {
	label := span{"FAILS: ", red}
	if run.Failure == "" {
		label = span{"HOLDS: ", green}
	}
	t.paragraph(label, headline(target, run))
	if run.Failure == "" && len(run.Pairs()) == 0 {
		t.say("No two replicas executed the same operations, so none were compared.")
	}
	if asked := run.Scenario.Property; len(asked) > 0 {
		t.say("Checked: " + list(append([]string{property.Convergence}, asked...)) + ".")
	}
	t.blank()
	story := Story{Target: target, Run: run}
	t.scenario(story)
	for _, form := range run.Forms {
		for _, printed := range form.Printed {
			t.say("print in T(" + run.Forms[form.A].Text + ", " + run.Forms[form.B].Text + "): " + brief(printed))
		}
	}
	t.advice(story)
}
