package main

import (
	"context"

	"github.com/spf13/pflag"

	"otcheck/internal/check"
	"otcheck/internal/report"
)

func proveCommand() command {
	return command{
		name:      "prove",
		arguments: "ALGORITHM [flags]",
		summary:   "decide TP1 and TP2 for every document length",
		minArgs:   1,
		maxArgs:   1,
		examples: []string{
			"prove ttf",
			"prove mine.star --ops 5 --doc-len any",
			"prove ressel-string --control server --property weak-list",
		},
		setUp: func(set *pflag.FlagSet) action {
			flags, output := addSearchFlags(set), addOutputFlags(set)
			return func(ctx context.Context, args []string) (exitCode, error) {
				if err := output.checkWritable(); err != nil {
					return exitError, err
				}
				proof, err := withTarget(ctx, flags, args[0], check.Prove)
				if err != nil {
					return exitError, err
				}
				err = deliver(output, proof, (*report.Terminal).Proof, report.ProofJSON, proof.Target, proof.Counterexample())
				return exitFor(proof.Verdict()), err
			}
		},
	}
}
