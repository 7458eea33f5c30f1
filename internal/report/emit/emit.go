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
	"otcheck/internal/property"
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
	// Properties are those beyond convergence.
	Properties []string
	Asked      asked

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

type replica struct {
	Name string
	Site int
	// IDs and Forms are what it executes, as lists in either language.
	IDs, Forms string
}

// asked says which checks a direct test needs besides convergence.
type asked struct{ List, TotalOrder, Compose, Invert, Invariant bool }

func askedBy(names []string) (a asked, err error) {
	for _, p := range property.Of(names).Beyond() {
		switch p.Needs {
		case model.ExportText:
			a.List = true
			a.TotalOrder = p.Order == property.Total
		case model.ExportCompose:
			a.Compose = true
		case model.ExportInvert:
			a.Invert = true
		case model.ExportInvariant:
			a.Invariant = true
		default:
			return a, fmt.Errorf("no test can be written for the property %s", p.Name)
		}
	}
	return a, nil
}

// Claim is what a JavaScript test's name says.
func (t test) Claim() string {
	if len(t.Properties) > 0 {
		return "replicas converge and meet " + strings.Join(t.Properties, ", ")
	}
	return "replicas converge"
}

// GoClaim is what a Go test's name says.
func (t test) GoClaim() string {
	if len(t.Properties) > 0 {
		return "MeetsProperties"
	}
	return "Converges"
}

// Test returns a test that passes exactly if the scenario does not fail on the named target.
func Test(language, name string, run *replay.Run) (string, error) {
	stored := run.Scenario.File()
	t := test{
		Name:       name,
		ID:         fmt.Sprintf("%.3X", sha256.Sum256(stored)),
		Package:    localPackage(),
		Cause:      fmt.Sprintf("%.400s", report.CauseSummary(run)),
		Scenario:   strings.TrimSpace(string(stored)),
		Properties: run.Scenario.Property,
	}
	t.spellOut(run)
	style, err := t.chooseStyle(language)
	if err != nil {
		return "", err
	}
	file := style + "." + language + ".tmpl"
	parsed, err := template.New(file).Funcs(functions()).ParseFS(templates, file, "properties."+language+".tmpl")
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

// chooseStyle returns the kind of template for the target, and fills in what that needs.
func (t *test) chooseStyle(language string) (style string, err error) {
	kind, argument := adapter.Classify(t.Name)
	t.Argument = argument
	switch {
	case language == "js" && kind == adapter.NPM:
		library, err := adapter.FindLibrary(argument)
		if err != nil {
			return "", err
		}
		t.Binding = strings.TrimSpace(library.Binding)
	case language == "js" && kind == adapter.Module && !adapter.IsTypeScript(t.Name):
	case language == "go" && kind == adapter.Exec:
		t.Command, _ = adapter.Words(argument) // it has just run
	default:
		return "replay", nil
	}
	t.Asked, err = askedBy(t.Properties)
	return "direct", err
}

func functions() template.FuncMap {
	return template.FuncMap{
		"comment":    report.Safe,
		"goString":   goString[string],
		"goJSON":     goString[model.JSON],
		"jsString":   model.Quote,
		"jsValue":    jsValue[model.JSON],
		"jsScenario": jsValue[string],
		"indent":     func(s string) string { return strings.ReplaceAll(s, "\n", "\n    ") },
	}
}

// localPackage names the external test package of the Go code in the working directory, if any.
func localPackage() string {
	isConstraint := func(c *ast.CommentGroup) bool { return strings.HasPrefix(c.List[0].Text, "//go:build") }
	files, _ := filepath.Glob("*.go") // the pattern is valid
	for _, name := range files {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.PackageClauseOnly|parser.ParseComments)
		if err == nil && !slices.ContainsFunc(file.Comments, isConstraint) {
			return strings.TrimSuffix(file.Name.Name, "_test") + "_test"
		}
	}
	return "regression_test"
}

// spellOut lists the forms that some replica executes, each after those that it is derived from.
func (t *test) spellOut(run *replay.Run) {
	t.Document = run.Scenario.Document
	names := map[int]string{}
	for i, op := range run.Scenario.Ops {
		names[i] = "o" + strconv.Itoa(i)
		t.Made = append(t.Made, made{Name: names[i], Value: op.Edit.Op, Site: op.Site})
	}
	for i, group := range run.Groups() {
		r := run.Replicas[i]
		var ids, forms []string
		for _, form := range r.Executes {
			ids = append(ids, strconv.Itoa(run.Forms[form].Op))
			forms = append(forms, t.derive(run, form, names))
		}
		name := strings.ReplaceAll(r.Name(), " ", "")
		t.Replicas = append(t.Replicas,
			replica{Name: name, Site: r.Site, IDs: strings.Join(ids, ", "), Forms: strings.Join(forms, ", ")})
		if group != i {
			t.Pairs = append(t.Pairs, [2]string{name, t.Replicas[group].Name})
		}
	}
}

// derive returns the variable that holds a form, and adds the transformations that are still missing.
func (t *test) derive(run *replay.Run, index int, names map[int]string) string {
	if names[index] == "" {
		form := run.Forms[index]
		ops := run.Scenario.Ops
		d := derived{A: t.derive(run, form.A, names), B: t.derive(run, form.B, names)}
		d.Side = adapter.Side(ops[form.Op].Site, ops[run.Forms[form.B].Op].Site)
		d.Name = fmt.Sprintf("o%dv%d", form.Op, len(t.Derived)+1)
		names[index] = d.Name
		t.Derived = append(t.Derived, d)
	}
	return names[index]
}

func goString[S ~string](s S) string {
	flat := strings.ReplaceAll(string(s), "\n", "")
	if strconv.CanBackquote(flat) && report.Safe(flat) == flat && strings.Contains(flat, `"`) {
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
