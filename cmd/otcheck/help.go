package main

import (
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/spf13/pflag"

	"otcheck/internal/report"
)

const release = "0.1.0"

// version adds the commit, if the build recorded one.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				return fmt.Sprintf("%s (%.12s)", release, setting.Value)
			}
		}
	}
	return release
}

const algorithmHelp = `ALGORITHM is a built-in name (see otcheck list), a file in Starlark (a small
Python), npm:PACKAGE, a JavaScript or TypeScript adapter, or exec:COMMAND.
`

const introduction = `otcheck finds the smallest editing scenario in which an Operational
Transformation algorithm fails, or says how far there is none. It checks that
replicas converge; --property adds lost text, compose, invert and invariants.
`

const terms = `A site is one user's copy of the document, and the control algorithm says how
sites exchange operations. TP1: two operations give one document in either
order. TP2: a third operation comes out the same after either order.
`

func overview() string {
	var text strings.Builder
	text.WriteString(introduction + "\nCommands:\n")
	for _, c := range commands() {
		fmt.Fprintf(&text, "  %-8s %s\n", c.name, c.summary)
	}
	return text.String() + "\n" + algorithmHelp + "\n" + terms + `
Exit codes: 0 holds, 1 fails, 2 bad usage or input, 3 incomplete.
Start with: otcheck check ressel
More: otcheck help COMMAND, otcheck --version
`
}

func (c command) help(flags *pflag.FlagSet) string {
	usage := strings.TrimSpace(c.name + " " + c.arguments)
	text := fmt.Sprintf("Usage: otcheck %s\n\n%s%s.\n", usage, strings.ToUpper(c.summary[:1]), c.summary[1:])
	if strings.Contains(c.arguments, "ALGORITHM") {
		text += "\n" + algorithmHelp
	}
	if flags.HasFlags() {
		const boolSuffix = "[=true|false]"
		usages := flags.FlagUsagesWrapped(report.DefaultWidth)
		text += "\nFlags:\n" + strings.ReplaceAll(usages, boolSuffix, strings.Repeat(" ", len(boolSuffix)))
	}
	return text + "\nExamples:\n  otcheck " + strings.Join(c.examples, "\n  otcheck ") + "\n"
}
