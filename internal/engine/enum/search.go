package enum

import (
	"context"
	"math/bits"
	"slices"
	"sync/atomic"

	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/trace"
)

// A search is one unit's depth-first walk over signatures, one operation for each level.
// It runs the merged program, and turns to the exact one below any suspect choice.
type search struct {
	*worker
	ctx     context.Context
	stopped atomic.Bool
	unit    work.Unit
	outcome work.Outcome

	first  docID
	levels []level // from 1
	// refused counts the failing scenarios that the filter turned down.
	refused int
	// usedSample: some assignments, sampledLeaves so far, were judged on only some of their histories.
	usedSample    bool
	sampledLeaves int
}

// A level is one operation, and the choice that the walk has made for it.
type level struct {
	op int
	// twin is the latest earlier level whose site is interchangeable with this one's, or 0.
	// Twins take their signatures in rising order; rank counts them from 1.
	twin, rank int
	stripe     stripe

	menu   *menu
	choice int
	// sum adds up the choices down to this level, and shares unites the shares that they use.
	sum    int
	shares shareSet
	run    int    // how many twins in a row have this signature
	weight uint64 // how many assignments the choices so far stand for
}

func (l *level) edit() model.Edit { return l.menu.edits[l.choice] }

func (w *worker) newSearch(ctx context.Context, u work.Unit) (*search, error) {
	s := &search{worker: w, ctx: ctx, unit: u, levels: w.newLevels(u)}
	if !sameFamily(u.Family, w.family) {
		w.compiled = compiled{family: u.Family}
	}
	s.outcome.Doc = u.Doc
	if u.Part == 0 {
		s.outcome.Families = 1
	}
	system := w.store.system
	doc, err := system.Open(system.FirstDocument(u.Doc))
	if err != nil {
		return nil, err
	}
	if s.first, err = w.store.internDoc(doc); err != nil {
		return nil, err
	}
	return s, s.prepareCharacters()
}

func sameFamily(f, g trace.Family) bool {
	return f.Sites == g.Sites && slices.Equal(f.Site, g.Site) && slices.Equal(f.Past, g.Past)
}

func (w *worker) newLevels(u work.Unit) []level {
	order := u.Family.Causal(u.Family.Everything())
	stripes := stripesOf(u.Part, u.Parts, len(order), w.layout.Branching)
	// If each operation has letters of its own, no two have the same menu to choose from in order.
	hasTwins := w.layout.Traits.Symmetric() && w.sharing != byID
	levels := []level{{weight: 1}}
	for i, op := range order {
		l := level{op: op, rank: 1, stripe: stripes[i]}
		for k := 1; k <= i && hasTwins; k++ {
			if u.Family.Twins(levels[k].op, op) {
				l.twin = k
				l.rank = levels[k].rank + 1
			}
		}
		levels = append(levels, l)
	}
	return levels
}

func (s *search) order() []int {
	order := make([]int, 0, len(s.levels))
	for _, l := range s.levels[1:] {
		order = append(order, l.op)
	}
	return order
}

func (s *search) start() error {
	if !s.layout.Merges(s.unit.Family) {
		if err := s.prepareExact(); err != nil {
			return err
		}
		return s.descend(1, true)
	}
	if s.merged == nil {
		p, madeOn, err := compileMerged(s.ctx, s.unit.Family, s.order())
		if err != nil {
			return err
		}
		s.merged = s.newScreenedMachine(p)
		s.madeOn = madeOn
	}
	s.merged.startOn(s.first)
	return s.descend(1, false)
}

// A batch is up to one machine's width of choices at one level.
type batch struct {
	size    int
	choices [width]int32
	ops     [width]opID
}

func (b *batch) add(choice int, op opID) {
	b.choices[b.size] = int32(choice)
	b.ops[b.size] = op
	b.size++
}

