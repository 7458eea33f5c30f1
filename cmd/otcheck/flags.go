package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"otcheck/internal/bounds"
	"otcheck/internal/check"
	"otcheck/internal/control"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/property"
	"otcheck/internal/report/progress"
	"otcheck/internal/suggest"
	"otcheck/internal/target/adapter"
)

// searchFlags are those of every command that searches.
type searchFlags struct {
	set     *pflag.FlagSet
	options check.Options
	adapter adapter.Options

	control, docLen, iter, deps string
	alphabet, maxLen, edits     string
	engine, timeout             string
	compose                     int
	property                    []string
	without                     []string
	quiet                       bool
}

func addSearchFlags(set *pflag.FlagSet) *searchFlags {
	f := &searchFlags{set: set, options: check.Options{Bounds: bounds.Default()}, engine: string(work.Auto)}
	b := &f.options.Bounds
	set.IntVar(&b.Sites, "sites", b.Sites, "at most `N` sites")
	set.IntVar(&b.Ops, "ops", b.Ops, "at most `N` operations, shared out in every way")
	set.StringVar(&f.docLen, "doc-len", "",
		fmt.Sprintf("first documents of every length up to `N`, or any (default %d)", b.DocLen))
	set.StringVar(&f.alphabet, "alphabet", "",
		fmt.Sprintf("inserts draw from `N` characters, or any (default %d)", b.Alphabet))
	set.StringVar(&f.maxLen, "max-len", "",
		fmt.Sprintf("string edits are up to `N` long, or any (default %d)", b.MaxLen))
	addProperty(set, &f.property)
	set.IntVar(&f.compose, "compose", 1, "real code: an operation is up to `N` edits, composed")
	set.StringVar(&f.edits, "edits", "", "npm: which `KINDS` of document and edit: basic or full (default basic)")
	set.IntVar(&b.Window, "window", 0, "the paper's endless blank text, edited at `L` positions")
	set.StringVar(&f.control, "control", "",
		"the control `ALGORITHM`: "+alternatives(control.Names())+
			" (default "+string(control.Default)+", or the adapter's)")
	set.StringVar(&f.iter, "iter", "",
		"one site for each of `COUNTS`, such as 2,1,1, making at most so many operations")
	set.StringVar(&f.deps, "deps", "",
		"with --iter: exactly those operations in exactly this `ORDER`: none, or 0:1,2:3")
	set.StringVar(&f.options.Solver, "solver", "",
		"a SAT `PROGRAM`: gini, cadical, kissat, minisat or a path (default embedded)")
	set.StringVar(&f.options.Dimacs, "dimacs", "", "write the SAT queries into `DIR`")
	set.StringVar(&f.timeout, "timeout", "", "stop after a `TIME` such as 90s, 10m or 2h")
	set.IntVar(&f.options.Workers, "workers", 0, "use `N` threads (default all cores)")
	set.StringSliceVar(&f.without, "without", nil,
		"switch `REDUCTIONS` off: symmetry, listeners, merging, packing, memo, proofs")
	addPatience(set, &f.adapter)
	set.BoolVar(&f.quiet, "quiet", false, "show no progress")
	return f
}

// addProperty adds --property. property.Canonical checks what it collects.
func addProperty(set *pflag.FlagSet, names *[]string) {
	set.StringSliceVar(names, "property", nil,
		"check a `LIST` besides convergence: "+strings.Join(property.Names()[1:], ", "))
}

// alternatives writes "a, b or c".
func alternatives(names []string) string {
	last := len(names) - 1
	return strings.Join(names[:last], ", ") + " or " + names[last]
}

func (f *searchFlags) addCount() {
	f.set.BoolVar(&f.options.Bounds.Count, "count", false,
		"with --deps and --window: count the failing signature assignments")
}

func (f *searchFlags) addEngine() {
	f.set.StringVar(&f.engine, "engine", f.engine, "the `ENGINE`: "+alternatives(work.EngineNames()))
	f.set.Uint64Var(&f.options.Seed, "seed", 1, "with --engine random: sample from this `NUMBER`")
}

// parse returns the options. The control is still to be replaced by the target's if none was given.
func (f *searchFlags) parse() (o check.Options, err error) {
	const maxWorkers = 1024
	o = f.options
	if err := f.parseBounds(&o.Bounds); err != nil {
		return o, err
	}
	if f.set.Changed("workers") && (o.Workers < 1 || o.Workers > maxWorkers) {
		return o, fmt.Errorf("--workers must be from 1 to %d", maxWorkers)
	}
	switches := o.Off.Switches()
	for _, name := range f.without {
		if name, err = suggest.Choose("reduction", name, slices.Sorted(maps.Keys(switches))); err != nil {
			return o, err
		}
		*switches[name] = true
	}
	engine, err := suggest.Choose("engine", f.engine, work.EngineNames())
	o.Engine = work.Engine(engine)
	o.Warn = warn
	if err == nil && f.set.Changed("seed") && o.Engine != work.Random {
		warn("--seed has no effect without --engine random: the other engines choose nothing by chance")
	}
	return o, err
}

