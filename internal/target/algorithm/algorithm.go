// Package algorithm loads transformation functions written in Starlark, and runs them on the real
// interpreter.
package algorithm

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"otcheck/internal/model"
	"otcheck/internal/suggest"
	"otcheck/internal/sys/textfile"
	"otcheck/internal/target/algorithm/sandbox"
	"otcheck/internal/target/algorithm/usage"
)

const (
	// maxFileSize bounds an algorithm file, in bytes.
	maxFileSize = 1 << 20
	// slowToParse is a size from which parsing alone may take long, as it does for a huge number.
	slowToParse = 1 << 16
)

// Limits of the interpreter, which an engine that compiles the file must respect.
const (
	StepBudget  = sandbox.StepBudget
	MaxElements = sandbox.MaxElements
	// MaxKeySize bounds the bytes that the fields of one operation take, in all its parts.
	MaxKeySize = 1 << 16
	// MaxListCalls bounds one transformation of lists, which a function that always splits never ends.
	MaxListCalls = 10_000
)

// An Algorithm is a loaded file. It is immutable, and safe for concurrent use.
type Algorithm struct {
	File, Source string
	Doc          string
	Tombstones   bool
	Strings      bool
	Traits       model.Traits
	// Hints point at code that runs, but not as its author meant.
	Hints []Hint

	// Syntax is resolved, and Globals are frozen.
	Syntax    *syntax.File
	Globals   starlark.StringDict
	Transform *starlark.Function
	Fields    *starlark.Function // nil if the file has none

	usage  usage.Usage
	runner *sandbox.Runner
	// markedGlobals are those of the copy that tracing runs.
	markedGlobals func() (starlark.StringDict, error)
}

// Load reads the algorithm file at path.
func Load(path string) (*Algorithm, error) { return LoadContext(context.Background(), path) }

// LoadContext is Load for a file whose slow calls give up, with ctx's error, once ctx ends.
func LoadContext(ctx context.Context, path string) (*Algorithm, error) {
	source, err := textfile.Read(path, maxFileSize)
	if err != nil {
		return nil, err
	}
	runner := sandbox.NewRunner(ctx)
	if len(source) < slowToParse {
		return parse(runner, path, source)
	}
	return sandbox.RunAside(runner, func(*sandbox.Session) (*Algorithm, error) { return parse(runner, path, source) })
}

// Parse loads an algorithm from its source. Errors start with the file and, where known, the line.
func Parse(file, source string) (*Algorithm, error) {
	return parse(sandbox.NewRunner(context.Background()), file, source)
}

func parse(runner *sandbox.Runner, file, source string) (*Algorithm, error) {
	options := &syntax.FileOptions{Set: true, TopLevelControl: true}
	// Bytes of a legacy encoding are harmless in comments and docstrings, and a syntax error in names.
	source = strings.ToValidUTF8(source, "\ufffd")
	a := &Algorithm{File: file, Source: source, runner: runner}
	var err error
	if a.Syntax, err = options.Parse(file, source, 0); err != nil {
		return nil, a.explainSyntax(err)
	}
	if err := a.checkStatically(); err != nil {
		return nil, err
	}
	if err := resolve.File(a.Syntax, isPredeclared, starlark.Universe.Has); err != nil {
		return nil, a.explainSyntax(err)
	}
	if a.Globals, err = a.execute(false); err != nil {
		return nil, err
	}
	a.markedGlobals = sync.OnceValues(func() (starlark.StringDict, error) { return a.execute(true) })
	if err := a.readGlobals(); err != nil {
		return nil, err
	}
	a.Hints = a.findHints()
	a.usage = usage.Analyse(a.Syntax)
	a.Traits = model.Traits{
		SitesUnread:       !a.Reads("site"),
		SitesOnlyOrdered:  a.usage.SitesOnlyOrdered,
		IDsOpaque:         a.usage.IDsOpaque,
		CharsUnread:       !a.Reads("char"),
		CharsOnlyCompared: a.usage.CharsOnlyCompared,
	}
	return a, nil
}

func isPredeclared(name string) bool {
	return name == string(Insert) || name == string(Delete) || name == string(Nop) || name == "range"
}

