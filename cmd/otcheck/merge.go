package main

import (
	"context"

	"github.com/spf13/pflag"

	"otcheck/internal/check"
)

func mergeCommand() command {
	return command{
		name:      "merge",
		arguments: "DIR [flags]",
		summary:   "combine the shards in a state folder",
		minArgs:   1,
		maxArgs:   1,
		examples: []string{
			"check ttf --engine enum --ops 5 --state run --shard 1/2",
			"check ttf --engine enum --ops 5 --state run --shard 2/2",
			"merge run",
		},
		setUp: func(set *pflag.FlagSet) action {
			output := addOutputFlags(set)
			return func(ctx context.Context, args []string) (exitCode, error) {
				if err := output.checkWritable(); err != nil {
					return exitError, err
				}
				result, err := check.Merge(ctx, args[0])
				if err != nil {
					return exitError, err
				}
				return exitFor(result.Verdict), deliverResult(output, result)
			}
		},
	}
}
