package state

import (
	"encoding/json"
	"os"
	"path/filepath"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/search"
)

const noticeName = "otcheck.started"

// A Notice stands in for the manifest while a run loads its target, tries the proofs and chooses its
// engines. If the run is killed meanwhile, merge can tell a search with no work done from a wrong folder.
type Notice struct {
	Name   string        `json:"name"`
	Bounds bounds.Bounds `json:"bounds"`
	Engine work.Engine   `json:"engine"`
	Shards int           `json:"shards"`
}

// Post leaves the notice in a folder that has no manifest. retract takes it back, for a run that turns
// out to be a mistake. Errors can wait: opening the folder meets them again, and explains them.
func (n Notice) Post(dir string) (retract func()) {
	if _, err := os.Lstat(filepath.Join(dir, manifestName)); err == nil {
		return func() {}
	}
	_, missing := os.Lstat(dir)
	_ = os.MkdirAll(dir, 0o777)
	path := filepath.Join(dir, noticeName)
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return func() {}
	}
	_ = json.NewEncoder(file).Encode(n)
	_ = file.Close()
	return func() {
		_ = os.Remove(path)
		if missing != nil {
			_ = os.Remove(dir) // only if it is empty
		}
	}
}

// readNotice returns the result of merging a folder that has only a notice, or nil if it has none.
func readNotice(dir string) *Merged {
	data, err := os.ReadFile(filepath.Join(dir, noticeName))
	if err != nil {
		return nil
	}
	n := Notice{Name: dir, Bounds: bounds.Default()}
	_ = json.Unmarshal(data, &n) // the kill may have come before its text was written
	manifest := Manifest{Target: model.About{Name: n.Name}, Engine: n.Engine, Layout: work.Layout{Bounds: n.Bounds}}
	shards := min(max(1, n.Shards), search.MaxShards)
	return nothingDone(dir, manifest, shards, "the search stopped before it recorded any work")
}
