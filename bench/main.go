//go:build unix

// Command bench runs SPIN and otcheck's engines side by side, and prints Markdown tables.
// Run it from the root of the checkout: go run ./bench
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"otcheck/internal/engine/sat"
)

const fewestOps = 3

// A bench holds the settings of one run.
type bench struct {
	dir, otcheck string
	limit        time.Duration
	mostOps      int
}

// A contender measures one way to check so many concurrent operations.
type contender struct {
	name    string
	measure func(ctx context.Context, ops int) (*sample, error)
	// samples starts at fewestOps, and ends where the limit was passed.
	samples []*sample
}

func main() {
	var b bench
	pflag.DurationVar(&b.limit, "limit", time.Minute, "give up on a run after this long")
	pflag.IntVar(&b.mostOps, "ops", 10, "go up to so many operations")
	plot := pflag.String("plot", "", "draw time against operations into this SVG file, with gnuplot")
	pflag.Parse()
	log.SetFlags(0)
	if err := b.run(*plot); err != nil {
		log.Fatal(err)
	}
}

func (b *bench) run(plot string) (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if b.dir, err = os.MkdirTemp("", "otcheck-bench-"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(b.dir) }()
	b.otcheck = filepath.Join(b.dir, "otcheck")
	if err := build(ctx, "", "go", "build", "-o", b.otcheck, "otcheck/cmd/otcheck"); err != nil {
		return err
	}
	unit, err := b.spin(ctx, 4)
	if err != nil {
		return err
	} else if unit == nil {
		return fmt.Errorf("SPIN needs more than %s for 4 operations; raise --limit", b.limit)
	}
	contenders := b.contenders()
	if err := b.scaling(ctx, contenders); err != nil {
		return err
	}
	if plot != "" {
		if err := draw(ctx, contenders, plot); err != nil {
			return err
		}
	}
	return b.searches(ctx, unit)
}

func (b *bench) contenders() []*contender {
	engine := func(name, flags string) *contender {
		return &contender{name: name, measure: func(ctx context.Context, ops int) (*sample, error) {
			return b.check(ctx, fmt.Sprintf("imine --iter %s --deps none --window %d %s", ones(ops), 2*ops, flags))
		}}
	}
	contenders := []*contender{
		{name: "SPIN", measure: func(ctx context.Context, ops int) (*sample, error) { return b.spin(ctx, ops) }},
		engine("concrete", "--engine concrete"), engine("enumerator", "--engine enum"), engine("SAT, embedded", "--engine sat"),
	}
	for _, solver := range sat.KnownPrograms() {
		if _, err := exec.LookPath(solver); err == nil {
			contenders = append(contenders, engine("SAT, "+solver, "--solver "+solver))
		}
	}
	return append(contenders, engine("auto", "--engine auto"))
}

func ones(count int) string { return strings.Repeat("1,", count-1) + "1" }

func (b *bench) scaling(ctx context.Context, contenders []*contender) error {
	header := []string{"operations"}
	for _, c := range contenders {
		header = append(header, c.name)
	}
	printHeader(header...)
	for ops := fewestOps; ops <= b.mostOps; ops++ {
		cells := []string{strconv.Itoa(ops)}
		for _, c := range contenders {
			if len(c.samples) < ops-fewestOps {
				cells = append(cells, "")
				continue
			}
			s, err := c.measure(ctx, ops)
			if err != nil {
				return err
			} else if s != nil {
				c.samples = append(c.samples, s)
			}
			cells = append(cells, s.String())
		}
		printRow(cells...)
	}
	return nil
}

// searches measures single searches, and what each reduction is worth, as ratios to SPIN.
func (b *bench) searches(ctx context.Context, unit *sample) error {
	five := "imine --engine enum --iter 1,1,1,1,1 --deps none --window 10"
	six := "--engine sat --iter 1,1,1,1,1,1 --deps none --doc-len any"
	fmt.Println()
	printHeader("otcheck check", "time, memory", "times SPIN's 4 operations")
	for _, line := range []string{
		five, five + " --without symmetry", five + " --without merging", five + " --without packing", five + " --without memo",
		"ttf --engine enum", "ttf --engine enum --without listeners",
		"ttf --engine enum --ops 5 --doc-len 2", "ttf --engine enum --ops 5 --doc-len 2 --workers 1",
		"imine " + six, "imine " + six + " --without symmetry", "imine " + six + " --without merging",
		"imine --iter " + ones(8) + " --deps none --doc-len any", "suleiman --iter " + ones(7) + " --deps none --doc-len any",
		"ttf --ops 12 --sites 6 --doc-len any", "ttf --ops 6 --doc-len any --without proofs",
	} {
		s, err := b.check(ctx, line)
		if err != nil {
			return err
		}
		ratio := ""
		if s != nil {
			ratio = twoDigits(s.elapsed.Seconds() / unit.elapsed.Seconds())
		}
		printRow("`"+line+"`", s.String(), ratio)
	}
	return nil
}

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func printHeader(cells ...string) {
	printRow(cells...)
	fmt.Println(strings.Repeat("|---", len(cells)) + "|")
}
