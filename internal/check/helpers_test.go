package check

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/model"
	"otcheck/internal/search"
	"otcheck/internal/target/algorithm"
	"otcheck/internal/test/testenv"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func load(name string) *algorithm.Algorithm {
	if strings.HasSuffix(name, ".star") {
		return must(algorithm.Load(testenv.Path("testdata", "algorithms", name)))
	}
	return must(algorithm.Builtin(name))
}

func parseBounds(flags string) bounds.Bounds {
	b := bounds.Default()
	for flag := range strings.SplitSeq(strings.TrimPrefix(flags, "--"), " --") {
		name, value, _ := strings.Cut(flag, " ")
		numbers := map[string]*int{"sites": &b.Sites, "ops": &b.Ops, "window": &b.Window}
		switch name {
		case "":
		case "control":
			b.Control = model.Control(value)
		case "doc-len":
			b.DocLen = must(bounds.ParseLength(value))
		case "alphabet":
			b.Alphabet = int(must(bounds.ParseLength(value)))
		case "max-len":
			b.MaxLen = int(must(bounds.ParseLength(value)))
		case "property":
			b.Property = strings.Split(value, ",")
		case "iter":
			must(0, b.SetIter(value))
		case "deps":
			b.Deps = must(bounds.ParseDeps(value))
		case "count":
			b.Count = true
		default:
			*numbers[name] = must(strconv.Atoi(value))
		}
	}
	return b
}

func target(a *algorithm.Algorithm, b bounds.Bounds) *Target { return must(FileTarget(a.File, a, b)) }

func run(t *testing.T, a *algorithm.Algorithm, flags string, o Options) (*Result, error) {
	o.Bounds = parseBounds(flags)
	return Check(t.Context(), target(a, o.Bounds), o)
}

// summary is what all engines must agree on.
func summary(r *Result, err error) string {
	switch {
	case model.Is[*model.Fault](err):
		return "fault"
	case err != nil:
		return "error: " + err.Error()
	case r.Bounds.Count && r.Whole:
		return fmt.Sprintf("%s count=%d", r.Verdict, r.Stats.Failing)
	case r.Verdict == search.Fails && r.Minimal && r.Finding.Run.Cause != nil:
		s := r.Finding.Run.Scenario
		text, _ := s.Document.Unquote()
		return fmt.Sprintf("fails ops=%d doc=%d sites=%d", len(s.Ops), len([]rune(text)), len(s.Histories))
	}
	return strings.TrimSpace(string(r.Verdict) + " " + r.Reason)
}
