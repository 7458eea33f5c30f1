package adapter

import (
	"fmt"
	"strings"

	"otcheck/internal/suggest"
)

// A Library is an npm package with an adapter built in.
//
// The adapter has three parts. npm/NAME.js binds the package's functions, npm/edits.js makes the
// basic edits, and npm/catalogue holds those of --edits full.
type Library struct {
	Package string
	// Binding is JavaScript that defines apply, transform, view, text, compose, invert and invariant in
	// terms of the package. One that the package does not offer is undefined.
	Binding string

	source string
}

// assemble ends a library's source, which the host runs as the body of a function.
const assemble = `
const binding = { documents, edits, apply, transform, view, control, text, compose, invert, invariant };
return shared("catalogue/assemble.js").assemble(binding, catalogue, bounds, insertable);
`

// LibraryNames lists the known packages.
func LibraryNames() []string {
	return []string{
		"ot", "ot-text", "ot-text-unicode", "ot-text-tp2", "ot-json0", "ot-json1",
		"quill-delta", "rich-text", "@codemirror/state",
	}
}

// FindLibrary looks a package up.
func FindLibrary(name string) (*Library, error) {
	name, err := suggest.Choose("library", name, LibraryNames())
	if err != nil {
		return nil, fmt.Errorf("%w (any other library needs a short adapter of your own)", err)
	}
	own := script("npm/" + strings.NewReplacer("@", "", "/", "-").Replace(name) + ".js")
	binding, _, _ := strings.Cut(own, "\n// Search")
	return &Library{Package: name, Binding: binding, source: script("npm/edits.js") + own + assemble}, nil
}
