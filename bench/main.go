//go:build unix

// Command bench runs SPIN and otcheck's engines side by side, and prints Markdown tables.
// Run it from the root of the checkout: go run ./bench
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"
)

// A bench holds the settings of one run.
type bench struct {
	dir, otcheck string
	limit        time.Duration
	mostOps      int
	// plots is the folder for the pictures, or empty for none.
	plots string
	// unit is SPIN's time for 4 operations, of which other times are given as multiples.
	unit *sample
}

// A table is one part of the benchmark.
type table struct {
	name  string
	print func(context.Context) error
}

func (b *bench) tables() []table {
	return []table{
		{name: "general", print: b.general},
		{name: "searches", print: b.searches},
		{name: "engines", print: b.engines},
		{name: "concurrent", print: b.concurrent},
		{name: "reductions", print: b.reductions},
	}
}

func main() {
	var b bench
	var names []string
	for _, t := range b.tables() {
		names = append(names, t.name)
	}
	pflag.DurationVar(&b.limit, "limit", time.Minute, "give up on a run after this long")
	pflag.IntVar(&b.mostOps, "ops", 10, "go up to so many operations")
	pflag.StringVar(&b.plots, "plots", "", "draw time against operations into this folder, with gnuplot")
	pflag.StringVar(&b.otcheck, "otcheck", "", "measure this binary instead of building one")
	wanted := pflag.StringSlice("tables", names, "print only these tables")
	pflag.Parse()
	log.SetFlags(0)
	for _, name := range *wanted {
		if !slices.Contains(names, name) {
			log.Fatalf("there is no table called %q; there are %s", name, strings.Join(names, ", "))
		}
	}
	if err := b.run(*wanted); err != nil {
		log.Fatal(err)
	}
}

func (b *bench) run(wanted []string) (err error) {
	const unitOps = 4
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if b.dir, err = os.MkdirTemp("", "otcheck-bench-"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(b.dir) }()
	if b.otcheck == "" {
		b.otcheck = filepath.Join(b.dir, "otcheck")
		if err := build(ctx, "", "go", "build", "-o", b.otcheck, "otcheck/cmd/otcheck"); err != nil {
			return err
		}
	}
	if b.unit, err = b.spin(ctx, unitOps); err != nil {
		return err
	}
	if b.unit == nil {
		return fmt.Errorf("SPIN needs more than %s for %d operations; raise --limit", b.limit, unitOps)
	}
	for _, t := range b.tables() {
		if !slices.Contains(wanted, t.name) {
			continue
		}
		fmt.Printf("\n## %s\n\n", t.name)
		if err := t.print(ctx); err != nil {
			return err
		}
	}
	return nil
}

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func printHeader(cells ...string) {
	printRow(cells...)
	fmt.Println(strings.Repeat("|---", len(cells)) + "|")
}
