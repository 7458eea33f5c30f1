package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"github.com/spf13/pflag"
	"golang.org/x/term"

	"otcheck/internal/check"
	"otcheck/internal/model"
	"otcheck/internal/replay"
	"otcheck/internal/report"
	"otcheck/internal/sys/textfile"
)

// write prints to standard output. A reader that has gone away is no error.
func write(text string) error {
	if _, err := os.Stdout.WriteString(text); err != nil && !errors.Is(err, syscall.EPIPE) {
		return fmt.Errorf("cannot write the result: %w", err)
	}
	return nil
}

// screen returns the width of a file that is a terminal.
func screen(file *os.File) (width int, isTerminal bool) {
	const narrowest, widest = 40, 160
	if !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" {
		return report.DefaultWidth, false
	}
	width, _, err := term.GetSize(int(file.Fd()))
	if err != nil || width == 0 {
		if width, err = strconv.Atoi(os.Getenv("COLUMNS")); err != nil {
			width = report.DefaultWidth
		}
	}
	return max(narrowest, min(widest, width)), true
}

func show(render func(*report.Terminal)) error {
	width, isTerminal := screen(os.Stdout)
	terminal := &report.Terminal{Width: width, Colour: isTerminal && os.Getenv("NO_COLOR") == ""}
	render(terminal)
	return write(terminal.String())
}

// outputFlags say where a result and its counterexample go.
type outputFlags struct {
	json            bool
	save, html, svg string
}

func addOutputFlags(set *pflag.FlagSet) *outputFlags {
	f := &outputFlags{}
	set.BoolVar(&f.json, "json", false, "print one JSON value")
	set.StringVar(&f.save, "save", "", "write the scenario to `FILE`, for replay")
	set.StringVar(&f.html, "html", "", "write the scenario to `FILE` as a page to step through")
	set.StringVar(&f.svg, "svg", "", "write the scenario to `FILE` as a space-time diagram")
	return f
}

func (f *outputFlags) paths() (paths []string) {
	for _, path := range []string{f.save, f.html, f.svg} {
		if path != "" {
			paths = append(paths, path)
		}
	}
	return paths
}

// checkWritable runs before a search, so that hours of it are not lost to a typing mistake.
func (f *outputFlags) checkWritable() error {
	paths := f.paths()
	for i, path := range paths {
		if slices.Contains(paths[:i], path) {
			return fmt.Errorf("two outputs go to %s; give each a file of its own", path)
		}
		if err := textfile.CheckWritable(path); err != nil {
			return err
		}
	}
	return nil
}

// deliver prints a result and writes the files for its scenario, if run is not nil. It does both
// even if one fails.
func deliver[R any](
	f *outputFlags, result R, asText func(*report.Terminal, R), asJSON func(R) (model.JSON, error),
	target check.About, run *replay.Run,
) error {
	filesErr := f.writeFiles(report.Story{Target: target, Run: run})
	return errors.Join(filesErr, printResult(f, result, asText, asJSON))
}

// deliverResult is deliver for a search, whose pictures also tell of its trials.
func deliverResult(f *outputFlags, result *check.Result) error {
	filesErr := f.writeFiles(report.StoryOf(result))
	return errors.Join(filesErr, printResult(f, result, (*report.Terminal).Check, report.CheckJSON))
}

func printResult[R any](
	f *outputFlags, result R, asText func(*report.Terminal, R), asJSON func(R) (model.JSON, error),
) error {
	if !f.json {
		return show(func(t *report.Terminal) { asText(t, result) })
	}
	encoded, err := asJSON(result)
	if err != nil {
		return err
	}
	return write(string(encoded) + "\n")
}

func (f *outputFlags) writeFiles(story report.Story) (err error) {
	if story.Run == nil {
		if paths := f.paths(); len(paths) > 0 {
			warn("there is no counterexample, so nothing was written to " + strings.Join(paths, " or "))
		}
		return nil
	}
	if f.save != "" {
		err = textfile.Write(f.save, story.Run.Scenario.File())
	}
	if f.svg != "" && err == nil {
		err = textfile.Write(f.svg, report.SVG(story))
	}
	if f.html == "" || err != nil {
		return err
	}
	page, err := report.HTML(story, append([]string{"otcheck"}, os.Args[1:]...))
	if err != nil {
		return err
	}
	return textfile.Write(f.html, page)
}
