package state

import (
	"bufio"
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/search"
)

// Records with a finding have logs of their own, so that watching for them reads little.
const (
	unitsSuffix    = ".units"
	findingsSuffix = ".findings"
	// syncEvery bounds what a power cut can cost. A killed process loses nothing.
	syncEvery = 2 * time.Second
)

// A Folder is an open state folder. It implements search.Ledger.
type Folder struct {
	Manifest
	dir, key string
	// own is the start of the names of this run's logs.
	own string

	mu       sync.Mutex
	done     map[[2]int]work.Stats
	reached  map[int]bool
	best     *search.Finding
	consumed map[string]int64
	logs     map[string]*os.File
	synced   time.Time
	broken   error
}

func newFolder(dir, key string, m Manifest) *Folder {
	return &Folder{
		Manifest: m, dir: dir, key: key, synced: time.Now(),
		done: map[[2]int]work.Stats{}, reached: map[int]bool{}, consumed: map[string]int64{}, logs: map[string]*os.File{},
	}
}

// Open makes or resumes the folder for a search. A folder for another search is refused untouched.
func Open(ctx context.Context, dir string, wanted Manifest, shard search.Shard) (*Folder, error) {
	stored, key, err := claim(dir, wanted)
	if err != nil {
		return nil, err
	}
	f := newFolder(dir, key, stored)
	f.own = fmt.Sprintf("shard-%d-of-%d-%.10s", max(1, shard.Index), max(1, shard.Count), strings.ToLower(rand.Text()))
	if err := f.read(ctx, unitsSuffix); err != nil {
		return nil, err
	}
	// Even an empty log tells merge into how many shards the work was cut.
	if _, err := f.log(unitsSuffix); err != nil {
		return nil, f.writeError(err)
	}
	return f, nil
}

// read takes in the lines that are new in the logs with this suffix. One that is torn, corrupt or
// from another search is skipped, and so its unit is done again.
func (f *Folder) read(ctx context.Context, suffix string) error {
	entries, err := os.ReadDir(f.dir)
	for _, entry := range entries {
		if !strings.HasSuffix(entry.Name(), suffix) {
			continue
		}
		if file, err := os.Open(filepath.Join(f.dir, entry.Name())); err == nil {
			f.consumed[entry.Name()] += f.readLog(ctx, io.NewSectionReader(file, f.consumed[entry.Name()], 1<<62))
			_ = file.Close()
		}
	}
	return errors.Join(err, ctx.Err())
}

func (f *Folder) readLog(ctx context.Context, log io.Reader) (consumed int64) {
	for lines := bufio.NewReader(log); ctx.Err() == nil; {
		line, err := lines.ReadBytes('\n')
		if err != nil {
			break
		}
		consumed += int64(len(line))
		if record, ok := parseRecord(f.key, line); ok {
			f.done[[2]int{record.Ops, record.Index}], f.reached[record.Ops] = record.Stats, true
			if record.Finding.Beats(f.best) {
				f.best = record.Finding
			}
		}
	}
	return consumed
}

func parseRecord(key string, line []byte) (record search.Record, ok bool) {
	sum, data, _ := bytes.Cut(bytes.TrimRight(line, "\r\n"), []byte(" "))
	if string(sum) != checksum(key, data) || json.Unmarshal(data, &record) != nil {
		return search.Record{}, false
	}
	return record, record.Finding == nil || record.Finding.Run != nil && record.Finding.Run.Scenario != nil
}

// Lookup implements search.Ledger.
func (f *Folder) Lookup(ops, index int) (work.Stats, bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	stats, done := f.done[[2]int{ops, index}]
	return stats, done
}

// Reached implements search.Ledger.
func (f *Folder) Reached(ops int) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.reached[ops]
}

// Best implements search.Ledger.
func (f *Folder) Best() *search.Finding {
	f.mu.Lock()
	defer f.mu.Unlock()
	_ = f.read(context.Background(), findingsSuffix) // what cannot be read counts as not done
	return f.best
}

// Add implements search.Ledger. A record is one line, written at once, and whole only if its
// checksum fits.
func (f *Folder) Add(record search.Record) error {
	data, err := model.Encode(record)
	if err != nil {
		return err
	}
	suffix := unitsSuffix
	if record.Finding != nil {
		suffix = findingsSuffix
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.broken != nil {
		return f.broken
	}
	log, err := f.log(suffix)
	if err == nil {
		_, err = log.WriteString(checksum(f.key, []byte(data)) + " " + string(data) + "\n")
	}
	if err == nil && time.Since(f.synced) > syncEvery {
		err, f.synced = log.Sync(), time.Now()
	}
	f.broken = f.writeError(err)
	return f.broken
}

func (f *Folder) log(suffix string) (*os.File, error) {
	if f.logs[suffix] == nil {
		log, err := os.OpenFile(filepath.Join(f.dir, f.own+suffix), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err != nil {
			return nil, err
		}
		f.logs[suffix] = log
	}
	return f.logs[suffix], nil
}

func (f *Folder) writeError(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	} else if err == nil {
		return nil
	}
	return fmt.Errorf("cannot record work in %s: %w; what is recorded so far is safe, and the same command resumes", f.dir, err)
}

// Close makes the records durable.
func (f *Folder) Close() error {
	var err error
	for _, log := range f.logs {
		err = errors.Join(err, log.Sync(), log.Close())
	}
	return f.writeError(err)
}
