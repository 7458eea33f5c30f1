package state

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"

	"otcheck/internal/model"
	"otcheck/internal/search"
)

// Each run has up to three logs. Records with a finding are apart, so that watching for them reads little.
const (
	logPrefix      = "shard-"
	unitsSuffix    = ".units"
	findingsSuffix = ".findings"
	factsSuffix    = ".facts"
)

// A storedRecord is a line of a log of units or findings.
type storedRecord struct {
	search.Record
	// Facts is the number of lines that its run's log of facts had. Without them all it is not trusted.
	Facts int `json:"facts,omitempty"`
}

func logNames(dir, suffix string) (names []string) {
	entries, _ := os.ReadDir(dir) // what cannot be read counts as not done
	for _, entry := range entries {
		if strings.HasSuffix(entry.Name(), suffix) {
			names = append(names, entry.Name())
		}
	}
	return names
}

// encodeLine returns a checksum, a space and the JSON of value.
func encodeLine[T any](key string, value T) (string, error) {
	data, err := model.Encode(value)
	return checksum(key, []byte(data)) + " " + string(data) + "\n", err
}

// parseLine refuses a line that is torn, corrupt or from another search.
func parseLine[T any](key string, line []byte) (value T, ok bool) {
	sum, data, _ := bytes.Cut(bytes.TrimRight(line, "\r\n"), []byte(" "))
	ok = string(sum) == checksum(key, data) && json.Unmarshal(data, &value) == nil
	return value, ok
}

func parseRecord(key string, line []byte) (storedRecord, bool) {
	record, ok := parseLine[storedRecord](key, line)
	finding := record.Finding
	if !ok || finding != nil && (finding.Run == nil || finding.Run.Scenario == nil) {
		return storedRecord{}, false
	}
	return record, true
}

// eachLine visits the whole lines of a log from an offset on, and returns the offset after them.
func eachLine(ctx context.Context, dir, name string, offset int64, visit func(line []byte)) int64 {
	file, err := os.Open(filepath.Join(dir, name))
	if err != nil {
		return offset
	}
	defer func() { _ = file.Close() }()
	lines := bufio.NewReader(io.NewSectionReader(file, offset, math.MaxInt64-offset))
	for ctx.Err() == nil {
		line, err := lines.ReadBytes('\n')
		if err != nil {
			break
		}
		offset += int64(len(line))
		visit(line)
	}
	return offset
}

// countRecords counts the lines of the logs of units that belong to the search with this key.
func countRecords(ctx context.Context, dir, key string) (count int) {
	for _, name := range logNames(dir, unitsSuffix) {
		eachLine(ctx, dir, name, 0, func(line []byte) {
			if _, ok := parseRecord(key, line); ok {
				count++
			}
		})
	}
	return count
}
