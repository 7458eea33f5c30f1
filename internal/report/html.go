package report

import (
	"bytes"
	"embed"
	"html/template"
	"regexp"
	"strconv"
	"strings"

	"otcheck/internal/check"
	"otcheck/internal/replay"
)

//go:embed page.html page.css page.js
var pageFiles embed.FS

type page struct {
	Title, Doc, First string
	Failed            bool
	Cause             *replay.Cause
	Sides             []pageSide
	Diagram           template.HTML
	Style             template.CSS
	Script            template.JS
	Replicas          []pageReplica
	Steps             []pageStep
	File              string
	Source            []string
	Command, Replay   string
}

type pageSide struct {
	Order, Equation, Outcome string
	Returned                 []string
}

type pageReplica struct {
	Name, Result string
	Bad          bool
}

type pageStep struct {
	Replica         int
	Heading         string
	Change          replay.Change
	Failure         string
	Transformations []pageTransformation
	Fired, Returned string
}

type pageTransformation struct {
	A, B, Result, Lines string
}

// HTML returns one page, with nothing to fetch, on which the reader steps through a run.
// command is the command line that produced it.
func HTML(target check.About, run *replay.Run, command []string) ([]byte, error) {
	asset := func(name string) string {
		data, _ := pageFiles.ReadFile(name) // embedded, so it is there
		return string(data)
	}
	p := page{
		Title: headline(target, run), Doc: target.Doc, First: run.First, Failed: run.Failure != "", Cause: run.Cause, File: target.File,
		Diagram: template.HTML(drawDiagram(target, run, false)), //nolint:gosec // drawDiagram escapes all text
		Style:   template.CSS(asset("page.css")),                //nolint:gosec // our own file
		Script:  template.JS(asset("page.js")),                  //nolint:gosec // our own file
		Command: shellWords(command),
		Replay:  shellWords([]string{"otcheck", "replay", target.Name, "-"}) + " <<'SCENARIO'\n" + string(run.Scenario.File()) + "SCENARIO",
	}
	if target.Source != "" {
		p.Source = strings.Split(strings.TrimRight(strings.ReplaceAll(target.Source, "\t", "    "), "\n"), "\n")
	}
	for i := 0; run.Cause != nil && i < len(run.Cause.Sides); i++ {
		side := run.Cause.Sides[i]
		p.Sides = append(p.Sides, pageSide{side.Order, sideWords(side, run.Cause.Sides[len(run.Cause.Sides)-1-i]), side.Outcome, returnedLines(target, side.Lines)})
	}
	for _, replica := range run.Replicas {
		p.Replicas = append(p.Replicas, pageReplica{replica.Name(), result(replica), replica.Differs || replica.Text == ""})
	}
	for _, e := range timeline(run) {
		p.Steps = append(p.Steps, newPageStep(run, e))
	}
	layout, err := template.New("page").Funcs(template.FuncMap{"safe": Safe}).Parse(asset("page.html"))
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = layout.Execute(&out, p)
	return out.Bytes(), err
}

func newPageStep(run *replay.Run, e event) pageStep {
	verb := " receives "
	if e.step.Local {
		verb = " makes "
	}
	step := pageStep{Replica: e.replica, Heading: run.Replicas[e.replica].Name() + verb + opName(e.step.Op) + " " + run.Forms[e.step.Op].Text, Change: e.step.Change}
	if e.step.Failure != "" {
		step.Failure = stepFailure(e.step)
	}
	numbers := func(lines []int) (text string) {
		for _, line := range lines {
			text += " " + strconv.Itoa(line)
		}
		return text
	}
	for _, index := range e.step.Chain {
		form := run.Forms[index]
		against := run.Forms[form.B]
		step.Transformations = append(step.Transformations, pageTransformation{run.Forms[form.A].Full(), opName(against.Op) + " " + against.Full(), form.Full(), numbers(form.Returned)})
		step.Fired, step.Returned = step.Fired+numbers(form.Fired), step.Returned+numbers(form.Returned)
	}
	return step
}

// shellWords quotes a command for a POSIX shell.
func shellWords(words []string) string {
	harmless := regexp.MustCompile(`^[\w@%+=:,./-]+$`)
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !harmless.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
