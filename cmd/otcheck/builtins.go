package main

import (
	"context"

	"github.com/spf13/pflag"

	"otcheck/internal/model"
	"otcheck/internal/report"
	"otcheck/internal/scenario"
	"otcheck/internal/target/algorithm"
)

type listedAlgorithm struct {
	Name        string `json:"name"`
	Description string `json:"description"`
}

func listCommand() command {
	return command{
		name: "list", summary: "list the built-in algorithms", examples: []string{"list"},
		setUp: func(set *pflag.FlagSet) action {
			output := &outputFlags{}
			set.BoolVar(&output.json, "json", false, "print one JSON value")
			return func(context.Context, []string) (exitCode, error) {
				var listed []listedAlgorithm
				for _, name := range algorithm.BuiltinNames() {
					a, err := algorithm.Builtin(name)
					if err != nil {
						return exitError, err
					}
					listed = append(listed, listedAlgorithm{Name: name, Description: a.Summary()})
				}
				return exitHolds, printResult(output, listed, listText, listJSON)
			}
		},
	}
}

func listText(t *report.Terminal, listed []listedAlgorithm) {
	var rows [][]string
	for _, a := range listed {
		rows = append(rows, []string{a.Name, a.Description})
	}
	t.Table(nil, rows)
}

func listJSON(listed []listedAlgorithm) (model.JSON, error) {
	return model.Encode(struct {
		Format     int               `json:"format"`
		Algorithms []listedAlgorithm `json:"algorithms"`
	}{scenario.Format, listed})
}

func showCommand() command {
	return command{
		name: "show", arguments: "NAME", summary: "print a built-in algorithm's source", minArgs: 1, maxArgs: 1,
		examples: []string{"show imine", "show ressel > mine.star"},
		setUp: func(*pflag.FlagSet) action {
			return func(_ context.Context, args []string) (exitCode, error) {
				a, err := algorithm.Builtin(args[0])
				if err != nil {
					return exitError, err
				}
				return exitHolds, write(a.Source)
			}
		},
	}
}
