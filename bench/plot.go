//go:build unix

package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"otcheck/internal/sys/textfile"
)

// draw plots seconds against operations, if plots were asked for.
func (b *bench) draw(ctx context.Context, contenders []*contender, file, xLabel string) error {
	if b.plots == "" {
		return nil
	}
	var curves []string
	var points strings.Builder
	for _, c := range contenders {
		curves = append(curves, fmt.Sprintf("'-' title '%s' with linespoints %s linewidth 2", c.name, c.style))
		for i, s := range c.samples {
			fmt.Fprintln(&points, fewestOps+i, s.elapsed.Seconds())
		}
		points.WriteString("e\n")
	}
	gnuplot := exec.CommandContext(ctx, "gnuplot")
	gnuplot.Stderr = os.Stderr
	gnuplot.Stdin = strings.NewReader(`set terminal svg size 720,420 font 'sans-serif,13' background 'white'
set xlabel '` + xLabel + `'; set xtics 1; set ylabel 'seconds'; set logscale y; set grid; set key bottom right
plot ` + strings.Join(curves, ", ") + "\n" + points.String())
	svg, err := gnuplot.Output()
	if err != nil {
		return fmt.Errorf("gnuplot: %w", err)
	}
	return textfile.Write(filepath.Join(b.plots, file), svg)
}
