package replay

// Peer control reorders a history for every transformation, so reordering must not cost the
// history's length. Two things see to that.
//
// A history is a linked list from its end, and equal histories are one pointer. So reordering the
// last few operations leaves the rest alone, and a history can be a map key.
//
// Each link is a stretch of operations from one site. After two users have made 500 operations each
// while apart, a history is two stretches, and changing their order takes two steps.

// A stretch is the operations that one site made as its number from, up to but without number to.
type stretch struct{ site, from, to int }

// A history is an order of execution. The empty one has no link before it.
type history struct {
	before *history
	stretch
	length int
}

// histories makes each history once, and remembers the forms derived after it.
type histories struct {
	empty *history
	known map[history]*history
	forms map[formAfter]*form
	// opsOf lists each site's operations in the order made. single is the stretch of each operation alone.
	opsOf  [][]int
	single []stretch
	// seen[op][site] counts that site's operations in op's past, which are always its first ones.
	seen [][]int
	// work counts the stretches that reordering has visited.
	work int
}

type formAfter struct {
	op      int
	history *history
}

func (r *replayer) newHistories() *histories {
	s := r.scenario
	all := &histories{
		empty:  &history{},
		known:  map[history]*history{},
		forms:  map[formAfter]*form{},
		opsOf:  make([][]int, len(s.Histories)),
		single: make([]stretch, len(s.Ops)),
		seen:   make([][]int, len(s.Ops)),
	}
	for site, executed := range s.Histories {
		seen := make([]int, len(s.Histories))
		for _, op := range executed {
			if s.Ops[op].Site == site {
				all.opsOf[site] = append(all.opsOf[site], op)
				all.single[op] = stretch{site: site, from: seen[site], to: seen[site] + 1}
				all.seen[op] = append([]int(nil), seen...)
			}
			seen[s.Ops[op].Site]++
		}
	}
	return all
}

// extend returns h followed by a stretch, which may be empty.
func (all *histories) extend(h *history, s stretch) *history {
	if s.from == s.to {
		return h
	}
	longer := history{before: h, stretch: s, length: h.length + s.to - s.from}
	if h.before != nil && h.site == s.site {
		longer.before = h.before
		longer.from = h.from
	}
	known := all.known[longer]
	if known == nil {
		known = new(longer)
		all.known[longer] = known
	}
	return known
}

// of returns the history that executes these operations in turn.
func (all *histories) of(ops []int) *history {
	h := all.empty
	for _, op := range ops {
		h = all.extend(h, all.single[op])
	}
	return h
}

// split takes the last operation off a history that is not empty.
func (all *histories) split(h *history) (rest *history, last int) {
	rest = all.extend(h.before, stretch{site: h.site, from: h.from, to: h.to - 1})
	return rest, all.opsOf[h.site][h.to-1]
}

// pastFirst moves op's past to the front of h, of which so many operations are concurrent with op.
// It touches only the stretches from the first concurrent operation on.
func (all *histories) pastFirst(op int, h *history, concurrent int) *history {
	var pasts, others []stretch // the last first
	for ; concurrent > 0; h = h.before {
		boundary := min(max(all.seen[op][h.site], h.from), h.to)
		pasts = append(pasts, stretch{site: h.site, from: h.from, to: boundary})
		others = append(others, stretch{site: h.site, from: boundary, to: h.to})
		concurrent -= h.to - boundary
		all.work++
	}
	for _, stretches := range [][]stretch{pasts, others} {
		for i := len(stretches) - 1; i >= 0; i-- {
			h = all.extend(h, stretches[i])
		}
	}
	return h
}
