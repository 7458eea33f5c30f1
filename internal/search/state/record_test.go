package state

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"otcheck/internal/test/testenv"
)

// A changed record or manifest is refused or means the same. With a fitting checksum, no content
// may crash the reader.
func FuzzRecord(f *testing.F) {
	dir := testenv.Path("testdata", "state", "format-1", "fails")
	manifest, err := readManifest(dir)
	key := manifest.key
	logs, _ := filepath.Glob(filepath.Join(dir, "shard-*"))
	if err != nil || len(logs) == 0 {
		f.Fatal(err)
	}
	genuine := map[[2]int][]byte{}
	for _, log := range logs {
		data, _ := os.ReadFile(log)
		for line := range bytes.Lines(data) {
			record, _ := parseRecord(key, line)
			genuine[[2]int{record.Ops, record.Index}] = line
			if record.Index == 0 || record.Finding != nil {
				f.Add(line)
			}
		}
	}
	stored, _ := os.ReadFile(filepath.Join(dir, manifestName))
	f.Add(stored)
	f.Fuzz(func(t *testing.T, line []byte) {
		if record, ok := parseRecord(key, line); ok {
			want, _ := parseRecord(key, genuine[[2]int{record.Ops, record.Index}])
			if !reflect.DeepEqual(record, want) {
				t.Errorf("trusted %s", line)
			}
		}
		got, err := parseManifest(line)
		if got.Format = manifest.Format; err == nil && !reflect.DeepEqual(got, manifest) {
			t.Errorf("trusted the manifest %s", line)
		}
		_, data, _ := bytes.Cut(bytes.TrimSpace(line), []byte(" "))
		record, ok := parseRecord(key, append([]byte(checksum(key, data)+" "), data...))
		if ok && record.Finding != nil && record.Finding.Run.Scenario == nil {
			t.Errorf("accepted a finding without a scenario")
		}
	})
}
