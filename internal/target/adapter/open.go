package adapter

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/mattn/go-shellwords"

	"otcheck/internal/bounds"
)

// DefaultPatience is how long an adapter may take over one answer.
const DefaultPatience = 10 * time.Second

// Options say how to run an adapter's process.
type Options struct {
	// Bounds shape the edits of a known library, and say how many edits make an operation.
	Bounds bounds.Bounds
	// Sampling: the random engine is to run, which composes edits itself.
	Sampling bool
	Patience time.Duration
	// Log receives what the adapter prints, if it is not nil.
	Log io.Writer
}

// A Kind is a way to name a real implementation.
type Kind int

// The kinds. None means that the name is not that of an adapter.
const (
	None Kind = iota
	NPM
	Module
	Exec
)

// Classify returns the kind of an ALGORITHM argument, and the argument without its prefix.
func Classify(name string) (Kind, string) {
	prefix, rest, found := strings.Cut(name, ":")
	switch {
	case found && strings.EqualFold(prefix, "npm"):
		return NPM, rest
	case found && strings.EqualFold(prefix, "exec"):
		return Exec, rest
	case slices.Contains([]string{".js", ".cjs", ".mjs"}, strings.ToLower(filepath.Ext(name))), IsTypeScript(name):
		return Module, name
	}
	return None, name
}

// Open starts the named adapter. It ends with ctx at the latest.
func Open(ctx context.Context, name string, o Options) (*System, error) {
	switch kind, rest := Classify(name); kind {
	case Exec:
		return openCommand(ctx, name, rest, o)
	case NPM:
		return openLibrary(ctx, name, rest, o)
	default:
		return openModule(ctx, name, o)
	}
}

// Words splits an exec: command as a shell would, but runs no shell.
func Words(command string) ([]string, error) {
	if filepath.Separator == '\\' {
		command = strings.ReplaceAll(command, `\`, `\\`)
	}
	parser := shellwords.NewParser()
	words, err := parser.Parse(command)
	switch {
	case err != nil:
		return nil, fmt.Errorf("exec:%s: %w", command, err)
	case len(words) == 0:
		return nil, errors.New("exec: needs a command, as in 'exec:python3 adapter.py'")
	case parser.Position >= 0:
		const advice = "for pipes or redirection use exec:sh -c '...'"
		return nil, fmt.Errorf("exec:%s: no shell runs this command; %s", command, advice)
	}
	return words, nil
}

func openCommand(ctx context.Context, name, command string, o Options) (*System, error) {
	words, err := Words(command)
	if err != nil {
		return nil, err
	}
	p, err := startProcess(ctx, o, words[0], words[1:]...)
	if err != nil {
		return nil, fmt.Errorf("the adapter %s failed to load: %w", name, err)
	}
	s, err := connect(name, p, "")
	if err != nil {
		return nil, err
	}
	s.Fingerprint += " " + command + hashFiles(words)
	s.command = words
	s.home = "."
	return s.within(o)
}
