package adapter

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/mattn/go-shellwords"

	"otcheck/internal/bounds"
	"otcheck/internal/model"
)

//go:embed host.js npm
var scripts embed.FS

// DefaultPatience is how long an adapter may take over one answer.
const DefaultPatience = 10 * time.Second

// Options say how to run an adapter's process.
type Options struct {
	// Bounds shape the edits of a known library.
	Bounds   bounds.Bounds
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
	case slices.Contains([]string{".js", ".cjs", ".mjs"}, strings.ToLower(filepath.Ext(name))):
		return Module, name
	}
	return None, name
}

// Open starts the named adapter. It ends with ctx at the latest.
func Open(ctx context.Context, name string, o Options) (*System, error) {
	kind, rest := Classify(name)
	if kind == Exec {
		return openCommand(ctx, name, rest, o)
	}
	var load struct {
		File    string `json:"file,omitempty"`
		Package string `json:"package,omitempty"`
		Source  string `json:"source,omitempty"`
		DocLen  int    `json:"docLen"`
		MaxLen  int    `json:"maxLen"`
		Letters int    `json:"letters"`
	}
	var library *Library
	var err error
	if kind == NPM {
		if library, err = FindLibrary(rest); err != nil {
			return nil, err
		}
		load.Package, load.Source = library.Package, library.source
		load.DocLen, load.MaxLen, load.Letters = int(o.Bounds.DocLen), o.Bounds.MaxLen, o.Bounds.Alphabet
	} else if load.File, err = filepath.Abs(rest); err == nil {
		_, err = os.Stat(rest)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the adapter: %w", err)
	}
	node, err := exec.LookPath("node")
	if err != nil {
		return nil, fmt.Errorf("%s needs Node.js, and node is not on PATH; install it from nodejs.org or your package manager", name)
	}
	p, err := startProcess(ctx, o, node, "-e", script("host.js"))
	if err != nil {
		return nil, fmt.Errorf("cannot start node: %w", err)
	}
	encoded, _ := model.Encode(load) // strings and ints always encode
	s, err := Connect(name, p, encoded)
	if err == nil {
		s.Library = library
	}
	return s, err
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
		return nil, fmt.Errorf("exec:%s: no shell runs this command; for pipes or redirection use exec:sh -c '...'", command)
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
	s, err := Connect(name, p, "")
	if err == nil {
		s.Fingerprint += " " + command + hashFiles(words)
	}
	return s, err
}

func script(name string) string {
	data, _ := scripts.ReadFile(name) // embedded, so it is there
	return string(data)
}
