package main

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/spf13/pflag"

	"otcheck/internal/check"
	"otcheck/internal/model"
	"otcheck/internal/replay"
	"otcheck/internal/report"
	"otcheck/internal/search"
)

func checkCommand() command {
	return command{
		name: "check", arguments: "ALGORITHM... [flags]", summary: "search for the smallest failing scenario", minArgs: 1, maxArgs: math.MaxInt,
		examples: []string{
			"check ressel", "check mine.star --control server --doc-len any", "check ellis sun imine --ops 3",
			"check imine --iter 1,1,1,1 --deps none --window 8", "check npm:ot-text --ops 3 --html report.html",
		},
		setUp: func(set *pflag.FlagSet) action {
			c := checker{search: addSearchFlags(set)}
			c.search.addCount()
			c.search.addEngine()
			c.output = addOutputFlags(set)
			return c.run
		},
	}
}

type checker struct {
	search *searchFlags
	output *outputFlags
}

func (c checker) run(ctx context.Context, names []string) (exitCode, error) {
	if len(names) > 1 {
		return c.several(ctx, names)
	}
	if err := c.output.checkWritable(); err != nil {
		return exitError, err
	}
	result, err := c.one(ctx, names[0])
	if err != nil {
		return exitError, err
	}
	return exitFor(result.Verdict), deliverResult(c.output, result)
}

func (c checker) one(ctx context.Context, name string) (*check.Result, error) {
	result, err := withTarget(ctx, c.search, name, check.Check)
	if reason, gaveUp := check.GaveUp(ctx, err); gaveUp {
		o, _ := c.search.parse() // it has parsed before
		return check.NotStarted(check.About{Name: name}, o.Bounds, o.Engine, reason), nil
	}
	return result, err
}

func deliverResult(output *outputFlags, result *check.Result) error {
	var run *replay.Run
	if result.Finding != nil {
		run = result.Finding.Run
	}
	return deliver(output, result, (*report.Terminal).Check, report.CheckJSON, result.Target, run)
}

// several checks each algorithm in turn, each with the whole --timeout.
func (c checker) several(ctx context.Context, names []string) (exitCode, error) {
	if len(c.output.paths()) > 0 || c.search.options.Dimacs != "" {
		return exitError, errors.New("--save, --html, --svg, --dimacs and --state take one algorithm at a time")
	}
	if _, err := c.search.parse(); err != nil {
		return exitError, err
	}
	bestFirst := []exitCode{exitHolds, exitIncomplete, exitFails, exitError}
	worst, verdict := exitHolds, search.Holds
	var rows []report.Row
	for _, name := range names {
		result, err := c.one(ctx, name)
		rows = append(rows, report.Row{Name: name, Result: result, Err: err})
		code, own := exitError, search.Incomplete
		if err != nil {
			warn(err.Error())
		} else {
			code, own = exitFor(result.Verdict), result.Verdict
		}
		if slices.Index(bestFirst, code) > slices.Index(bestFirst, worst) {
			worst = code
		}
		if verdict == search.Holds || own == search.Fails {
			verdict = own
		}
	}
	asJSON := func(rows []report.Row) (model.JSON, error) { return report.SeveralJSON(rows, verdict) }
	return worst, deliver(c.output, rows, (*report.Terminal).Several, asJSON, check.About{}, nil)
}
