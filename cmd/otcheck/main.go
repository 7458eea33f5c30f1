// Command otcheck finds the smallest editing scenario in which replicas of an Operational
// Transformation algorithm diverge, or says how far there is none.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/pflag"

	"otcheck/internal/model"
	"otcheck/internal/report"
	"otcheck/internal/search"
	"otcheck/internal/suggest"
	_ "otcheck/internal/sys/quietlog"
)

// An exitCode is part of the contract with scripts.
type exitCode int

const (
	exitHolds      exitCode = 0
	exitFails      exitCode = 1
	exitError      exitCode = 2
	exitIncomplete exitCode = 3
)

func exitFor(verdict search.Verdict) exitCode {
	switch verdict {
	case search.Holds:
		return exitHolds
	case search.Fails:
		return exitFails
	default:
		return exitIncomplete
	}
}

// A command declares its flags, and returns what to run once they are parsed.
type command struct {
	name, arguments, summary string
	examples                 []string
	minArgs, maxArgs         int
	setUp                    func(flags *pflag.FlagSet) action
}

type action func(ctx context.Context, args []string) (exitCode, error)

func commands() []command {
	return []command{
		checkCommand(), proveCommand(), compareCommand(), replayCommand(), mergeCommand(), listCommand(), showCommand(),
	}
}

func main() { os.Exit(int(run(os.Args[1:]))) }

func run(args []string) (code exitCode) {
	defer func() {
		if reason := recover(); reason != nil {
			code = complain(fmt.Errorf("internal error: %v", reason))
		}
	}()
	tuneGarbageCollector()
	ctx, stop := interruptible()
	defer stop()
	code, err := dispatch(ctx, args)
	if err != nil {
		return complain(err)
	}
	return code
}

// tuneGarbageCollector trades a little memory for speed: the solver and the interpreter allocate
// much and keep little, so the default would collect all the time.
func tuneGarbageCollector() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetGCPercent(400)
		debug.SetMemoryLimit(1 << 30)
	}
}

// interruptible returns a context that Ctrl-C and SIGTERM end. A second signal ends the process.
func interruptible() (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	// Asking for SIGPIPE turns a closed pipe into a write error, so that children are still cleaned up.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	go func() {
		select {
		case <-signals:
			cancel(errors.New("the search was interrupted"))
		case <-ctx.Done():
		}
		signal.Stop(signals)
	}()
	return ctx, func() { cancel(nil) }
}

func complain(err error) exitCode {
	warn(err.Error())
	if model.Is[*model.Incomplete](err) || errors.Is(err, context.Canceled) {
		return exitIncomplete
	}
	return exitError
}

func warn(message string) { fmt.Fprintln(os.Stderr, "otcheck: "+report.Safe(message)) }

func dispatch(ctx context.Context, args []string) (exitCode, error) {
	if len(args) == 0 {
		fmt.Fprint(os.Stderr, overview())
		return exitError, nil
	}
	name := strings.ToLower(args[0])
	rest := args[1:]
	switch {
	case name == "--version" || name == "version":
		return exitHolds, write("otcheck " + version() + "\n")
	case name == "help" && len(rest) > 0:
		name = strings.ToLower(rest[0])
		rest = []string{"--help"}
	case name == "help" || name == "--help" || name == "-h":
		return exitHolds, write(overview())
	}
	var names []string
	for _, c := range commands() {
		names = append(names, c.name)
	}
	name, err := suggest.Choose("command", name, names)
	if err != nil {
		return exitError, err
	}
	return commands()[slices.Index(names, name)].run(ctx, rest)
}

func (c command) run(ctx context.Context, args []string) (exitCode, error) {
	flags := pflag.NewFlagSet(c.name, pflag.ContinueOnError)
	flags.SortFlags = false
	flags.Usage = func() {}
	act := c.setUp(flags)
	err := flags.Parse(args)
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		var names []string
		flags.VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
		hint := suggest.Hint("--"+unknown.GetSpecifiedName()+unknown.GetSpecifiedShortnames(), names)
		if hint == "" {
			hint = "; see otcheck help " + c.name
		}
		return exitError, fmt.Errorf("%w%s", err, hint)
	}
	switch {
	case errors.Is(err, pflag.ErrHelp):
		return exitHolds, write(c.help(flags))
	case err != nil:
		return exitError, err
	case flags.NArg() < c.minArgs || flags.NArg() > c.maxArgs:
		return exitError, fmt.Errorf("usage: otcheck %s %s; see otcheck help %s", c.name, c.arguments, c.name)
	}
	return act(ctx, flags.Args())
}
