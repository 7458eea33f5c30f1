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

const algorithmHelp = `ALGORITHM is a built-in name (see otcheck list), a Starlark file, npm:PACKAGE,
a JavaScript adapter (.js, .cjs, .mjs), or exec:COMMAND.
`

func overview() string {
	var text strings.Builder
	text.WriteString("otcheck finds the smallest editing scenario in which replicas of an Operational\nTransformation algorithm diverge, or says how far there is none.\n\nCommands:\n")
	for _, c := range commands() {
		fmt.Fprintf(&text, "  %-8s %s\n", c.name, c.summary)
	}
	return text.String() + "\n" + algorithmHelp + `
Exit codes: 0 holds, 1 fails, 2 bad usage or input, 3 incomplete.
Start with: otcheck check ressel
More: otcheck help COMMAND, otcheck --version
`
}

func (c command) help(flags *pflag.FlagSet) string {
	text := fmt.Sprintf("Usage: otcheck %s\n\n%s%s.\n", strings.TrimSpace(c.name+" "+c.arguments), strings.ToUpper(c.summary[:1]), c.summary[1:])
	if strings.Contains(c.arguments, "ALGORITHM") {
		text += "\n" + algorithmHelp
	}
	if flags.HasFlags() {
		const boolSuffix = "[=true|false]"
		text += "\nFlags:\n" + strings.ReplaceAll(flags.FlagUsagesWrapped(report.DefaultWidth), boolSuffix, strings.Repeat(" ", len(boolSuffix)))
	}
	return text + "\nExamples:\n  otcheck " + strings.Join(c.examples, "\n  otcheck ") + "\n"
}
