// Package state keeps a search's finished work in a folder, for resuming, sharding and merging.
//
// A folder holds a manifest and append-only logs. No two runs write to one file, so shards can share
// a folder without locks, and folders can be copied together.
package state

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"otcheck/internal/check"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/sys/textfile"
)

// Format is the version of a state folder. It covers the numbering of units too.
const Format = 1

const manifestName = "search.json"

// A Manifest says which search a folder is for.
type Manifest struct {
	Target check.About `json:"target"`
	// Engine is the one asked for. The layout has those chosen.
	Engine work.Engine `json:"engine"`
	Solver string      `json:"solver,omitempty"`
	Layout work.Layout `json:"layout"`
}

type manifestFile struct {
	Format int `json:"format"`
	// Key goes into every record's checksum, so that another search's records are never trusted.
	Key      string     `json:"key"`
	Checksum string     `json:"checksum"`
	Search   model.JSON `json:"search"`
}

var errDamaged = errors.New("it is damaged")

func checksum(key string, data []byte) string {
	return fmt.Sprintf("%.8x", sha256.Sum256(append([]byte(key), data...)))
}

// key leaves out the target's name and the solver, which may differ from one machine to the next.
func (m Manifest) key() string {
	layout, _ := model.Encode(m.Layout) // plain data
	return checksum(m.Target.Source+"\x00"+m.Target.Fingerprint+"\x00", []byte(layout))
}

func readManifest(dir string) (m Manifest, key string, err error) {
	data, err := os.ReadFile(filepath.Join(dir, manifestName))
	if err != nil {
		return m, "", err
	}
	return parseManifest(data)
}

func parseManifest(data []byte) (m Manifest, key string, err error) {
	var file manifestFile
	err = json.Unmarshal(data, &file)
	if file.Format > Format {
		return m, "", fmt.Errorf("it has format %d, and this otcheck reads format %d; use a newer otcheck", file.Format, Format)
	}
	if err != nil || file.Checksum != checksum(file.Key, []byte(file.Search)) || json.Unmarshal([]byte(file.Search), &m) != nil {
		return m, "", errDamaged
	}
	return m, file.Key, nil
}

// claim makes dir the folder of the wanted search, unless it is that of another. It returns the
// stored manifest, whose layout numbers the records.
func claim(dir string, wanted Manifest) (Manifest, string, error) {
	stored, key, err := readManifest(dir)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, errDamaged) {
		search, _ := model.Encode(wanted) // plain data
		data, _ := model.Encode(manifestFile{Format, wanted.key(), checksum(wanted.key(), []byte(search)), search})
		put := textfile.Create
		if errors.Is(err, errDamaged) {
			put = textfile.Write
		}
		if err = os.MkdirAll(dir, 0o777); err == nil {
			err = put(filepath.Join(dir, manifestName), []byte(data+"\n"))
		}
		if err == nil {
			stored, key, err = readManifest(dir) // another shard may have been first
		}
	}
	if err != nil {
		return stored, "", fmt.Errorf("cannot use the state folder %s: %w", dir, err)
	}
	if difference := stored.difference(wanted); difference != "" {
		return stored, "", fmt.Errorf("the state folder %s is for another search: %s; use another folder", dir, difference)
	}
	return stored, key, nil
}

func (m Manifest) difference(wanted Manifest) string {
	was, now := m.Layout, wanted.Layout
	switch {
	case m.Target.Source != wanted.Target.Source || m.Target.Fingerprint != wanted.Target.Fingerprint && reflect.DeepEqual(was.Bounds, now.Bounds):
		return fmt.Sprintf("the algorithm's text differs (it was made for %s%s)", m.Target.Name, firstDifferentLine(m.Target.Source, wanted.Target.Source))
	case !reflect.DeepEqual(was.Bounds, now.Bounds):
		return fmt.Sprintf("it has the bounds %s, and this run has %s", onlyIn(was.Bounds.Flags(), now.Bounds.Flags()), onlyIn(now.Bounds.Flags(), was.Bounds.Flags()))
	case m.Engine != wanted.Engine:
		return fmt.Sprintf("it has --engine %s, and this run has --engine %s", m.Engine, wanted.Engine)
	case was.Off != now.Off:
		return "it has other reductions switched off by --without"
	}
	return ""
}

func firstDifferentLine(a, b string) string {
	if a == "" || b == "" {
		return ""
	}
	was, now := strings.Split(a, "\n"), strings.Split(b, "\n")
	line := 0
	for line < min(len(was), len(now)) && was[line] == now[line] {
		line++
	}
	return fmt.Sprintf("; see line %d", line+1)
}

// onlyIn returns the flags, with their values, that other lacks.
func onlyIn(flags, other []string) string {
	split := func(words []string) []string { return strings.Split(" "+strings.Join(words, " "), " --")[1:] }
	own := slices.DeleteFunc(split(flags), func(flag string) bool { return slices.Contains(split(other), flag) })
	if len(own) == 0 {
		return "(none of these)"
	}
	return "--" + strings.Join(own, " --")
}
