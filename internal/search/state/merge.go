package state

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"otcheck/internal/search"
)

// Merged is the result that a folder's records add up to.
type Merged struct {
	search.Result
	Manifest Manifest
}

// Merge adds up a folder's records, and searches nothing. If trusts says that the stored work is not
// sound, only its findings count.
func Merge(ctx context.Context, dir string, trusts func(stored Manifest) (bool, error)) (*Merged, error) {
	m, err := readManifest(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if started := readNotice(dir); started != nil {
			return started, nil
		}
		return nil, fmt.Errorf("%s is not a state folder: it has no %s; check --state makes one", dir, manifestName)
	case errors.Is(err, errForeign):
		return nil, fmt.Errorf("%s is not a state folder: %w", dir, err)
	case errors.Is(err, errDamaged):
		const advice = "run any shard again, which restores it and keeps the records"
		return nil, fmt.Errorf("%s is damaged; %s", filepath.Join(dir, manifestName), advice)
	case err != nil:
		return nil, fmt.Errorf("cannot read the state folder %s: %w", dir, err)
	}
	trusted, err := trusts(m)
	if err != nil {
		return nil, err
	}
	shards := shardCount(dir)
	if m.Layout.Proved && !trusted {
		return nothingDone(dir, m, shards, "the proof that an earlier release recorded does not hold"), nil
	}
	f := newFolder(dir, m)
	f.findingsOnly = !trusted
	f.reuse.Merged = true
	f.reuse.Shards = shards
	if err := f.load(ctx); err != nil {
		return nil, err
	}
	result, err := search.Search{Layout: m.Layout, Ledger: f, Shard: search.Shard{Count: shards}}.Run(ctx)
	if err != nil {
		return nil, err
	}
	result.Reuse = f.Reuse(result.Resumed)
	return &Merged{Result: *result, Manifest: m}, nil
}

func nothingDone(dir string, m Manifest, shards int, reason string) *Merged {
	merged := &Merged{
		Result:   search.Result{Verdict: search.Incomplete, Bounds: m.Layout.Bounds, Engine: m.Engine, Reason: reason},
		Manifest: m,
	}
	merged.Reuse = &search.Reuse{Dir: dir, Merged: true, Shards: shards}
	for shard := 1; shards > 1 && shard <= shards; shard++ {
		merged.MissingShards = append(merged.MissingShards, shard)
	}
	return merged
}

// shardCount goes by the newest log. Records of runs with another count still count.
func shardCount(dir string) int {
	count := 1
	var newest time.Time
	for _, name := range logNames(dir, unitsSuffix) {
		var index, of int
		_, err := fmt.Sscanf(name, logPrefix+"%d-of-%d-", &index, &of)
		if err != nil || of < 1 || of > search.MaxShards {
			continue
		}
		if info, err := os.Stat(filepath.Join(dir, name)); err == nil && info.ModTime().After(newest) {
			count = of
			newest = info.ModTime()
		}
	}
	return count
}
