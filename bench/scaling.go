//go:build unix

package main

import (
	"context"
	"fmt"
	"os/exec"
	"strconv"
	"strings"

	"otcheck/internal/engine/sat"
)

const fewestOps = 3

// A contender measures one way to check so many operations.
type contender struct {
	name    string
	measure func(ctx context.Context, ops int) (*sample, error)
	// style is its line in the plot, as gnuplot spells it.
	style string
	// samples starts at fewestOps, and ends where the limit was passed.
	samples []*sample
}

// general measures searches over all trace sets. The solver covers every length of document, and the
// enumerator the default of up to 3.
func (b *bench) general(ctx context.Context) error {
	var contenders []*contender
	for i, search := range []struct{ name, line string }{
		{name: "imine, server", line: "imine --control server --without proofs"},
		{name: "suleiman, 2 sites", line: "suleiman --sites 2"},
		{name: "ttf, peers", line: "ttf --without proofs"},
	} {
		engine := func(name, flags string, dashes int) *contender {
			return &contender{
				name:  search.name + ": " + name,
				style: fmt.Sprintf("linetype %d dashtype %d", i+1, dashes),
				measure: func(ctx context.Context, ops int) (*sample, error) {
					return b.check(ctx, holds, fmt.Sprintf("%s --ops %d %s", search.line, ops, flags))
				},
			}
		}
		contenders = append(contenders, engine("enumerator", "--engine enum", 2), engine("SAT", "--doc-len any", 1))
	}
	if err := b.scaling(ctx, contenders); err != nil {
		return err
	}
	return b.draw(ctx, contenders, "general.svg", "operations, in all trace sets")
}

// concurrent measures the paper's hardest case, in which each site makes one operation.
func (b *bench) concurrent(ctx context.Context) error {
	engine := func(name, flags string) *contender {
		return &contender{name: name, measure: func(ctx context.Context, ops int) (*sample, error) {
			return b.check(ctx, holds, fmt.Sprintf("imine --iter %s --deps none --window %d %s", ones(ops), 2*ops, flags))
		}}
	}
	contenders := []*contender{
		{name: "SPIN", measure: func(ctx context.Context, ops int) (*sample, error) { return b.spin(ctx, ops) }},
		engine("concrete", "--engine concrete"),
		engine("enumerator", "--engine enum"),
		engine("SAT, embedded", "--engine sat"),
	}
	for _, solver := range sat.KnownPrograms() {
		if _, err := exec.LookPath(solver); err == nil {
			contenders = append(contenders, engine("SAT, "+solver, "--solver "+solver))
		}
	}
	if err := b.scaling(ctx, append(contenders, engine("auto", "--engine auto"))); err != nil {
		return err
	}
	// auto would hide the engine that it picks.
	return b.draw(ctx, contenders, "scaling.svg", "concurrent operations")
}

func ones(count int) string { return strings.Repeat("1,", count-1) + "1" }

// scaling prints a row for each number of operations. A contender drops out once it is unfinished.
func (b *bench) scaling(ctx context.Context, contenders []*contender) error {
	header := []string{"operations"}
	for _, c := range contenders {
		header = append(header, c.name)
	}
	printHeader(header...)
	for ops := fewestOps; ops <= b.mostOps; ops++ {
		cells := []string{strconv.Itoa(ops)}
		for _, c := range contenders {
			if len(c.samples) < ops-fewestOps {
				cells = append(cells, "")
				continue
			}
			s, err := c.measure(ctx, ops)
			if err != nil {
				return err
			}
			if s != nil {
				c.samples = append(c.samples, s)
			}
			cells = append(cells, s.String())
		}
		printRow(cells...)
	}
	return nil
}
