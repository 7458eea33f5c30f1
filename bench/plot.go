//go:build unix

package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"

	"otcheck/internal/sys/textfile"
)

// draw plots every contender but the last, auto, which would hide the engine that it picks.
func draw(ctx context.Context, contenders []*contender, path string) error {
	var curves []string
	var points strings.Builder
	for _, c := range contenders[:len(contenders)-1] {
		curves = append(curves, fmt.Sprintf("'-' title '%s' with linespoints linewidth 2", c.name))
		for i, s := range c.samples {
			fmt.Fprintln(&points, fewestOps+i, s.elapsed.Seconds())
		}
		points.WriteString("e\n")
	}
	gnuplot := exec.CommandContext(ctx, "gnuplot")
	gnuplot.Stderr = os.Stderr
	gnuplot.Stdin = strings.NewReader(`set terminal svg size 720,420 font 'sans-serif,13' background 'white'
set xlabel 'concurrent operations'; set xtics 1; set ylabel 'seconds'; set logscale y; set grid; set key bottom right
plot ` + strings.Join(curves, ", ") + "\n" + points.String())
	svg, err := gnuplot.Output()
	if err != nil {
		return fmt.Errorf("gnuplot: %w", err)
	}
	return textfile.Write(path, svg)
}
