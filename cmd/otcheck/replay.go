package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/pflag"

	"otcheck/internal/bounds"
	"otcheck/internal/check"
	"otcheck/internal/control"
	"otcheck/internal/model"
	"otcheck/internal/property"
	"otcheck/internal/replay"
	"otcheck/internal/report"
	"otcheck/internal/report/emit"
	"otcheck/internal/scenario"
	"otcheck/internal/suggest"
	"otcheck/internal/target/adapter"
)

func replayCommand() command {
	return command{
		name: "replay", arguments: "ALGORITHM SCENARIO [flags]", minArgs: 2, maxArgs: 2,
		summary: "run one scenario (a file, or -) step by step",
		examples: []string{
			"replay ttf false-tie.json", "replay ressel false-tie.json --svg figure.svg",
			"replay mine.star saved.json --property weak-list", "replay adapter.cjs bug.json --emit-test js",
		},
		setUp: func(set *pflag.FlagSet) action {
			r := &replayer{output: addOutputFlags(set)}
			set.StringVar(&r.control, "control", "", "use this control `ALGORITHM` instead of the scenario's")
			addProperty(set, &r.properties)
			set.StringVar(&r.language, "emit-test", "", "print a regression test in `LANGUAGE`, go or js, instead of the report")
			set.StringVar(&r.limits.timeout, "timeout", "", "stop after a `TIME` such as 90s, 10m or 2h")
			addPatience(set, &r.adapter)
			return r.run
		},
	}
}

type replayer struct {
	output            *outputFlags
	control, language string
	properties        []string
	adapter           adapter.Options
	// limits holds only --timeout.
	limits searchFlags
}

func (r *replayer) run(ctx context.Context, args []string) (exitCode, error) {
	if err := r.checkFlags(); err != nil {
		return exitError, err
	}
	ctx, cancel, err := r.limits.limit(ctx)
	if err != nil {
		return exitError, err
	}
	defer cancel()
	story, err := r.replay(ctx, args[0], args[1])
	if reason, gaveUp := check.GaveUp(ctx, err); gaveUp && r.output.json {
		return exitIncomplete, printResult(r.output, reason, nil, report.UnfinishedReplayJSON)
	}
	code := exitError
	if err == nil {
		code, err = unlessEnded(ctx, func() (exitCode, error) { return r.deliver(story) })
	}
	if reason, gaveUp := check.GaveUp(ctx, err); gaveUp {
		err = &model.Incomplete{Reason: report.UnfinishedReplay(reason)}
	}
	return code, err
}

func (r *replayer) checkFlags() (err error) {
	if r.language != "" {
		if r.language, err = suggest.Choose("test language", r.language, emit.Languages()); err != nil {
			return err
		} else if r.output.json {
			return errors.New("--emit-test and --json both want standard output; give one or the other")
		}
	}
	return r.output.checkWritable()
}

// unlessEnded waits for work that cannot watch ctx itself, such as reading a terminal or drawing a
// huge page, only until ctx ends. The process then exits, and the work with it.
func unlessEnded[T any](ctx context.Context, work func() (T, error)) (none T, _ error) {
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome, 1)
	go func() {
		defer func() {
			if reason := recover(); reason != nil {
				done <- outcome{err: fmt.Errorf("internal error: %v", reason)}
			}
		}()
		value, err := work()
		done <- outcome{value: value, err: err}
	}()
	select {
	case o := <-done:
		return o.value, o.err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

func (r *replayer) replay(ctx context.Context, name, path string) (report.Story, error) {
	s, err := unlessEnded(ctx, func() (*scenario.Scenario, error) { return r.read(path) })
	if err != nil {
		return report.Story{}, err
	}
	r.adapter.Log = os.Stderr
	r.adapter.Bounds = bounds.Default()
	r.adapter.Bounds.Property = s.Property
	r.adapter.Bounds.Compose = s.Compose
	if s.Blank {
		r.adapter.Bounds.Window = 1
	}
	target, err := openTarget(ctx, name, r.adapter)
	if err != nil {
		return report.Story{}, err
	}
	defer target.Close()
	run, err := unlessEnded(ctx, func() (*replay.Run, error) { return replay.ReplayContext(ctx, target.System, s) })
	if err == nil {
		err = ctx.Err()
	} else if !model.Is[*model.Fault](err) {
		err = fmt.Errorf("%s: %w", sourceName(path), err)
	}
	return report.Story{Target: target.About, Run: run}, err
}

func (r *replayer) deliver(story report.Story) (exitCode, error) {
	code := exitHolds
	if story.Run.Failure != "" {
		code = exitFails
	}
	if r.language != "" {
		test, err := emit.Test(r.language, story.Target.Name, story.Run)
		return code, cmp.Or(err, r.output.writeFiles(story), write(test))
	}
	asText := func(t *report.Terminal, story report.Story) { t.Replay(story.Target, story.Run) }
	return code, deliver(r.output, story, asText, report.ReplayJSON, story.Target, story.Run)
}

func sourceName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// read returns the scenario, with what --control and --property replace in it.
func (r *replayer) read(path string) (s *scenario.Scenario, err error) {
	file := os.Stdin
	if path != "-" {
		if file, err = os.Open(path); err != nil {
			return nil, fmt.Errorf("cannot read the scenario: %w", err)
		}
		defer func() { _ = file.Close() }()
	}
	if s, err = scenario.Read(sourceName(path), file); err != nil {
		return nil, err
	}
	if r.properties != nil {
		if s.Property, err = property.Canonical(r.properties); err != nil {
			return nil, err
		}
	}
	if r.control != "" {
		if s.Control, err = parseControl(r.control); !control.Of(s.Control).HasServer() {
			s.Server = nil
		}
	}
	return s, err
}
