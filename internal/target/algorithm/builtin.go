package algorithm

import (
	"embed"
	"io/fs"
	"slices"
	"strings"

	"otcheck/internal/suggest"
)

//go:embed builtin/*.star
var builtinFiles embed.FS

// BuiltinNames lists the built-in algorithms in alphabetical order.
func BuiltinNames() []string {
	entries, _ := fs.ReadDir(builtinFiles, "builtin") // embedded, so it is there
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = strings.TrimSuffix(entry.Name(), ".star")
	}
	slices.Sort(names)
	return names
}

// Builtin loads a built-in algorithm. Letter case is ignored.
func Builtin(name string) (*Algorithm, error) {
	name, err := suggest.Choose("algorithm", name, BuiltinNames())
	if err != nil {
		return nil, err
	}
	source, err := builtinFiles.ReadFile("builtin/" + name + ".star")
	if err != nil {
		return nil, err
	}
	return Parse(name+".star", string(source))
}
