// Package progress shows how far a search is.
package progress

import (
	"context"
	"fmt"
	"io"
	"iter"
	"math"
	"strings"
	"sync"
	"time"

	"otcheck/internal/engine/work"
)

// A Meter implements search.Observer. On a terminal it keeps a bar up to date after the first
// second. Elsewhere it prints a plain line now and then.
type Meter struct {
	out io.Writer
	// width is the terminal's, or 0 if out is not one.
	width   int
	stop    context.CancelFunc
	stopped sync.WaitGroup

	mu    sync.Mutex
	level *level
}

// A level is the work with one number of operations. Units count by their likely cost.
type level struct {
	layout  work.Layout
	ops     int
	units   iter.Seq[work.Unit]
	started time.Time

	finished     int
	done, total  float64
	resumedShare float64
	counting     bool
}

// Start returns a running meter. Stop it before printing anything else.
func Start(out io.Writer, terminalWidth int) *Meter {
	ctx, stop := context.WithCancel(context.Background())
	m := &Meter{out: out, width: terminalWidth, stop: stop}
	first := 5 * time.Second
	every := 30 * time.Second
	if terminalWidth > 0 {
		first = time.Second
		every = 200 * time.Millisecond
	}
	m.stopped.Go(func() { m.run(ctx, first, every) })
	return m
}

// Stop removes the bar.
func (m *Meter) Stop() {
	m.stop()
	m.stopped.Wait()
}

// Level implements search.Observer.
func (m *Meter) Level(layout work.Layout, ops int, units iter.Seq[work.Unit]) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.level = &level{layout: layout, ops: ops, units: units, started: time.Now()}
}

// Done implements search.Observer.
func (m *Meter) Done(u work.Unit, resumed bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	l := m.level
	if l.done += l.weight(u); resumed {
		l.resumedShare += l.weight(u)
	} else {
		l.finished++
	}
}

func (l *level) weight(u work.Unit) float64 {
	const (
		// Questions about fewer operations were mostly answered on an earlier level.
		answeredBefore = 0.01
		// Each further depth of a lone family takes about three times as long.
		depthGrowth = 3
		deepest     = 20
		// The enumerator's work grows a little more slowly than positions to the power of operations.
		positionsExponent = 0.8
	)
	switch {
	case u.Size == u.Ops:
		return 1
	case u.Size > 0:
		return answeredBefore
	case u.Doc == work.AllDocs && l.layout.BySwaps(u.Family):
		return math.Pow(depthGrowth, float64(min(u.Part, deepest)))
	case u.Doc == work.AllDocs:
		return 1 / float64(u.Parts)
	}
	return math.Pow(float64(u.Doc+2), float64(u.Ops)*positionsExponent) / float64(u.Parts)
}

func (m *Meter) run(ctx context.Context, first, every time.Duration) {
	const eraseLine = "\r\x1b[K"
	// Short runs, which are most, never pay for counting their units.
	counter := time.NewTimer(first / 2)
	printer := time.NewTimer(first)
	drawn := false
	for {
		select {
		case <-ctx.Done():
			if drawn {
				_, _ = io.WriteString(m.out, eraseLine)
			}
			return
		case <-counter.C:
			m.count(ctx)
			counter.Reset(100 * time.Millisecond)
		case <-printer.C:
			if line := m.line(); line != "" && m.width > 0 {
				_, _ = io.WriteString(m.out, eraseLine+line[:min(len(line), m.width-1)])
				drawn = true
			} else if line != "" {
				_, _ = io.WriteString(m.out, "otcheck: "+line+"\n")
			}
			printer.Reset(every)
		}
	}
}

// count adds up the current level's units in the background, once.
func (m *Meter) count(ctx context.Context) {
	m.mu.Lock()
	defer m.mu.Unlock()
	l := m.level
	if l == nil || l.counting {
		return
	}
	l.counting = true
	m.stopped.Go(func() {
		total := 0.0
		for u := range l.units {
			if total += l.weight(u); ctx.Err() != nil {
				return
			}
		}
		m.mu.Lock()
		defer m.mu.Unlock()
		l.total = total
	})
}

func (m *Meter) line() string {
	const barCells = 16
	m.mu.Lock()
	defer m.mu.Unlock()
	l := m.level
	if l == nil {
		return ""
	}
	elapsed := time.Since(l.started)
	text := fmt.Sprintf("%d of %d operations", l.ops, l.layout.Bounds.Ops)
	left := "time left unknown"
	if l.total > 0 {
		share := min(1, l.done/l.total)
		if filled := int(share * barCells); m.width > 0 {
			text += " [" + strings.Repeat("#", filled) + strings.Repeat("-", barCells-filled) + "]"
		}
		text += fmt.Sprintf(" %d%%", int(100*share))
		if worked := l.done - l.resumedShare; l.finished > 0 && worked > 0 {
			left = duration(elapsed.Seconds()*max(0, l.total-l.done)/worked) + " left"
		}
	}
	return fmt.Sprintf("%s, %.1f units/s, %s", text, float64(l.finished)/elapsed.Seconds(), left)
}

func duration(seconds float64) string {
	if days := seconds / 86400; days > 3 {
		return fmt.Sprintf("%.3g days", days)
	}
	return (time.Duration(seconds) * time.Second).String()
}
