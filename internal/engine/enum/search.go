package enum

import (
	"context"
	"math/bits"
	"slices"
	"sync/atomic"

	"otcheck/internal/engine/work"
	"otcheck/internal/model"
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
	// A unit takes the choices whose running sum of indexes is residue modulo a power of two.
	residue, residueMask int

	menu   *menu
	choice int
	sum    int
	run    int    // how many twins in a row have this signature
	weight uint64 // how many assignments the choices so far stand for
}

func (l *level) edit() model.Edit { return l.menu.edits[l.choice] }

func (w *worker) newSearch(ctx context.Context, u work.Unit) (*search, error) {
	s := &search{worker: w, ctx: ctx, unit: u, levels: []level{{weight: 1}}}
	if f := u.Family; f.Sites != w.family.Sites || !slices.Equal(f.Site, w.family.Site) || !slices.Equal(f.Past, w.family.Past) {
		w.compiled = compiled{family: f}
	}
	s.outcome.Doc = u.Doc
	if u.Part == 0 {
		s.outcome.Families = 1
	}
	order := u.Family.Causal(u.Family.Everything())
	part, parts := u.Part, u.Parts
	for i, op := range order {
		l := level{op: op, rank: 1}
		for k := 1; k <= i && w.layout.Traits.Symmetric(); k++ {
			if u.Family.Twins(s.levels[k].op, op) {
				l.twin, l.rank = k, s.levels[k].rank+1
			}
		}
		ways := min(parts, 1<<bits.Len(uint(w.layout.Branching/2)))
		if i == len(order)-1 {
			ways = parts
		}
		l.residue, l.residueMask, part, parts = part%ways, ways-1, part/ways, parts/ways
		s.levels = append(s.levels, l)
	}
	system := w.store.system
	doc, err := system.Open(system.FirstDocument(u.Doc))
	if err == nil {
		s.first, err = w.store.internDoc(doc)
	}
	return s, err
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
		s.merged, s.madeOn = newMachine(p), madeOn
	}
	s.merged.startOn(s.first)
	return s.descend(1, false)
}

// menuOn returns what an operation can be on doc. In blank text that is the same everywhere.
func (s *search) menuOn(doc docID, op int) (*menu, error) {
	if s.layout.Bounds.Window > 0 {
		doc = s.first
	}
	return s.tables.menu(doc, s.unit.Family.Site[op], op)
}

// A batch is up to one machine's width of choices at one level.
type batch struct {
	size    int
	choices [width]int32
	ops     [width]opID
}

func (b *batch) add(choice int, op opID) {
	b.choices[b.size], b.ops[b.size] = int32(choice), op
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
	choice := s.twinChoice(l)
	choice += (l.residue - s.levels[k-1].sum - choice) & l.residueMask
	var b batch
	for ops := l.menu.ops; choice < len(ops) && err == nil; {
		if s.stopped.Load() {
			return s.ctx.Err()
		}
		for b.size = 0; b.size < width && choice < len(ops); choice += l.residueMask + 1 {
			b.add(choice, ops[choice])
		}
		if exactly {
			err = s.tryExactly(k, &b)
		} else {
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

func (s *search) choose(k, choice int) {
	l, above := &s.levels[k], &s.levels[k-1]
	l.choice, l.sum, l.run, l.weight = choice, above.sum+choice, 1, above.weight*uint64(l.rank)
	if l.twin > 0 && l.edit() == s.levels[l.twin].edit() {
		l.run = s.levels[l.twin].run + 1
		l.weight /= uint64(l.run)
	}
}

func (s *search) tryMerged(k int, b *batch) error {
	suspect, err := s.merged.run(s.tables, k, b.ops[:b.size])
	if err != nil {
		return err
	}
	last := k == len(s.levels)-1
	if last && suspect == 0 {
		// Only the first lane can equal its twin's signature.
		s.choose(k, int(b.choices[0]))
		s.outcome.Assignments += s.levels[k].weight + uint64(b.size-1)*s.levels[k-1].weight*uint64(s.levels[k].rank)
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
		if _, err := s.exact.run(s.tables, above, l.menu.ops[l.choice:l.choice+1]); err != nil {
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
	_, err := s.exact.run(s.tables, k, b.ops[:b.size])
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
