package state

import (
	"context"
	"errors"
	"fmt"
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

// syncEvery bounds what a power cut can cost. A killed process loses nothing.
const syncEvery = 2 * time.Second

// A Folder is an open state folder. It implements search.Ledger.
type Folder struct {
	Manifest
	dir string
	// own is the start of the names of this run's logs.
	own     string
	witness Witness
	// findingsOnly: the search behind the records is not trusted. A finding was replayed, and stands.
	findingsOnly bool

	mu       sync.Mutex
	done     map[unitID]work.Stats
	reached  map[int]bool
	best     *search.Finding
	facts    knownFacts
	reuse    search.Reuse
	consumed map[string]int64
	logs     map[string]*os.File
	synced   time.Time
	broken   error
}

type unitID struct{ ops, index int }

func newFolder(dir string, m Manifest) *Folder {
	return &Folder{
		Manifest: m,
		dir:      dir,
		done:     map[unitID]work.Stats{},
		reached:  map[int]bool{},
		facts:    knownFacts{hashes: map[model.Fact]string{}, lines: map[string]int{}},
		reuse:    search.Reuse{Dir: dir},
		consumed: map[string]int64{},
		logs:     map[string]*os.File{},
		synced:   time.Now(),
	}
}

// load reads the whole folder. A record that a running shard adds meanwhile may lack its facts, and is
// then only not counted.
func (f *Folder) load(ctx context.Context) error {
	if _, err := os.ReadDir(f.dir); err != nil {
		return err
	}
	if err := f.readFacts(ctx); err != nil {
		return err
	}
	f.read(ctx, unitsSuffix)
	f.read(ctx, findingsSuffix)
	return ctx.Err()
}

// read takes in the lines that are new in the logs with this suffix. A line that is skipped only
// means that its unit is done again.
func (f *Folder) read(ctx context.Context, suffix string) {
	for _, name := range logNames(f.dir, suffix) {
		facts := f.facts.lines[strings.TrimSuffix(name, suffix)]
		f.consumed[name] = eachLine(ctx, f.dir, name, f.consumed[name], func(line []byte) {
			record, ok := parseRecord(f.key, line)
			if ok && record.Facts <= facts {
				f.takeIn(record)
			} else if ok && f.witness != nil && record.Finding.Beats(f.best) && f.sameCode(ctx, name, record) {
				f.best = record.Finding
			}
		})
	}
}

// sameCode judges a finding that another shard recorded after this run began. It does so by the files
// alone, because the adapter is busy with the search.
func (f *Folder) sameCode(ctx context.Context, findingsLog string, record storedRecord) bool {
	var files []model.Fact
	lines := 0
	eachLine(ctx, f.dir, strings.TrimSuffix(findingsLog, findingsSuffix)+factsSuffix, 0, func(line []byte) {
		facts, ok := parseLine[[]model.Fact](f.key, line)
		if ok {
			lines++
		}
		for _, fact := range facts {
			if fact.File != "" {
				files = append(files, fact)
			}
		}
	})
	_, change, err := f.witness.Recheck(files)
	return lines >= record.Facts && change == "" && err == nil
}

func (f *Folder) takeIn(record storedRecord) {
	if record.Finding.Beats(f.best) {
		f.best = record.Finding
	}
	if f.findingsOnly {
		f.reuse.Dropped++
		return
	}
	f.done[unitID{ops: record.Ops, index: record.Index}] = record.Stats
	f.reached[record.Ops] = true
	isRealCode := f.Target.Source == ""
	f.reuse.Unverified = f.reuse.Unverified || isRealCode && record.Facts == 0
}

// Lookup implements search.Ledger.
func (f *Folder) Lookup(ops, index int) (work.Stats, bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	stats, done := f.done[unitID{ops: ops, index: index}]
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
	f.read(context.Background(), findingsSuffix)
	return f.best
}

// Add implements search.Ledger. A record is one line, written at once, and whole only if its
// checksum fits.
func (f *Folder) Add(record search.Record) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.broken != nil {
		return f.broken
	}
	// Facts that failed to be written are gone, so no later record may be added either.
	if f.broken = f.addFacts(); f.broken != nil {
		return f.broken
	}
	line, err := encodeLine(f.key, storedRecord{Record: record, Facts: f.facts.lines[f.own]})
	if err != nil {
		return err
	}
	suffix := unitsSuffix
	if record.Finding != nil {
		suffix = findingsSuffix
	}
	f.broken = f.append(suffix, line)
	return f.broken
}

func (f *Folder) append(suffix, line string) error {
	log, err := f.log(suffix)
	if err == nil {
		_, err = log.WriteString(line)
	}
	if err == nil && time.Since(f.synced) > syncEvery {
		err = f.sync()
	}
	return f.writeError(err)
}

func (f *Folder) sync() (err error) {
	for _, log := range f.logs {
		err = errors.Join(err, log.Sync())
	}
	f.synced = time.Now()
	return err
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
	const comfort = "what is recorded so far is safe, and the same command resumes"
	return fmt.Errorf("cannot record work in %s: %w; %s", f.dir, err, comfort)
}

// Reuse says what a result that took so many units from the folder owes to it. It is nil for nothing.
func (f *Folder) Reuse(units int) *search.Reuse {
	f.mu.Lock()
	defer f.mu.Unlock()
	reuse := f.reuse
	reuse.Units = units
	if units == 0 && reuse.Dropped == 0 && !reuse.Merged {
		return nil
	}
	return &reuse
}

// Close makes the records durable.
func (f *Folder) Close() error {
	err := f.sync()
	for _, log := range f.logs {
		err = errors.Join(err, log.Close())
	}
	return f.writeError(err)
}