// descend tries every signature at level k and below.
func (s *search) descend(k int, exactly bool) (err error) {
	l := &s.levels[k]
	if exactly {
		l.menu, err = s.exactMenu(l.op)
	} else {
		l.menu, err = s.menuOn(s.merged.doc(s.madeOn[l.op]), l.op)
	}
	if err != nil {
		return err
	}
	choice := l.stripe.first(s.twinChoice(l), s.levels[k-1].sum)
	var b batch
	for ops := l.menu.ops; choice < len(ops) && err == nil; {
		if s.stopped.Load() {
			return s.ctx.Err()
		}
		for b.size = 0; b.size < width && choice < len(ops); choice += l.stripe.period {
			b.add(choice, ops[choice])
		}
		if l.menu.shares != nil {
			s.keepFreeShares(k, &b)
		}
		switch {
		case b.size == 0:
		case exactly:
			err = s.tryExactly(k, &b)
		default:
			err = s.tryMerged(k, &b)
		}
	}
	return err
}

// twinChoice returns the first choice at l that does not come before its twin's.
func (s *search) twinChoice(l *level) int {
	if l.twin == 0 {
		return 0
	}
	twin := &s.levels[l.twin]
	if slices.Equal(l.menu.ops, twin.menu.ops) {
		return twin.choice
	}
	choice, _ := slices.BinarySearchFunc(l.menu.edits, twin.edit(), model.CompareEdits)
	return choice
}

// choose also works out the weight: the number of orders in which the twins can take the signatures
// chosen. With three twins, (p, q, r) stands for 3! = 6 assignments, and (p, p, q) for 3!/2! = 3.
func (s *search) choose(k, choice int) {
	l := &s.levels[k]
	above := &s.levels[k-1]
	l.choice = choice
	l.sum = above.sum + choice
	l.run = 1
	l.weight = above.weight * uint64(l.rank)
	if l.menu.shares != nil {
		l.shares = above.shares | l.menu.shares[choice]
	}
	if l.twin > 0 && l.edit() == s.levels[l.twin].edit() {
		l.run = s.levels[l.twin].run + 1
		l.weight /= uint64(l.run)
	}
}

func (s *search) tryMerged(k int, b *batch) error {
	suspect, err := s.merged.run(s.tables, k, b.ops[:b.size])
	if err == nil && s.merged.screens != nil {
		suspect, err = s.merged.screen(k, b.size, suspect)
	}
	if err != nil {
		return err
	}
	last := k == len(s.levels)-1
	if last && suspect == 0 {
		// Only the first lane can equal its twin's signature.
		s.choose(k, int(b.choices[0]))
		weightOfOthers := s.levels[k-1].weight * uint64(s.levels[k].rank)
		s.outcome.Assignments += s.levels[k].weight + uint64(b.size-1)*weightOfOthers
		return nil
	}
	if suspect != 0 {
		if err := s.investigate(k, b, suspect); err != nil {
			return err
		}
	}
	for lane, choice := range b.choices[:b.size] {
		if suspect>>lane&1 == 1 {
			continue
		}
		s.choose(k, int(choice))
		s.merged.lanes[k] = lane
		if last {
			s.outcome.Assignments += s.levels[k].weight
		} else if err := s.descend(k+1, false); err != nil {
			return err
		}
	}
	return nil
}

// investigate brings the exact machine to level k, and hands it the suspect lanes.
func (s *search) investigate(k int, b *batch, suspect uint32) error {
	if err := s.prepareExact(); err != nil {
		return err
	}
	for above := 1; above < k; above++ {
		l := &s.levels[above]
		if err := s.runExact(above, l.menu.ops[l.choice:l.choice+1]); err != nil {
			return err
		}
		s.exact.lanes[above] = 0
	}
	var suspects batch
	for ; suspect != 0; suspect &= suspect - 1 {
		lane := bits.TrailingZeros32(suspect)
		suspects.add(int(b.choices[lane]), b.ops[lane])
	}
	return s.tryExactly(k, &suspects)
}

func (s *search) tryExactly(k int, b *batch) error {
	err := s.runExact(k, b.ops[:b.size])
	for lane := 0; lane < b.size && err == nil; lane++ {
		s.choose(k, int(b.choices[lane]))
		s.exact.lanes[k] = lane
		if k < len(s.levels)-1 {
			err = s.descend(k+1, true)
		} else {
			err = s.judge()
		}
	}
	return err
}
