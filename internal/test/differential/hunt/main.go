// Command hunt is the long form of the differential tests. It exits 1 if engines disagree.
package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"time"

	"github.com/spf13/pflag"

	_ "otcheck/internal/sys/quietlog"
	"otcheck/internal/test/differential"
)

// reportEvery is the number of files between two lines of progress.
const reportEvery = 500

func main() {
	from := pflag.Uint64("from", 0, "the first `SEED`")
	to := pflag.Uint64("to", 20_000, "stop before this `SEED`")
	patience := pflag.Duration("patience", 2*time.Minute, "give up on a file after this `TIME`")
	show := pflag.Uint64("show", 0, "print the file for a `SEED`, and run nothing")
	pflag.Parse()
	if pflag.CommandLine.Changed("show") {
		fmt.Print(differential.Plan(*show).File.Source)
		return
	}
	debug.SetGCPercent(1000) // a trial allocates much and keeps nothing
	debug.SetMemoryLimit(1 << 30)
	if !hunt(*from, *to, *patience) {
		os.Exit(1)
	}
}

// A tally counts files by what was true of them.
type tally map[string]int

func (t tally) note(fact string, holds bool) {
	if holds {
		t[fact]++
	}
}

func (t tally) print(from, next uint64) {
	fmt.Printf("seeds %d to %d (resume with --from %d):", from, next-1, next)
	for _, fact := range slices.Sorted(maps.Keys(t)) {
		fmt.Printf(" %s=%d", fact, t[fact])
	}
	fmt.Println()
}

// hunt reports whether every trial was finished, with all engines agreeing.
func hunt(from, to uint64, patience time.Duration) bool {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	counts := tally{}
	for seed := from; seed < to; seed++ {
		trial := differential.Plan(seed)
		report, finished := try(ctx, trial, patience)
		if ctx.Err() != nil {
			counts.print(from, seed)
			return false
		}
		if finished {
			for _, disagreement := range report.Disagreements {
				fmt.Printf("seed %d: %s\n", seed, disagreement)
			}
			counts.add(trial, report)
		} else {
			fmt.Printf("seed %d: not finished in %v\n", seed, patience)
			counts["unfinished"]++
		}
		if next := seed + 1; next%reportEvery == 0 || next == to {
			counts.print(from, next)
		}
	}
	return counts["disagree"]+counts["unfinished"] == 0
}

func try(ctx context.Context, trial differential.Trial, patience time.Duration) (r differential.Report, finished bool) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	defer func() {
		if reason := recover(); reason != nil {
			r.Disagreements = []string{fmt.Sprintf("panic: %v\n%s", reason, debug.Stack())}
			finished = true
		}
	}()
	r = differential.Run(ctx, trial)
	return r, !errors.Is(ctx.Err(), context.DeadlineExceeded)
}

func (t tally) add(trial differential.Trial, report differential.Report) {
	t["files"]++
	t.note("disagree", len(report.Disagreements) > 0)
	t.note("stringwise", trial.File.Strings)
	t.note("list-property", trial.Bounds.Distinct())
	t.note("any", trial.Wider != nil)
	t.note("holds", report.Reference.Ending == differential.Holds)
	t.note("fails", report.Reference.Ending == differential.Fails)
	t.note("faults", report.Reference.Ending == differential.Faults)
	t.note("stops-late", !trial.Bounds.Fixed() && report.Reference.Size.Ops > 2)
	t.note("compare", trial.Compares)
	t.note("prove", trial.ProveOps > 0)
	t.note("proved", report.Proved)
	t.note("refused", report.Refused)
	t.note("undecided", report.Undecided)
}
