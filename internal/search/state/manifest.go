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
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"otcheck/internal/engine/work"
	"otcheck/internal/model"
)

// The formats of a state folder.
const (
	// FirstFormat knows no properties, no questions as units, and no facts.
	FirstFormat = 1
	// Format is that of new folders. The first release refuses it: it would skip the fields that it
	// does not know, and so record the work of another search.
	Format = 2
)

const manifestName = "search.json"

// A Manifest says which search a folder is for.
type Manifest struct {
	Format int         `json:"-"`
	Target model.About `json:"target"`
	// Engine is the one asked for. The layout has those chosen.
	Engine work.Engine `json:"engine"`
	Solver string      `json:"solver,omitempty"`
	Layout work.Layout `json:"layout"`

	// key goes into every line's checksum, so that another search's records are never trusted.
	key string
}

type manifestFile struct {
	Format   int        `json:"format"`
	Key      string     `json:"key"`
	Checksum string     `json:"checksum"`
	Search   model.JSON `json:"search"`
}

var (
	errDamaged = errors.New("it is damaged")
	errForeign = errors.New("it has a " + manifestName + " that otcheck did not write")
)

func checksum(key string, data []byte) string {
	return fmt.Sprintf("%.8x", sha256.Sum256(append([]byte(key), data...)))
}

// keyed returns the manifest as a folder of the given format holds it. The key leaves out the target's
// name and the solver, which may differ from one machine to the next.
func (m Manifest) keyed(format int) Manifest {
	layout, _ := model.Encode(m.Layout) // plain data
	code := m.Target.Source + "\x00" + m.Target.Fingerprint + "\x00"
	if format != FirstFormat {
		code = fmt.Sprint(format, "\x00", code)
	}
	m.Format = format
	m.key = checksum(code, []byte(layout))
	return m
}

func (m Manifest) encode() []byte {
	search, _ := model.Encode(m) // plain data
	data, _ := model.Encode(manifestFile{
		Format:   m.Format,
		Key:      m.key,
		Checksum: checksum(m.key, []byte(search)),
		Search:   search,
	})
	return []byte(data + "\n")
}

func readManifest(dir string) (Manifest, error) {
	data, err := os.ReadFile(filepath.Join(dir, manifestName))
	if err != nil {
		return Manifest{}, err
	}
	m, err := parseManifest(data)
	// Damage can leave anything, but only beside logs is that the likelier story.
	if errors.Is(err, errForeign) && !json.Valid(data) && len(logNames(dir, unitsSuffix)) > 0 {
		err = errDamaged
	}
	return m, err
}

func parseManifest(data []byte) (Manifest, error) {
	var file manifestFile
	err := json.Unmarshal(data, &file)
	if file.Format > Format {
		return Manifest{}, fmt.Errorf("it has format %d, and this otcheck reads up to format %d; use a newer otcheck",
			file.Format, Format)
	}
	m := Manifest{Format: file.Format, key: file.Key}
	isWhole := err == nil && file.Format >= FirstFormat && file.Checksum == checksum(file.Key, []byte(file.Search))
	if isWhole && json.Unmarshal([]byte(file.Search), &m) == nil {
		// The first format said "proved" by naming no engines.
		m.Layout.Proved = m.Layout.Proved || m.Format == FirstFormat && m.Layout.Engines == nil
		return m, nil
	}
	if regexp.MustCompile(`"key":\s*"[0-9a-f]{16}",\s*"checksum":\s*"[0-9a-f]{16}"`).Match(data) {
		return Manifest{}, errDamaged
	}
	return Manifest{}, errForeign
}

// difference says why the work in a folder is of no use to the wanted search, or returns "".
func (m Manifest) difference(wanted Manifest) string {
	was := m.Layout.Bounds
	now := wanted.Layout.Bounds
	// Compared as stored, so that a bound added later cannot be forgotten here.
	wasText, _ := model.Encode(was)
	nowText, _ := model.Encode(now)
	switch {
	case m.Target.Source != wanted.Target.Source:
		return fmt.Sprintf("the algorithm's text differs (it was made for %s%s)",
			m.Target.Name, firstDifferentLine(m.Target.Source, wanted.Target.Source))
	case !slices.Equal(was.Flags(), now.Flags()):
		return fmt.Sprintf("it has the bounds %s, and this run has %s",
			onlyIn(was.Flags(), now.Flags()), onlyIn(now.Flags(), was.Flags()))
	case m.Target.Fingerprint != wanted.Target.Fingerprint:
		return fmt.Sprintf("the code or its first documents differ (it was made for %s)", m.Target.Name)
	case wasText != nowText:
		return fmt.Sprintf("it has the bounds %s, and this run has %s", wasText, nowText)
	case !m.suitsEngine(wanted):
		return fmt.Sprintf("it has --engine %s, and this run has --engine %s", m.Engine, wanted.Engine)
	case m.Layout.Off != wanted.Layout.Off:
		return "it has other reductions switched off by --without"
	}
	return ""
}

// suitsEngine lets the solver change. Naming one turns auto into sat, so that may change with it.
func (m Manifest) suitsEngine(wanted Manifest) bool {
	maySolve := func(engine work.Engine) bool { return engine == work.Auto || engine == work.SAT }
	if m.Engine == wanted.Engine {
		return true
	}
	onlySolves := !slices.Contains(m.Layout.Engines, work.Enum)
	return maySolve(m.Engine) && maySolve(wanted.Engine) && (m.Solver != wanted.Solver || onlySolves)
}

func firstDifferentLine(a, b string) string {
	if a == "" || b == "" {
		return ""
	}
	was := strings.Split(a, "\n")
	now := strings.Split(b, "\n")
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
