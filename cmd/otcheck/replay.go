package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/pflag"

	"otcheck/internal/bounds"
	"otcheck/internal/model"
	"otcheck/internal/replay"
	"otcheck/internal/report"
	"otcheck/internal/report/emit"
	"otcheck/internal/scenario"
	"otcheck/internal/suggest"
	"otcheck/internal/target/adapter"
)

func replayCommand() command {
	return command{
		name: "replay", arguments: "ALGORITHM SCENARIO [flags]", summary: "run one scenario (a file, or -) step by step", minArgs: 2, maxArgs: 2,
		examples: []string{"replay ttf false-tie.json", "replay ressel false-tie.json --svg figure.svg", "replay adapter.cjs bug.json --emit-test js"},
		setUp: func(set *pflag.FlagSet) action {
			r := &replayer{output: addOutputFlags(set)}
			set.StringVar(&r.control, "control", "", "use this control `ALGORITHM` instead of the scenario's")
			set.StringVar(&r.language, "emit-test", "", "print a regression test in `LANGUAGE`, go or js, instead of the report")
			addPatience(set, &r.adapter)
			return r.run
		},
	}
}

type replayer struct {
	output            *outputFlags
	control, language string
	adapter           adapter.Options
}

func (r *replayer) run(ctx context.Context, args []string) (exitCode, error) {
	if r.language != "" {
		var err error
		if r.language, err = suggest.Choose("test language", r.language, emit.Languages()); err != nil {
			return exitError, err
		} else if r.output.json {
			return exitError, errors.New("--emit-test and --json both want standard output; give one or the other")
		}
	}
	if err := r.output.checkWritable(); err != nil {
		return exitError, err
	}
	s, name, err := r.read(args[1])
	if err != nil {
		return exitError, err
	}
	if r.adapter.Bounds, r.adapter.Log = bounds.Default(), os.Stderr; s.Blank {
		r.adapter.Bounds.Window = 1
	}
	target, err := openTarget(ctx, args[0], r.adapter)
	if err != nil {
		return exitError, err
	}
	defer target.Close()
	run, err := replay.Replay(target.System, s)
	if err != nil && !model.Is[*model.Fault](err) {
		err = fmt.Errorf("%s: %w", name, err)
	}
	if err != nil {
		return exitError, err
	}
	code := exitHolds
	if run.Failure != "" {
		code = exitFails
	}
	if r.language != "" {
		test, err := emit.Test(r.language, target.Name, run)
		return code, cmp.Or(err, r.output.writeFiles(target.About, run), write(test))
	}
	asText := func(t *report.Terminal, run *replay.Run) { t.Replay(target.About, run) }
	return code, deliver(r.output, run, asText, report.ReplayJSON, target.About, run)
}

func (r *replayer) read(path string) (s *scenario.Scenario, name string, err error) {
	file, name := os.Stdin, "standard input"
	if path != "-" {
		if file, err = os.Open(path); err != nil {
			return nil, "", fmt.Errorf("cannot read the scenario: %w", err)
		}
		defer func() { _ = file.Close() }()
		name = path
	}
	if s, err = scenario.Read(name, file); err != nil || r.control == "" {
		return s, name, err
	}
	if s.Control, err = parseControl(r.control); s.Control != model.Server {
		s.Server = nil
	}
	return s, name, err
}
