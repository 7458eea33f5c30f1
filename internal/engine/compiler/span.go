package compiler

import "math"

// A span is an interval, whose ends may be infinite. It is worked out from the file's arithmetic
// alone, so it does not depend on what a query's circuit happens to fold.
type span struct {
	low, high float64
	// An open end holds on ordinary documents only. a.pos // 4096 is at most 16 on those, but unlike
	// a.pos % 17 it has no end of values.
	openLow, openHigh bool
}

func anySpan() span { return span{low: math.Inf(-1), high: math.Inf(1)} }

func ordinarySpan() span { return span{low: -ordinary, high: ordinary, openLow: true, openHigh: true} }

func (s span) join(t span) span {
	return s.withEnds(t, min(s.low, t.low), max(s.high, t.high))
}

func (s span) plus(t span) span { return s.withEnds(t, s.low+t.low, s.high+t.high) }

// withEnds returns a span whose ends were worked out from the same ends of s and t.
func (s span) withEnds(t span, low, high float64) span {
	return span{low: low, high: high, openLow: s.openLow || t.openLow, openHigh: s.openHigh || t.openHigh}
}

func (s span) negated() span {
	return span{low: -s.high, high: -s.low, openLow: s.openHigh, openHigh: s.openLow}
}

func (s span) times(factor int) span {
	switch {
	case factor == 0:
		return span{}
	case factor < 0:
		return s.negated().times(-factor)
	}
	return s.withEnds(s, s.low*float64(factor), s.high*float64(factor))
}

// over divides, and rounds down.
func (s span) over(divisor int) span {
	if divisor < 0 {
		return s.negated().over(-divisor)
	}
	return s.withEnds(s, math.Floor(s.low/float64(divisor)), math.Floor(s.high/float64(divisor)))
}

// raisedTo returns s for a number that is also known to be no less than t's low end.
func (s span) raisedTo(t span) span {
	if s.openLow && !t.openLow && !math.IsInf(t.low, 0) || t.low > s.low && (s.openLow || !t.openLow) {
		s.low = t.low
		s.openLow = t.openLow
	}
	return s
}

// greater is the span of max(x, y), and lesser that of min(x, y).
func (s span) greater(t span) span { return s.join(t).raisedTo(s).raisedTo(t) }
func (s span) lesser(t span) span  { return s.negated().greater(t.negated()).negated() }
