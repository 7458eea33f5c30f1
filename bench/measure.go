//go:build unix

package main

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"otcheck/internal/sys/child"
)

//go:embed imine.pml
var spinModel string

// A sample is one whole process. Nil stands for one that passed the limit or gave up.
type sample struct {
	elapsed   time.Duration
	peakBytes int64
	output    string
}

func (s *sample) String() string {
	if s == nil {
		return "unfinished"
	}
	return fmt.Sprintf("%s s, %d MiB", twoDigits(s.elapsed.Seconds()), s.peakBytes>>20)
}

func twoDigits(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 2, 64), 64) // it was just written
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// measure returns the median of five runs, or of as many as fit into five seconds.
func (b *bench) measure(ctx context.Context, program string, args ...string) (*sample, error) {
	var samples []*sample
	for start := time.Now(); len(samples) < 5 && time.Since(start) < 5*time.Second; {
		s, err := b.once(ctx, program, args)
		if s == nil {
			return nil, err
		}
		samples = append(samples, s)
	}
	slices.SortFunc(samples, func(x, y *sample) int { return cmp.Compare(x.elapsed, y.elapsed) })
	return samples[len(samples)/2], nil
}

func (b *bench) once(ctx context.Context, program string, args []string) (*sample, error) {
	const exitIncomplete = 3
	limited, cancel := context.WithTimeout(ctx, b.limit)
	defer cancel()
	cmd, start := child.Command(limited, program, args...), time.Now()
	cmd.Dir = b.dir
	output, err := cmd.CombinedOutput()
	if limited.Err() != nil || cmd.ProcessState.ExitCode() == exitIncomplete {
		return nil, ctx.Err()
	} else if err != nil {
		return nil, fmt.Errorf("%v: %w\n%s", cmd.Args, err, output)
	}
	s := &sample{time.Since(start), int64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss), string(output)} //nolint:unconvert // it is int32 on some systems
	if runtime.GOOS != "darwin" {
		s.peakBytes <<= 10
	}
	return s, nil
}

// check measures a search that must hold.
func (b *bench) check(ctx context.Context, line string) (*sample, error) {
	return b.measure(ctx, b.otcheck, strings.Fields("check --quiet "+line)...)
}

// spin measures the verifier's search. Generating and compiling it do not count.
func (b *bench) spin(ctx context.Context, ops int, defines ...string) (*sample, error) {
	err := os.WriteFile(filepath.Join(b.dir, "imine.pml"), []byte(spinModel), 0o600)
	if err == nil {
		err = build(ctx, b.dir, "spin", append(defines, fmt.Sprint("-DOPS=", ops), fmt.Sprint("-DWINDOW=", 2*ops), "-a", "imine.pml")...)
	}
	if err == nil {
		err = build(ctx, b.dir, "cc", "-O2", "-w", "-DSAFETY", "-DNOBOUNDCHECK", "-o", "pan", "pan.c")
	}
	if err != nil {
		return nil, err
	}
	s, err := b.measure(ctx, filepath.Join(b.dir, "pan"), "-w10")
	if s != nil && (!strings.Contains(s.output, "errors: 0") || strings.Contains(s.output, "too small")) {
		return nil, fmt.Errorf("SPIN does not confirm that the model holds:\n%s", s.output)
	}
	return s, err
}

func build(ctx context.Context, dir, program string, args ...string) error {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = dir
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", program, err, bytes.TrimSpace(output))
	}
	return nil
}
