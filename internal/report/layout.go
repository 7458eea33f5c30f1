package report

import (
	"slices"

	"otcheck/internal/replay"
)

// Sizes in the diagram, in pixels. Each thing has a zone of its own, so that no line crosses a
// label or an arrowhead:
//
//	║   │                a message runs down a lane, left of its sender's line,
//	╚═══╪══════╗   │     along a track, above the row in which it arrives,
//	    │        ↘ ○     and only then into the clearing around the receiver's line.
//	    │          │ o1  Labels stand to the right of the line.
const (
	cellWidth  = 7.9 // a little more than any common monospace font at 13px
	lineHeight = 17
	margin     = 18
	labelGap   = 14
	clearing   = 24
	laneGap    = 6
	trackGap   = 7
	rowGap     = 12
	labelCells = 40
)

func pixels(cells int) int { return int(float64(cells)*cellWidth) + 1 }

// A layout says where everything in a diagram goes.
type layout struct {
	events []event
	labels [][]line
	// xs has each replica's line, and ys each row's events, counted from the top of the lines.
	xs, ys []int
	height int
	// lanes and tracks count outwards from the clearing. A lane belongs to the event that sends,
	// and a track to the one that receives.
	lanes, tracks []int
	labelWidth    int
}

func newLayout(run *replay.Run) *layout {
	l := &layout{events: timeline(run)}
	widest := min(labelCells, max(width(Safe(run.First)), len("≠ site 00")))
	for _, e := range l.events {
		label := stepBlock(run, e.Place, labelCells, "")
		l.labels = append(l.labels, label)
		for _, row := range label {
			widest = max(widest, row.width())
		}
	}
	l.labelWidth = pixels(widest)
	x := margin
	for _, lanes := range l.assignLanes(len(run.Replicas)) {
		x += clearing + laneGap*lanes
		l.xs = append(l.xs, x)
		x += 2*labelGap + l.labelWidth
	}
	l.placeRows()
	return l
}

// assignLanes gives each message a lane that is free until it has arrived everywhere, and returns
// the number of lanes at each replica.
func (l *layout) assignLanes(replicas int) (counts []int) {
	lastArrival := make([]int, len(l.events))
	for _, e := range l.events {
		if e.sender != noSender {
			lastArrival[e.sender] = e.row
		}
	}
	l.lanes = make([]int, len(l.events))
	busyUntil := make([][]int, replicas)
	for i, e := range l.events {
		if lastArrival[i] == 0 {
			continue
		}
		lane := slices.IndexFunc(busyUntil[e.Replica], func(row int) bool { return row <= e.row })
		if lane < 0 {
			lane = len(busyUntil[e.Replica])
			busyUntil[e.Replica] = append(busyUntil[e.Replica], 0)
		}
		busyUntil[e.Replica][lane] = lastArrival[i]
		l.lanes[i] = lane
	}
	for _, lanes := range busyUntil {
		counts = append(counts, len(lanes))
	}
	return counts
}

// placeRows gives each sender one track in each row that its message reaches.
func (l *layout) placeRows() {
	l.tracks = make([]int, len(l.events))
	for i := 0; i < len(l.events); {
		var senders []int
		tallest := 0
		for row := l.events[i].row; i < len(l.events) && l.events[i].row == row; i++ {
			tallest = max(tallest, len(l.labels[i]))
			if sender := l.events[i].sender; sender != noSender {
				if !slices.Contains(senders, sender) {
					senders = append(senders, sender)
				}
				l.tracks[i] = slices.Index(senders, sender)
			}
		}
		y := l.height + rowGap
		if len(senders) > 0 {
			y += clearing + trackGap*(len(senders)-1)
		}
		l.ys = append(l.ys, y)
		l.height = y + tallest*lineHeight
	}
	l.height += rowGap
}
