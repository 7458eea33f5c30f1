package adapter

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"otcheck/internal/bounds"
	"otcheck/internal/model"
	"otcheck/internal/sys/child"
)

//go:embed host.js host npm
var scripts embed.FS

func script(name string) string {
	data, _ := scripts.ReadFile(name) // embedded, so it is there
	return string(data)
}

// load tells the JavaScript host what to load. A known library's adapter sees it as `bounds`.
type load struct {
	File       string `json:"file,omitempty"`
	TypeScript bool   `json:"typescript,omitempty"`

	Package  string `json:"package,omitempty"`
	Source   string `json:"source,omitempty"`
	DocLen   int    `json:"docLen"`
	MaxLen   int    `json:"maxLen"`
	Letters  int    `json:"letters"`
	Edits    string `json:"edits"`
	Compose  int    `json:"compose"`
	Fresh    bool   `json:"fresh"`
	Sampling bool   `json:"sampling"`
}

// IsTypeScript reports whether a file's name is that of a TypeScript module.
func IsTypeScript(name string) bool {
	return slices.Contains([]string{".ts", ".cts", ".mts"}, strings.ToLower(filepath.Ext(name)))
}

func openLibrary(ctx context.Context, name, pkg string, o Options) (*System, error) {
	library, err := FindLibrary(pkg)
	if err != nil {
		return nil, err
	}
	if o.Bounds.Alphabet == bounds.Any || o.Bounds.MaxLen == bounds.Any {
		return nil, fmt.Errorf("the edits of %s are tried one by one; give --alphabet and --max-len a number", name)
	}
	s, err := openHost(ctx, name, o, load{
		Package:  library.Package,
		Source:   library.source,
		DocLen:   int(o.Bounds.DocLen),
		MaxLen:   o.Bounds.MaxLen,
		Letters:  o.Bounds.Alphabet,
		Edits:    cmp.Or(string(o.Bounds.Edits), "basic"),
		Compose:  o.Bounds.EditsPerOp(),
		Fresh:    o.Bounds.Distinct(),
		Sampling: o.Sampling,
	})
	if err != nil {
		return nil, err
	}
	s.Library = library
	s.home = "."
	return s.within(o)
}

func openModule(ctx context.Context, name string, o Options) (*System, error) {
	file, err := filepath.Abs(name)
	if err == nil {
		_, err = os.Stat(name)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the adapter: %w", err)
	}
	s, err := openHost(ctx, name, o, load{File: file, TypeScript: IsTypeScript(file)})
	if err != nil {
		return nil, err
	}
	s.module = file
	s.home = filepath.Dir(realPath(file))
	return s.within(o)
}

// openHost runs the host from files. Under `node -e`, require and module would be globals, and a
// library that tests for them inside an ES module would take itself for CommonJS.
func openHost(ctx context.Context, name string, o Options, what load) (*System, error) {
	node, err := exec.LookPath("node")
	if err != nil {
		const advice = "install it from nodejs.org or your package manager"
		return nil, fmt.Errorf("%s needs Node.js, and node is not on PATH; %s", name, advice)
	}
	dir, err := unpackHost()
	if err != nil {
		return nil, fmt.Errorf("cannot unpack the JavaScript host; set TMPDIR to a folder that can be written: %w", err)
	}
	// The host has read all its files by the time it has answered, so a later kill leaves nothing behind.
	defer func() { _ = os.RemoveAll(dir) }()
	var args []string
	if what.TypeScript {
		args = typeStrippingFlags(ctx, node)
	}
	p, err := startProcess(ctx, o, node, append(args, filepath.Join(dir, "host.js"))...)
	if err != nil {
		return nil, fmt.Errorf("cannot start node: %w", err)
	}
	encoded, _ := model.Encode(what) // plain data
	return connect(name, p, encoded)
}

func unpackHost() (string, error) {
	dir, err := os.MkdirTemp("", "otcheck-host-")
	if err != nil {
		// Some containers can write only to the working folder.
		var hereErr error
		if dir, hereErr = os.MkdirTemp(".", ".otcheck-host-"); hereErr != nil {
			return "", err
		}
	}
	// This keeps a project above the folder from declaring the host's files to be ES modules.
	err = os.WriteFile(filepath.Join(dir, "package.json"), []byte(`{"type": "commonjs"}`), 0o600)
	if err = errors.Join(err, os.CopyFS(dir, scripts)); err != nil {
		return "", errors.Join(err, os.RemoveAll(dir))
	}
	return dir, nil
}

// typeStrippingFlags switches stripping on in the versions of Node that have it behind a flag.
func typeStrippingFlags(ctx context.Context, node string) []string {
	const flag = "--experimental-strip-types"
	ended, err := child.Start(child.Command(ctx, node, flag, "--version"))
	if err != nil || <-ended != nil {
		return nil
	}
	return []string{flag}
}
