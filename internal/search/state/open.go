package state

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"otcheck/internal/model"
	"otcheck/internal/search"
	"otcheck/internal/sys/textfile"
)

// A Run is one process's part in a search.
type Run struct {
	Wanted Manifest
	Shard  search.Shard
	// Witness is nil for an algorithm file, whose whole text is in the manifest.
	Witness Witness
	// Trusts reports whether work that was laid out as stored is sound, and can be carried on. If not,
	// the folder starts anew.
	Trusts func(stored Manifest) bool
}

// Resume makes or reopens the folder for a run. A folder for another search is refused untouched.
// The folder's layout, which may be an earlier run's, numbers the records.
func Resume(ctx context.Context, dir string, run Run) (*Folder, error) {
	wanted := run.Wanted.keyed(Format)
	stored, err := claim(ctx, dir, wanted)
	if err != nil {
		return nil, fmt.Errorf("cannot use the state folder %s: %w", dir, err)
	}
	if difference := stored.difference(wanted); difference != "" {
		return nil, errAnotherSearch(dir, difference)
	}
	dropped := 0
	// A proof leaves no records, and this run has just tried it again.
	if stored.key != wanted.key && (stored.Layout.Proved || !run.Trusts(stored)) {
		dropped = countRecords(ctx, dir, stored.key)
		if err := textfile.Write(filepath.Join(dir, manifestName), wanted.encode()); err != nil {
			return nil, err
		}
		stored = wanted
	}
	f := newFolder(dir, stored)
	f.reuse.Dropped = dropped
	f.witness = run.Witness
	f.own = fmt.Sprintf(logPrefix+"%d-of-%d-%.10s",
		max(1, run.Shard.Index), max(1, run.Shard.Count), strings.ToLower(rand.Text()))
	if err := f.load(ctx); err != nil {
		return nil, err
	}
	if f.witness != nil {
		if err := f.recheck(); err != nil {
			return nil, err
		}
	}
	// Even an empty log tells merge into how many shards the work was cut.
	if _, err := f.log(unitsSuffix); err != nil {
		return nil, f.writeError(err)
	}
	_ = os.Remove(filepath.Join(dir, noticeName)) // the manifest outranks it
	return f, nil
}

func errAnotherSearch(dir, difference string) error {
	return fmt.Errorf("the state folder %s is for another search: %s; use another folder", dir, difference)
}

// claim returns the folder's manifest, and first writes the wanted one if there is none.
func claim(ctx context.Context, dir string, wanted Manifest) (Manifest, error) {
	path := filepath.Join(dir, manifestName)
	stored, err := readManifest(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if err = os.MkdirAll(dir, 0o777); err == nil {
			err = textfile.Create(path, wanted.encode())
		}
	case errors.Is(err, errDamaged):
		err = restore(ctx, dir, wanted)
	case errors.Is(err, errForeign):
		return stored, fmt.Errorf("%w; use another folder", err)
	default:
		return stored, err
	}
	if err != nil {
		return stored, err
	}
	return readManifest(dir) // another shard may have been first
}

// restore replaces a damaged manifest, and keeps a copy in case that was a user's file after all.
func restore(ctx context.Context, dir string, wanted Manifest) error {
	path := filepath.Join(dir, manifestName)
	damaged, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := textfile.Create(fmt.Sprintf("%s.%s.damaged", path, checksum("", damaged)), damaged); err != nil {
		return err
	}
	if earlier := asFirstRelease(wanted); countRecords(ctx, dir, earlier.key) > 0 {
		wanted = earlier
	}
	return textfile.Write(path, wanted.encode())
}

// asFirstRelease guesses the manifest that the first release wrote for a search. Only the right guess
// fits the checksums of the records.
func asFirstRelease(m Manifest) Manifest {
	traits := m.Layout.Traits
	m.Layout.Questions = ""
	m.Layout.Traits = model.Traits{
		SitesOnlyOrdered: traits.SitesOnlyOrdered,
		SitesUnread:      traits.SitesUnread,
		IDsOpaque:        traits.IDsOpaque,
	}
	return m.keyed(FirstFormat)
}
