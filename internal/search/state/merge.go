package state

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"otcheck/internal/check"
	"otcheck/internal/search"
)

// Merge adds up a folder's records. It runs nothing, so it needs neither the algorithm nor a solver.
func Merge(ctx context.Context, dir string) (*check.Result, error) {
	m, key, err := readManifest(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s is not a state folder: it has no %s; check --state makes one", dir, manifestName)
	case errors.Is(err, errDamaged):
		return nil, fmt.Errorf("%s is damaged; run any shard again, which restores it and keeps the records", filepath.Join(dir, manifestName))
	case err != nil:
		return nil, fmt.Errorf("cannot read the state folder %s: %w", dir, err)
	}
	f := newFolder(dir, key, m)
	if err := f.read(ctx, unitsSuffix); err != nil {
		return nil, err
	}
	shards := f.shardCount()
	merged, err := search.Search{Layout: m.Layout, Ledger: f, Shard: search.Shard{Count: shards}}.Run(ctx)
	if err != nil {
		return nil, err
	}
	result := &check.Result{Result: *merged, Target: m.Target, Solver: m.Solver}
	if len(result.MissingShards) > 0 {
		list := strings.ReplaceAll(strings.Trim(fmt.Sprint(result.MissingShards), "[]"), " ", ",")
		result.Notes = []string{fmt.Sprintf("Shards to run again, of %d: %s", shards, list)}
	} else if !result.Whole {
		result.Notes = []string{"Run the same check command again to finish the search."}
	}
	return result, nil
}

// shardCount goes by the newest log. Records of runs with another count still count.
func (f *Folder) shardCount() int {
	entries, _ := os.ReadDir(f.dir) // it was just read
	count, newest := 1, time.Time{}
	for _, entry := range entries {
		var index, of int
		info, err := entry.Info()
		if _, scanErr := fmt.Sscanf(entry.Name(), "shard-%d-of-%d-", &index, &of); err == nil && scanErr == nil && of <= search.MaxShards && info.ModTime().After(newest) {
			count, newest = of, info.ModTime()
		}
	}
	return count
}
