// Package emit writes a scenario as a regression test.
//
// Where the test's language can call the implementation (JavaScript for a module or an npm library,
// Go for an exec: command), the test spells out every transformation and needs no otcheck.
// Elsewhere it holds the scenario and runs otcheck replay.
package emit

import (
	"crypto/sha256"
	"embed"
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"otcheck/internal/model"
	"otcheck/internal/replay"
	"otcheck/internal/report"
	"otcheck/internal/target/adapter"
)

//go:embed *.tmpl
var templates embed.FS

// Languages lists what Test takes.
func Languages() []string { return []string{"go", "js"} }

type test struct {
	// Name is the target, and Argument is Name without its prefix.
	Name, Argument string
	// ID keeps two generated tests in one Go package apart.
	ID       string
	Package  string
	Cause    string
	Scenario string
	Binding  string
	Command  []string

	Document model.JSON
	Made     []made
	Derived  []derived
	Replicas []replica
	Pairs    [][2]string
}

type made struct {
	Name  string
	Value model.JSON
	Site  int
}

type derived struct{ Name, A, B, Side string }

type replica struct{ Name, Forms string }

// Test returns a test that passes exactly if the scenario does not fail on the named target.
func Test(language, name string, run *replay.Run) (string, error) {
	kind, argument := adapter.Classify(name)
	stored := run.Scenario.File()
	t := test{Name: name, Argument: argument, ID: fmt.Sprintf("%.3X", sha256.Sum256(stored)), Scenario: strings.TrimSpace(string(stored))}
	t.Cause = fmt.Sprintf("%.400s", report.CauseSummary(run))
	t.Package = localPackage()
	t.spellOut(run)
	style := "replay"
	switch {
	case language == "js" && kind == adapter.NPM:
		library, err := adapter.FindLibrary(argument)
		if err != nil {
			return "", err
		}
		style, t.Binding = "direct", strings.TrimSpace(library.Binding)
	case language == "js" && kind == adapter.Module:
		style = "direct"
	case language == "go" && kind == adapter.Exec:
		style = "direct"
		t.Command, _ = adapter.Words(argument) // it has just run
	}
	file := style + "." + language + ".tmpl"
	parsed, err := template.New(file).Funcs(template.FuncMap{
		"comment": report.Safe, "goString": goString[string], "goJSON": goString[model.JSON], "jsString": model.Quote, "jsValue": jsValue[model.JSON],
		"jsScenario": jsValue[string], "indent": func(s string) string { return strings.ReplaceAll(s, "\n", "\n    ") },
	}).ParseFS(templates, file)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	if err := parsed.Execute(&out, t); err != nil || language == "js" {
		return out.String(), err
	}
	formatted, err := format.Source([]byte(out.String()))
	return string(formatted), err
}

// localPackage names the external test package of the Go code in the working directory, if any.
func localPackage() string {
	files, _ := filepath.Glob("*.go") // the pattern is valid
	for _, name := range files {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.PackageClauseOnly|parser.ParseComments)
		constrained := err == nil && slices.ContainsFunc(file.Comments, func(c *ast.CommentGroup) bool { return strings.HasPrefix(c.List[0].Text, "//go:build") })
		if err == nil && !constrained {
			return strings.TrimSuffix(file.Name.Name, "_test") + "_test"
		}
	}
	return "regression_test"
}

// spellOut lists the forms that some replica executes, each after those that it is derived from.
func (t *test) spellOut(run *replay.Run) {
	s := run.Scenario
	t.Document = s.Document
	names := map[int]string{}
	var nameOf func(index int) string
	nameOf = func(index int) string {
		if names[index] != "" {
			return names[index]
		}
		form := run.Forms[index]
		if form.A < 0 {
			names[index] = "o" + strconv.Itoa(index)
			return names[index]
		}
		d := derived{A: nameOf(form.A), B: nameOf(form.B), Side: adapter.Side(s.Ops[form.Op].Site, s.Ops[run.Forms[form.B].Op].Site)}
		d.Name = fmt.Sprintf("o%dv%d", form.Op, len(t.Derived)+1)
		names[index], t.Derived = d.Name, append(t.Derived, d)
		return d.Name
	}
	for i, op := range s.Ops {
		t.Made = append(t.Made, made{nameOf(i), op.Edit.Op, op.Site})
	}
	sets := map[string]string{}
	for i, r := range run.Replicas {
		var forms []string
		for _, form := range r.Executes {
			forms = append(forms, nameOf(form))
		}
		name, set := strings.ReplaceAll(r.Name(), " ", ""), fmt.Sprint(slices.Sorted(slices.Values(run.History(i))))
		if t.Replicas = append(t.Replicas, replica{name, strings.Join(forms, ", ")}); sets[set] == "" {
			sets[set] = name
		} else {
			t.Pairs = append(t.Pairs, [2]string{name, sets[set]})
		}
	}
}

func goString[S ~string](s S) string {
	if flat := strings.ReplaceAll(string(s), "\n", ""); strconv.CanBackquote(flat) && report.Safe(flat) == flat && strings.Contains(flat, `"`) {
		return "`" + string(s) + "`"
	}
	return strconv.Quote(string(s))
}

// jsValue writes JSON as a literal, except where a literal would read a key as the prototype.
func jsValue[S ~string](value S) string {
	if canonical, _ := model.JSON(value).Canonical(); strings.Contains(string(canonical), `"__proto__"`) {
		return "JSON.parse(" + string(model.Quote(string(value))) + ")"
	}
	return string(value)
}