func (f *searchFlags) parseBounds(b *bounds.Bounds) (err error) {
	given := f.set.Changed
	switch {
	case given("iter") && (given("sites") || given("ops")):
		return errors.New("--iter replaces --sites and --ops; give one or the other")
	case given("window") && given("doc-len"):
		return errors.New("--window selects endless blank text, which has no --doc-len; give one or the other")
	case given("window") && b.Window < 1:
		return errors.New("--window must be at least 1: there would be nothing to search")
	}
	if given("control") {
		b.Control, err = parseControl(f.control)
	}
	if err == nil && given("doc-len") {
		b.DocLen, err = bounds.ParseLength(f.docLen)
	}
	if err == nil && given("iter") {
		err = b.SetIter(f.iter)
	}
	if err == nil && given("deps") {
		b.Deps, err = bounds.ParseDeps(f.deps)
	}
	if err == nil {
		err = f.parseEditBounds(b)
	}
	if err != nil {
		return err
	}
	return b.Validate()
}

// parseEditBounds reads the flags that say what an operation can be, and what it must preserve.
func (f *searchFlags) parseEditBounds(b *bounds.Bounds) (err error) {
	given := f.set.Changed
	if given("property") && len(f.property) == 0 {
		return errors.New("--property is empty; choose from " + strings.Join(property.Names(), ", "))
	}
	if b.Property, err = property.Canonical(f.property); err != nil {
		return err
	}
	if given("alphabet") && b.Distinct() {
		return errors.New("the list properties exclude --alphabet: every character differs from every other")
	}
	if given("alphabet") {
		b.Alphabet, err = bounds.ParseLimit("--alphabet", f.alphabet)
	}
	if err == nil && given("max-len") {
		b.MaxLen, err = bounds.ParseLimit("--max-len", f.maxLen)
	}
	if err == nil && given("edits") {
		b.Edits, err = bounds.ParseEdits(f.edits)
	}
	if err != nil {
		return err
	}
	return b.SetCompose(f.compose)
}

func parseControl(s string) (model.Control, error) {
	name, err := suggest.Choose("control", s, control.Names())
	return model.Control(name), err
}

// limit applies --timeout. A bare number is seconds, and 0 is no limit.
func (f *searchFlags) limit(ctx context.Context) (context.Context, context.CancelFunc, error) {
	text := f.timeout
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	} else if text == "" {
		text = "0"
	}
	timeout, err := time.ParseDuration(text)
	if err != nil || timeout < 0 {
		return nil, nil, fmt.Errorf("--timeout %.64q: give a time such as 90s, 10m or 2h", f.timeout)
	} else if timeout == 0 {
		return ctx, func() {}, nil
	}
	ctx, cancel := context.WithTimeoutCause(ctx, timeout, fmt.Errorf("the time limit of %s ran out", text))
	return ctx, cancel, nil
}

// withTarget opens the named target, and calls do with it and the options, under --timeout.
func withTarget[R any](
	ctx context.Context, f *searchFlags, name string,
	do func(context.Context, *check.Target, check.Options) (R, error),
) (result R, err error) {
	o, err := f.parse()
	if err != nil {
		return result, err
	}
	ctx, cancel, err := f.limit(ctx)
	if err != nil {
		return result, err
	}
	defer cancel()
	f.adapter.Bounds = o.Bounds
	f.adapter.Sampling = o.Engine == work.Random
	target, err := openTarget(ctx, name, f.adapter)
	if reason, gaveUp := check.GaveUp(ctx, err); gaveUp {
		return result, &model.Incomplete{Reason: reason + " while " + name + " was loading"}
	} else if err != nil {
		return result, err
	}
	defer target.Close()
	if !f.set.Changed("control") {
		o.Bounds.Control = target.Control
	}
	for _, flag := range []string{"doc-len", "alphabet", "max-len"} {
		if f.set.Changed(flag) && target.Limit(o.Bounds).Documents > 0 && o.Bounds.DocLen != bounds.Any {
			warn("--" + flag + " has no effect on " + name + ", which lists its own documents and edits")
		}
	}
	if !f.quiet {
		width, isTerminal := screen(os.Stderr)
		if !isTerminal {
			width = 0
		}
		meter := progress.Start(os.Stderr, width)
		defer meter.Stop()
		o.Observer = meter
	}
	return do(ctx, target, o)
}
