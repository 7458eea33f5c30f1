package adapter

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"strings"
)

// hashFiles covers the words of a command that name files, such as its script. What those files
// import is out of sight, which is what an adapter's own version is for.
func hashFiles(words []string) string {
	hash := sha256.New()
	for i, word := range words {
		onPath := i == 0 && !strings.ContainsAny(word, `/\`)
		if info, err := os.Stat(word); onPath || err != nil || !info.Mode().IsRegular() {
			continue
		}
		if file, err := os.Open(word); err == nil {
			_, _ = io.Copy(hash, file)
			_ = file.Close()
		}
	}
	return fmt.Sprintf(" %.8x", hash.Sum(nil))
}
