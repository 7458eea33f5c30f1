package enum

import (
	"iter"
	"math/bits"

	"otcheck/internal/property"
)

// A screen watches one machine for one property. It looks at all the machine's documents together,
// whether or not one trace set has them all. So it may object where nothing fails, but it never passes
// a failure. What it objects to goes to the property's own Judge.
type screen interface {
	// objections returns those of the lanes in which the steps of a level may break the property.
	// In these lanes no step has failed, and the screen has passed the levels above.
	objections(level int, lanes uint32) (uint32, error)
}

// blanket is the screen of a property of which nothing is known. It passes nothing.
type blanket struct{}

func (blanket) objections(_ int, lanes uint32) (uint32, error) { return lanes, nil }

func (w *worker) newScreenedMachine(p *program) *machine {
	m := newMachine(p)
	for i, watched := range w.beyond {
		switch {
		case watched.Law != nil:
			m.screens = append(m.screens, newLawScreen(w.store, m, i, watched.Law))
		case watched.Order != property.Unordered:
			m.screens = append(m.screens, w.numbering.newScreen(m, watched.Order))
		default:
			m.screens = append(m.screens, blanket{})
		}
	}
	return m
}

// screen adds the objections of all screens to the lanes that are suspect already, and records the sum
// as the level's taint. It leaves the level's lane in use undefined.
func (m *machine) screen(level, lanes int, suspect uint32) (uint32, error) {
	all := uint32(1<<lanes - 1)
	if m.isTainted(level - 1) {
		suspect = all
	}
	for _, s := range m.screens {
		if suspect == all {
			break
		}
		objections, err := s.objections(level, all&^suspect)
		if err != nil {
			return 0, err
		}
		suspect |= objections
	}
	m.tainted[level] = suspect
	return suspect, nil
}

// isTainted reports whether a screen objects to the lanes in use, down to a level.
func (m *machine) isTainted(level int) bool { return m.tainted[level]>>m.lanes[level]&1 == 1 }

// eachLane puts each of a level's lanes in use in turn.
func (m *machine) eachLane(level int, lanes uint32) iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := lanes; rest != 0; rest &= rest - 1 {
			m.lanes[level] = bits.TrailingZeros32(rest)
			if !yield(m.lanes[level]) {
				return
			}
		}
	}
}
