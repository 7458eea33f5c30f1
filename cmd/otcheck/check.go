package main

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/spf13/pflag"

	"otcheck/internal/check"
	"otcheck/internal/model"
	"otcheck/internal/report"
	"otcheck/internal/search"
	"otcheck/internal/search/state"
)

func checkCommand() command {
	return command{
		name: "check", arguments: "ALGORITHM... [flags]", minArgs: 1, maxArgs: math.MaxInt,
		summary: "search for the smallest failing scenario",
		examples: []string{
			"check ressel", "check mine.star --control server --doc-len any", "check ellis sun imine --ops 3",
			"check mine.star --control server --property weak-list",
			"check imine --iter 1,1,1,1 --deps none --window 8", "check npm:ot-text --ops 3 --html report.html",
		},
		setUp: func(set *pflag.FlagSet) action {
			c := &checker{search: addSearchFlags(set)}
			c.search.addCount()
			c.search.addEngine()
			set.StringVar(&c.stateDir, "state", "", "record finished work in `DIR`, and resume from it")
			set.StringVar(&c.shard, "shard", "", "with --state: do only part `i/n` of the work")
			c.output = addOutputFlags(set)
			return c.run
		},
	}
}

type checker struct {
	search          *searchFlags
	output          *outputFlags
	stateDir, shard string
}

func (c *checker) run(ctx context.Context, names []string) (exitCode, error) {
	if c.search.set.Changed("shard") {
		var err error
		if c.search.options.Shard, err = search.ParseShard(c.shard); err != nil {
			return exitError, err
		} else if c.stateDir == "" {
			return exitError, errors.New("--shard needs --state DIR, where the shard records its result for merge")
		}
	}
	if len(names) > 1 {
		return c.several(ctx, names)
	}
	if err := c.output.checkWritable(); err != nil {
		return exitError, err
	}
	retract := c.postNotice(names[0])
	result, err := c.one(ctx, names[0], c.advised)
	if err != nil {
		retract()
		return exitError, err
	}
	code := exitFor(result.Verdict)
	if c.shard != "" && result.ShardDone {
		code = exitHolds
	}
	result.Shard = c.shard
	result.StateDir = c.stateDir
	return code, deliverResult(c.output, result)
}

// postNotice marks the state folder before anything slow happens, so that merge knows it after a kill.
func (c *checker) postNotice(name string) (retract func()) {
	if c.stateDir == "" {
		return func() {}
	}
	o, err := c.search.parse()
	if err != nil {
		return func() {}
	}
	return state.Notice{Name: name, Bounds: o.Bounds, Engine: o.Engine, Shards: o.Shard.Count}.Post(c.stateDir)
}

type searcher = func(context.Context, *check.Target, check.Options) (*check.Result, error)

func (c *checker) one(ctx context.Context, name string, search searcher) (*check.Result, error) {
	result, err := withTarget(ctx, c.search, name, search)
	if reason, gaveUp := check.GaveUp(ctx, err); gaveUp {
		o, _ := c.search.parse() // it has parsed before
		return check.NotStarted(check.About{Name: name}, o.Bounds, o.Engine, reason), nil
	}
	return result, err
}

// advised searches, and after a failure finds out what the report needs in order to give advice.
func (c *checker) advised(ctx context.Context, target *check.Target, o check.Options) (*check.Result, error) {
	result, err := check.Recorded(ctx, target, o, c.stateDir)
	if err == nil && result.Finding != nil && target.Algorithm != nil && c.shard == "" && ctx.Err() == nil {
		result.Trials = check.TryOtherControls(ctx, target, o.Bounds, o.Workers)
	}
	return result, err
}

// several checks each algorithm in turn, each with the whole --timeout.
func (c *checker) several(ctx context.Context, names []string) (exitCode, error) {
	if len(c.output.paths()) > 0 || c.search.options.Dimacs != "" || c.stateDir != "" {
		return exitError, errors.New("--save, --html, --svg, --dimacs and --state take one algorithm at a time")
	}
	if _, err := c.search.parse(); err != nil {
		return exitError, err
	}
	bestFirst := []exitCode{exitHolds, exitIncomplete, exitFails, exitError}
	worst := exitHolds
	verdict := search.Holds
	var rows []report.Row
	for _, name := range names {
		result, err := c.one(ctx, name, check.Check)
		rows = append(rows, report.Row{Name: name, Result: result, Err: err})
		code := exitError
		own := search.Incomplete
		if err != nil {
			warn(err.Error())
		} else {
			code = exitFor(result.Verdict)
			own = result.Verdict
		}
		if slices.Index(bestFirst, code) > slices.Index(bestFirst, worst) {
			worst = code
		}
		if verdict == search.Holds || own == search.Fails {
			verdict = own
		}
	}
	asJSON := func(rows []report.Row) (model.JSON, error) { return report.SeveralJSON(rows, verdict) }
	return worst, printResult(c.output, rows, (*report.Terminal).Several, asJSON)
}
