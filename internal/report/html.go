package report

import (
	"bytes"
	"embed"
	"html/template"
	"strconv"
	"strings"

	"otcheck/internal/model"
	"otcheck/internal/replay"
)

//go:embed page.html page.css page.js
var pageFiles embed.FS

// A long scenario's page shows only so much of each step.
const (
	pageCells           = 400
	pageTransformations = 20
)

type page struct {
	Title, Doc, First string
	Failed, Violated  bool
	Cause             *explanation
	Advice            []remark
	Diagram           template.HTML
	Style             template.CSS
	Script            template.JS
	Replicas          []pageReplica
	Steps             []pageStep
	TermT             string
	File              string
	Source            []string
	Command, Replay   string
}

type pageReplica struct {
	Name, Result string
	Bad          bool
}

type pageStep struct {
	Replica       int
	Name, Heading string
	// Guilty says what goes wrong, if this is the step at which it does.
	Guilty   string
	Change   replay.Change
	Failure  string
	AtServer string
	// Earlier counts the transformations that are left out.
	Earlier         int
	Transformations []pageTransformation
	Fired, Returned string
}

type pageTransformation struct {
	A, B, Result, Lines string
}

// HTML returns one page, with nothing to fetch, on which the reader steps through a run.
// command is the command line that produced it.
func HTML(story Story, command []string) ([]byte, error) {
	asset := func(name string) string {
		data, _ := pageFiles.ReadFile(name) // embedded, so it is there
		return string(data)
	}
	target := story.Target
	run := story.Run
	p := page{
		Title:    headline(target, run),
		Doc:      target.Doc,
		First:    run.First,
		Failed:   run.Failure != "",
		Violated: run.Violation != nil,
		Cause:    explain(target, run),
		Advice:   story.advice(),
		Diagram:  template.HTML(drawDiagram(story, false)), //nolint:gosec // drawDiagram escapes all text
		Style:    template.CSS(asset("page.css")),          //nolint:gosec // our own file
		Script:   template.JS(asset("page.js")),            //nolint:gosec // our own file
		TermT:    termT,
		File:     target.File,
		Command:  shellWords(command),
		Replay: shellWords([]string{"otcheck", "replay", target.Name, "-"}) +
			" <<'SCENARIO'\n" + string(run.Scenario.File()) + "SCENARIO",
	}
	if target.Source != "" {
		p.Source = strings.Split(strings.TrimRight(strings.ReplaceAll(target.Source, "\t", "    "), "\n"), "\n")
	}
	for _, replica := range run.Replicas {
		bad := replica.Differs || replica.Text == ""
		p.Replicas = append(p.Replicas, pageReplica{Name: replica.Name(), Result: result(replica), Bad: bad})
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
	name := run.Replicas[e.Replica].Name()
	text := stepExcerpt(e.step).fit(pageCells)
	step := pageStep{
		Replica: e.Replica,
		Name:    name,
		Heading: name + verb + opName(e.step.Op) + " " + run.Forms[e.step.Op].Text,
		Change:  replay.Change{Left: text.left, Removed: e.step.Change.Removed, Added: text.middle, Right: text.right},
	}
	if run.Guilty != nil && *run.Guilty == e.Place {
		step.Guilty = guiltyMark(run)
	}
	if e.step.Failure != "" {
		step.Failure = stepFailure(e.step)
	}
	derivation := run.Derivation(e.step.Form)
	if byServer := len(derivation) - len(e.step.Chain); byServer > 0 {
		step.AtServer = "The server did the first " + model.Plural(byServer, "transformation") + "."
	}
	step.Earlier = max(0, len(derivation)-pageTransformations)
	for _, t := range derivation[step.Earlier:] {
		step.Transformations = append(step.Transformations, pageTransformation{
			A:      opName(t.A.Op) + " " + withExtras(t.A.Operation),
			B:      opName(t.B.Op) + " " + withExtras(t.B.Operation),
			Result: withExtras(t.Result.Operation),
			Lines:  lineNumbers(t.Returned),
		})
		step.Fired += lineNumbers(t.Fired)
		step.Returned += lineNumbers(t.Returned)
	}
	return step
}

func lineNumbers(lines []int) (text string) {
	for _, line := range lines {
		text += " " + strconv.Itoa(line)
	}
	return text
}
