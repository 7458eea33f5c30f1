//go:build unix

package main

import "context"

// A search is a command line with the verdict that it must reach.
type search struct {
	line string
	want verdict
}

const (
	lateTie         = "testdata/algorithms/late-tie.star"
	containedDelete = "testdata/algorithms/contained-delete.star"
	longDelete      = "testdata/algorithms/long-delete.star"
	everyLength     = " --doc-len any"
	everyString     = " --control server --doc-len any --max-len any"
)

// searches measures what only the solver can do: every length of document, and of edit.
func (b *bench) searches(ctx context.Context) error {
	return b.ratios(ctx, []search{
		{line: "suleiman --control server --ops 6" + everyLength, want: fails},
		{line: "suleiman --control server --ops 8 --alphabet any" + everyLength, want: fails},
		{line: lateTie + " --ops 6" + everyLength, want: fails},
		{line: lateTie + " --ops 6 --control server" + everyLength, want: fails},
		{line: "ttf --ops 12 --sites 6" + everyLength},
		{line: containedDelete + everyString, want: fails},
		{line: longDelete + everyString, want: fails},
		{line: "ressel-string --ops 12" + everyString},
		{line: "ressel-string --ops 4 --without proofs" + everyString},
		{line: "suleiman --iter " + ones(7) + " --deps none" + everyLength},
	})
}

// reductions measures what each is worth, by switching it off.
func (b *bench) reductions(ctx context.Context) error {
	var searches []search
	for _, c := range []struct {
		line    string
		without []string
	}{
		{
			line:    "imine --engine enum --iter " + ones(5) + " --deps none --window 10",
			without: []string{"symmetry", "merging", "packing", "memo"},
		},
		{line: "ttf --engine enum", without: []string{"listeners"}},
		{line: "imine --iter " + ones(6) + " --deps none" + everyLength, without: []string{"symmetry", "merging"}},
		{line: "suleiman --sites 2 --ops 8" + everyLength, without: []string{"questions", "loosening", "batching"}},
	} {
		searches = append(searches, search{line: c.line})
		for _, name := range c.without {
			searches = append(searches, search{line: c.line + " --without " + name})
		}
	}
	return b.ratios(ctx, searches)
}

func (b *bench) ratios(ctx context.Context, searches []search) error {
	printHeader("otcheck check", "verdict", "time, memory", "times SPIN's 4 operations")
	for _, each := range searches {
		s, err := b.check(ctx, each.want, each.line)
		if err != nil {
			return err
		}
		ratio := ""
		if s != nil {
			ratio = twoDigits(s.elapsed.Seconds() / b.unit.elapsed.Seconds())
		}
		printRow("`"+each.line+"`", each.want.String(), s.String(), ratio)
	}
	return nil
}

// engines gives bounded searches to both engines and to auto, which should be near the better.
func (b *bench) engines(ctx context.Context) error {
	printHeader("otcheck check", "verdict", "enumerator", "SAT", "auto")
	for _, each := range []search{
		{line: "suleiman --control server --ops 6 --doc-len 1", want: fails},
		{line: "suleiman --control server --ops 5 --doc-len 1 --alphabet any", want: fails},
		{line: "imine --control server --ops 5 --without proofs"},
		{line: lateTie + " --ops 6 --doc-len 4", want: fails},
		{line: "suleiman --sites 2 --ops 6"},
		{line: "ttf --ops 4 --without proofs"},
		{line: "ttf --ops 5 --doc-len 1 --without proofs"},
		{line: "ressel-string --control server --ops 3 --without proofs"},
		{line: "ressel-string --control server --ops 4 --max-len 3 --without proofs"},
		{line: "ttf-string --ops 3 --doc-len 6 --max-len 4 --without proofs"},
	} {
		cells := []string{"`" + each.line + "`", each.want.String()}
		for _, engine := range []string{"enum", "sat", "auto"} {
			s, err := b.check(ctx, each.want, each.line+" --engine "+engine)
			if err != nil {
				return err
			}
			cells = append(cells, s.String())
		}
		printRow(cells...)
	}
	return nil
}