// execute runs the top level of a guarded copy of the file, with line markers if it is for tracing.
func (a *Algorithm) execute(marked bool) (starlark.StringDict, error) {
	tree, err := a.Syntax.Options.Parse(a.File, a.Source, 0)
	if err != nil {
		return nil, err
	}
	if marked {
		insertMarkers(tree)
	}
	sandbox.Guard(tree, a.Syntax)
	names := sandbox.Names()
	for _, kind := range []Kind{Insert, Delete, Nop} {
		names[string(kind)] = kind
	}
	names[lineMarker] = starlark.NewBuiltin(lineMarker, markLine)
	program, err := starlark.FileProgram(tree, names.Has)
	if err != nil {
		return nil, a.explainSyntax(err)
	}
	return sandbox.Run(a.runner, func(session *sandbox.Session) (starlark.StringDict, error) {
		globals, err := program.Init(session.Thread, names)
		if err != nil {
			return nil, errors.New(a.locate(err))
		}
		for _, name := range globals.Keys() {
			if err := sandbox.Freeze(session.Thread, globals[name]); err != nil {
				return nil, fmt.Errorf("%s:%d: %s: %w", a.File, a.LineOf(name), name, err)
			}
		}
		return globals, nil
	})
}

func (a *Algorithm) readGlobals() (err error) {
	if len(a.Syntax.Stmts) > 0 {
		if doc, ok := Docstring(a.Syntax.Stmts[0]); ok {
			a.Doc = strings.TrimSpace(doc)
		}
	}
	if a.Tombstones, err = a.option("tombstones"); err != nil {
		return err
	}
	if a.Strings, err = a.option("strings"); err != nil {
		return err
	}
	if a.Fields, err = a.function("fields", "op"); err != nil {
		return err
	}
	if a.Transform, err = a.function("transform", "a", "b"); err == nil && a.Transform == nil {
		hint := ""
		for _, name := range a.Globals.Keys() {
			if suggest.Hint(name, []string{"transform"}) != "" {
				hint = fmt.Sprintf(", or rename %s on line %d", name, a.LineOf(name))
			}
		}
		return fmt.Errorf("%s:1: there is no transform function; add def transform(a, b)%s", a.File, hint)
	}
	return err
}

func (a *Algorithm) option(name string) (bool, error) {
	value, set := a.Globals[name]
	if !set {
		// A misspelt option would silently select the wrong kind of document.
		for _, other := range a.Globals.Keys() {
			alike := strings.EqualFold(strings.TrimSuffix(other, "s"), strings.TrimSuffix(name, "s"))
			if alike && a.Globals[other] == starlark.True {
				return false, fmt.Errorf("%s:%d: %s has no effect; did you mean %s?",
					a.File, a.LineOf(other), other, name)
			}
		}
		return false, nil
	}
	flag, ok := value.(starlark.Bool)
	if !ok {
		return false, fmt.Errorf("%s:%d: %s must be True or False, not %s",
			a.File, a.LineOf(name), name, value.Type())
	}
	return bool(flag), nil
}

func (a *Algorithm) function(name string, params ...string) (*starlark.Function, error) {
	value, set := a.Globals[name]
	if !set {
		return nil, nil
	}
	fn, ok := value.(*starlark.Function)
	if !ok || !accepts(fn, len(params)) {
		return nil, fmt.Errorf("%s:%d: %s must be a function: def %s(%s)",
			a.File, a.LineOf(name), name, name, strings.Join(params, ", "))
	}
	return fn, nil
}

func accepts(fn *starlark.Function, args int) bool {
	if fn.HasVarargs() || fn.HasKwargs() {
		return true
	}
	return fn.NumParams() == args || fn.NumParams() > args && fn.ParamDefault(args) != nil
}

// LineOf returns the line that defines a global.
func (a *Algorithm) LineOf(global string) int32 {
	for _, binding := range a.Syntax.Module.(*resolve.Module).Globals {
		if binding.First.Name == global {
			return binding.First.NamePos.Line
		}
	}
	return 1
}

// Docstring returns the text of a statement that is only a string.
func Docstring(stmt syntax.Stmt) (string, bool) {
	if expr, ok := stmt.(*syntax.ExprStmt); ok {
		if literal, ok := expr.X.(*syntax.Literal); ok && literal.Token == syntax.STRING {
			return literal.Value.(string), true
		}
	}
	return "", false
}

// Summary is the first line of the docstring.
func (a *Algorithm) Summary() string {
	line, _, _ := strings.Cut(a.Doc, "\n")
	return line
}

// Reads reports whether the file can read the named field of an operation.
func (a *Algorithm) Reads(field string) bool { return a.usage.Reads(field) }

// SetsHoldOnlyIDs reports that no set holds anything but ids, nor is searched for anything else.
func (a *Algorithm) SetsHoldOnlyIDs() bool { return a.usage.SetsHoldOnlyIDs }
