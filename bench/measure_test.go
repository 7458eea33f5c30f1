//go:build unix

package main

import (
	"strings"
	"testing"
	"time"

	"otcheck/internal/test/testenv"
)

func TestSpinModelHoldsAndSeesABrokenFunction(t *testing.T) {
	testenv.Program(t, "spin")
	testenv.Program(t, "cc")
	b := bench{dir: t.TempDir(), limit: time.Minute}
	if s, err := b.spin(t.Context(), 3); s == nil || s.peakBytes == 0 {
		t.Errorf("got %v, %v", s, err)
	}
	if _, err := b.spin(t.Context(), 3, "-DNO_TIE_RULE"); err == nil || !strings.Contains(err.Error(), "assertion violated") {
		t.Errorf("without the tie rule: got %v", err)
	}
}
