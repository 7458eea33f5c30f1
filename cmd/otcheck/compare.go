package main

import (
	"context"

	"github.com/spf13/pflag"

	"otcheck/internal/check"
	"otcheck/internal/report"
)

func compareCommand() command {
	return command{
		name: "compare", arguments: "ALGORITHM [flags]", minArgs: 1, maxArgs: 1,
		summary:  "run the solver and the enumerator on the same work",
		examples: []string{"compare imine", "compare ressel --iter 1,1,1 --deps none --window 6 --count"},
		setUp: func(set *pflag.FlagSet) action {
			flags := addSearchFlags(set)
			flags.addCount()
			output := addOutputFlags(set)
			return func(ctx context.Context, args []string) (exitCode, error) {
				if err := output.checkWritable(); err != nil {
					return exitError, err
				}
				c, err := withTarget(ctx, flags, args[0], check.Compare)
				if err != nil {
					return exitError, err
				}
				code := exitHolds
				run := c.Enum.Run
				if c.Disagreement != nil {
					code = exitFails
					run = c.Disagreement.Run
				} else if !c.Agree() {
					code = exitIncomplete
				}
				return code, deliver(output, c, (*report.Terminal).Comparison, report.ComparisonJSON, c.Target, run)
			}
		},
	}
}
