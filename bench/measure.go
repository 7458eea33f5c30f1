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

// A verdict is the exit code that a measured program must give.
type verdict int

// The exit codes of otcheck.
const (
	holds      verdict = 0
	fails      verdict = 1
	incomplete verdict = 3
)

func (v verdict) String() string {
	if v == fails {
		return "fails"
	}
	return "holds"
}

// A command is a program to measure.
type command struct {
	dir  string
	args []string
	want verdict
}

// measure returns the median of five runs, or of as many as start within five seconds.
func (b *bench) measure(ctx context.Context, c command) (*sample, error) {
	const (
		mostRuns = 5
		patience = 5 * time.Second
	)
	var samples []*sample
	for start := time.Now(); len(samples) < mostRuns && time.Since(start) < patience; {
		s, err := b.once(ctx, c)
		if s == nil {
			return nil, err
		}
		samples = append(samples, s)
	}
	slices.SortFunc(samples, func(x, y *sample) int { return cmp.Compare(x.elapsed, y.elapsed) })
	return samples[len(samples)/2], nil
}

func (b *bench) once(ctx context.Context, c command) (*sample, error) {
	limited, cancel := context.WithTimeout(ctx, b.limit)
	defer cancel()
	cmd := child.Command(limited, c.args[0], c.args[1:]...)
	cmd.Dir = c.dir
	start := time.Now()
	output, err := cmd.CombinedOutput()
	got := verdict(cmd.ProcessState.ExitCode())
	switch {
	case limited.Err() != nil || got == incomplete:
		return nil, ctx.Err()
	case cmd.ProcessState == nil:
		return nil, err
	case got != c.want:
		return nil, fmt.Errorf("%v exits %d, not %d:\n%s", cmd.Args, got, c.want, output)
	}
	s := &sample{elapsed: time.Since(start), output: string(output)}
	usage := cmd.ProcessState.SysUsage().(*syscall.Rusage)
	s.peakBytes = int64(usage.Maxrss) //nolint:unconvert // it is int32 on some systems
	if runtime.GOOS != "darwin" {
		s.peakBytes <<= 10
	}
	return s, nil
}

// check measures a search, in the current folder.
func (b *bench) check(ctx context.Context, want verdict, line string) (*sample, error) {
	args := append([]string{b.otcheck, "check", "--quiet"}, strings.Fields(line)...)
	return b.measure(ctx, command{args: args, want: want})
}

// spin measures the verifier's search. Generating and compiling it do not count.
func (b *bench) spin(ctx context.Context, ops int, defines ...string) (*sample, error) {
	err := os.WriteFile(filepath.Join(b.dir, "imine.pml"), []byte(spinModel), 0o600)
	if err == nil {
		defines = append(defines, fmt.Sprint("-DOPS=", ops), fmt.Sprint("-DWINDOW=", 2*ops))
		err = build(ctx, b.dir, "spin", append(defines, "-a", "imine.pml")...)
	}
	if err == nil {
		err = build(ctx, b.dir, "cc", "-O2", "-w", "-DSAFETY", "-DNOBOUNDCHECK", "-o", "pan", "pan.c")
	}
	if err != nil {
		return nil, err
	}
	s, err := b.measure(ctx, command{dir: b.dir, args: []string{filepath.Join(b.dir, "pan"), "-w10"}})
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
