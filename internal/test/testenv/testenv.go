// Package testenv finds what tests need outside Go: data files, programs and npm packages.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// root is the module's folder. It is looked up once, before any test changes the working directory.
var root = findRoot() //nolint:gochecknoglobals // never assigned again

func findRoot() string {
	dir, err := os.Getwd()
	for err == nil && dir != filepath.Dir(dir) {
		if _, missing := os.Stat(filepath.Join(dir, "go.mod")); missing == nil {
			return dir
		}
		dir = filepath.Dir(dir)
	}
	return ""
}

// Path returns a path below the module's root.
func Path(elements ...string) string {
	return filepath.Join(append([]string{root}, elements...)...)
}

// Missing skips the test, or fails it in CI, which installs everything.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("CI must have %s", what)
	}
	t.Skipf("this test needs %s", what)
}

// Program returns the path of the first of the names that is on PATH.
func Program(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	Missing(t, names[0]+" on PATH")
	return ""
}

// Packages returns a folder below testdata whose npm packages are installed.
func Packages(t testing.TB, folder string) string {
	t.Helper()
	Program(t, "node")
	dir := Path("testdata", folder)
	if _, err := os.Stat(filepath.Join(dir, "node_modules")); err != nil {
		Missing(t, "its npm packages: run npm ci in testdata/"+folder)
	}
	return dir
}

// Table reads a file in testdata with cells between bars, skipping comments and empty lines.
func Table(t testing.TB, name string) (rows [][]string) {
	t.Helper()
	data, err := os.ReadFile(Path("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(data)) {
		if strings.TrimSpace(line) == "" || line[0] == '#' {
			continue
		}
		cells := strings.Split(line, "|")
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
		}
		rows = append(rows, cells)
	}
	return rows
}
