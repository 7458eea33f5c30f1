package main

import (
	"context"
	"errors"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"otcheck/internal/bounds"
	"otcheck/internal/check"
	"otcheck/internal/target/adapter"
	"otcheck/internal/target/algorithm"
)

func addPatience(set *pflag.FlagSet, o *adapter.Options) {
	set.DurationVar(&o.Patience, "adapter-timeout", adapter.DefaultPatience,
		"an adapter that takes this `TIME` over one call has hung")
}

// openTarget resolves ALGORITHM. The caller closes the target.
func openTarget(ctx context.Context, name string, o adapter.Options) (*check.Target, error) {
	if kind, _ := adapter.Classify(name); kind == adapter.None {
		a, err := loadAlgorithm(ctx, name)
		if err != nil {
			return nil, err
		}
		for _, hint := range a.Hints {
			warn(hint.File + ":" + strconv.Itoa(hint.Line) + ": " + hint.Text)
		}
		return check.FileTarget(name, a, o.Bounds)
	} else if o.Bounds.Window > 0 {
		return nil, errors.New("the blank model (--window) is for algorithm files; " +
			"a real implementation has documents of its own")
	} else if o.Patience <= 0 {
		return nil, errors.New("--adapter-timeout must be more than 0")
	}
	system, err := adapter.Open(ctx, name, o)
	if err != nil {
		return nil, err
	}
	warnOfIgnored(name, system, o.Bounds)
	return check.AdapterTarget(name, system), nil
}

// warnOfIgnored names what the user seems to have asked for, and would miss without a word.
func warnOfIgnored(name string, system *adapter.System, b bounds.Bounds) {
	if system.Library != nil {
		return
	}
	if b.Edits != bounds.BasicEdits {
		warn("--edits has no effect on " + name + ", which lists its own documents and edits")
	}
	// No flag asks for these exports, so no error would ever point at them.
	for _, export := range []string{adapter.CallView, adapter.CallLabel, "control"} {
		if slices.Contains(system.Outside, export) {
			warn(name + " has " + export + " beside its default export, where it is ignored; move it inside")
		} else if typed := system.Misspelt(export); typed != "" {
			warn(name + " has " + typed + ", which is ignored; did you mean " + export + "?")
		}
	}
}

// loadAlgorithm prefers a built-in to a file of the same name, which ./NAME still reaches.
func loadAlgorithm(ctx context.Context, name string) (*algorithm.Algorithm, error) {
	_, statErr := os.Stat(name)
	if statErr != nil && slices.Contains(adapter.LibraryNames(), name) {
		return nil, errors.New("unknown algorithm " + name + "; did you mean npm:" + name + "?")
	}
	meantAsBuiltin := statErr != nil && !strings.ContainsAny(name, `./\`)
	if meantAsBuiltin || slices.Contains(algorithm.BuiltinNames(), strings.ToLower(name)) {
		return algorithm.Builtin(name)
	}
	return algorithm.LoadContext(ctx, name)
}
