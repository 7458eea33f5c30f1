package main

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"syscall"

	"github.com/spf13/pflag"
	"golang.org/x/term"

	"otcheck/internal/check"
	"otcheck/internal/model"
	"otcheck/internal/replay"
	"otcheck/internal/report"
	"otcheck/internal/textfile"
)

const defaultWidth = 80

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
		return defaultWidth, false
	}
	width, _, err := term.GetSize(int(file.Fd()))
	if err != nil || width == 0 {
		if width, err = strconv.Atoi(os.Getenv("COLUMNS")); err != nil {
			width = defaultWidth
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
	json bool
	save string
}

func addOutputFlags(set *pflag.FlagSet) *outputFlags {
	f := &outputFlags{}
	set.BoolVar(&f.json, "json", false, "print one JSON value")
	set.StringVar(&f.save, "save", "", "write the scenario to `FILE`, for replay")
	return f
}

func (f *outputFlags) paths() (paths []string) {
	for _, path := range []string{f.save} {
		if path != "" {
			paths = append(paths, path)
		}
	}
	return paths
}

// checkWritable runs before a search, so that hours of it are not lost to a typing mistake.
func (f *outputFlags) checkWritable() error {
	for _, path := range f.paths() {
		if err := textfile.CheckWritable(path); err != nil {
			return err
		}
	}
	return nil
}

// deliver prints a result and writes the files for its scenario, if run is not nil. It does both
// even if one fails.
func deliver[R any](f *outputFlags, result R, asText func(*report.Terminal, R), asJSON func(R) (model.JSON, error), target check.About, run *replay.Run) error {
	filesErr := f.writeFiles(target, run)
	if !f.json {
		return errors.Join(filesErr, show(func(t *report.Terminal) { asText(t, result) }))
	}
	encoded, err := asJSON(result)
	if err == nil {
		err = write(string(encoded) + "\n")
	}
	return errors.Join(filesErr, err)
}

func (f *outputFlags) writeFiles(_ check.About, run *replay.Run) error {
	if run == nil || f.save == "" {
		return nil
	}
	return textfile.Write(f.save, run.Scenario.File())
}
