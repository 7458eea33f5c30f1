package adapter

import (
	"fmt"
	"strings"

	"otcheck/internal/suggest"
)

// A Library is an npm package with an adapter built in.
type Library struct {
	Package string
	// Binding is JavaScript that defines apply, transform and view in terms of the package.
	Binding string

	source string
}

// LibraryNames lists the known packages.
func LibraryNames() []string {
	return []string{"ot", "ot-text", "ot-text-unicode", "ot-text-tp2", "ot-json0", "ot-json1", "quill-delta", "rich-text", "@codemirror/state"}
}

// FindLibrary looks a package up.
func FindLibrary(name string) (*Library, error) {
	name, err := suggest.Choose("library", name, LibraryNames())
	if err != nil {
		return nil, fmt.Errorf("%w (any other library needs a short adapter of your own)", err)
	}
	own := script("npm/" + strings.NewReplacer("@", "", "/", "-").Replace(name) + ".js")
	binding, _, _ := strings.Cut(own, "\n// Search")
	return &Library{Package: name, Binding: binding, source: script("npm/edits.js") + own}, nil
}
