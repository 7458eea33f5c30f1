package enum

import (
	"math/bits"
	"slices"

	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/property"
)

// A sharing says how the operations get letters of their own, if a property wants every character to
// differ. There are as many shares of letters as operations; see model.List.
type sharing int

const (
	// unshared: all operations draw from one alphabet.
	unshared sharing = iota
	// byID: nothing reads the characters, so operation i may as well take share i.
	byID
	// inEveryOrder: characters are only compared, so k inserts take the first k shares in every order.
	inEveryOrder
	// inEveryWay: the inserts take any different shares.
	inEveryWay
)

func sharingFor(layout work.Layout, properties property.Set) sharing {
	switch {
	case !properties.Distinct():
		return unshared
	case layout.Off.Symmetry:
		return inEveryWay
	case layout.Traits.CharsUnread:
		return byID
	case layout.Traits.CharsOnlyCompared:
		return inEveryOrder
	}
	return inEveryWay
}

// competes reports whether a share that one operation takes is thereby closed to the others.
func (h sharing) competes() bool { return h == inEveryOrder || h == inEveryWay }

// A shareSet has a bit for each share.
type shareSet uint32

// gaps counts the shares that are free and lie below a taken one.
func (s shareSet) gaps() int { return bits.Len32(uint32(s)) - bits.OnesCount32(uint32(s)) }

// offers gives the share that each edit takes, or none for an edit that adds no character.
type offers map[model.Edit]shareSet

// letters returns those of all the shares that a search can use, or nil if it uses an alphabet.
func (e *Engine) letters(system model.System) []rune {
	list, ok := system.(model.List)
	if !ok || e.sharing == unshared {
		return nil
	}
	var letters []rune
	for share := range e.layout.Bounds.Ops {
		letters = append(letters, []rune(list.Fresh(share))...)
	}
	return letters
}

// keepFreeShares drops from a batch the choices that want a share which they cannot have.
func (s *search) keepFreeShares(k int, b *batch) {
	taken := s.levels[k-1].shares
	levelsLeft := len(s.levels) - 1 - k
	var kept batch
	for lane, choice := range b.choices[:b.size] {
		wanted := s.levels[k].menu.shares[choice]
		leavesGap := s.sharing == inEveryOrder && (taken|wanted).gaps() > levelsLeft
		if wanted&taken == 0 && !leavesGap {
			kept.add(int(choice), b.ops[lane])
		}
	}
	*b = kept
}

// editsOfEveryShare unites the edits of all shares. One that two shares offer takes neither.
func (s *search) editsOfEveryShare(doc docID, op int) ([]model.Edit, offers, error) {
	var edits []model.Edit
	offered := offers{}
	if m := s.menus.ofAnyID(s.unit.Family.Site[op], s.store.packer.outline(doc)); m != nil {
		for choice, edit := range m.edits {
			offered[edit] = m.shares[choice]
		}
		return m.edits, offered, nil
	}
	all, shares, err := s.freshEdits(doc, op, 0, s.unit.Ops-1)
	if err != nil {
		return nil, nil, err
	}
	for i, edit := range all {
		if _, again := offered[edit]; again {
			offered[edit] &= 1 << shares[i]
		} else {
			offered[edit] = 1 << shares[i]
			edits = append(edits, edit)
		}
	}
	if s.layout.Traits.Symmetric() {
		slices.SortFunc(edits, model.CompareEdits) // twinChoice searches them
	}
	return edits, offered, nil
}

// freshEdits lists the edits of a range of shares, with the share of each.
func (s *search) freshEdits(doc docID, op, firstShare, lastShare int) (edits []model.Edit, shares []int, err error) {
	for share := firstShare; share <= lastShare; share++ {
		some, err := s.store.system.(model.List).FreshEdits(s.store.doc(doc), s.unit.Family.Site[op], share)
		if err != nil {
			return nil, nil, err
		}
		edits = append(edits, some...)
		shares = append(shares, slices.Repeat([]int{share}, len(some))...)
	}
	return edits, shares, s.checkFresh(doc, op, edits, shares)
}

// checkFresh refuses an edit that adds a character from outside its share.
func (s *search) checkFresh(doc docID, op int, edits []model.Edit, shares []int) error {
	before, err := s.store.text(doc)
	if err != nil {
		return err
	}
	results, err := s.store.results(doc, edits, s.unit.Family.Site[op], op)
	if err == nil {
		err = s.store.prefetchTexts(results)
	}
	for i := 0; i < len(edits) && err == nil; i++ {
		if results[i].failed() {
			continue // the search will come to it, and report it as a failure
		}
		var after string
		if after, err = s.store.text(results[i]); err == nil {
			err = property.CheckFresh(edits[i], before, after, s.store.system.(model.List).Fresh(shares[i]))
		}
	}
	return err
}

// results returns the document that each edit makes of doc.
func (s *store) results(doc docID, edits []model.Edit, site, id int) ([]docID, error) {
	applications := make([]application, len(edits))
	for i, edit := range edits {
		op, err := s.make(edit, site, id)
		if err != nil {
			return nil, err
		}
		applications[i] = application{doc: doc, op: op}
	}
	err := s.prefetchApplies(applications)
	results := make([]docID, len(edits))
	for i := 0; i < len(edits) && err == nil; i++ {
		results[i], err = s.apply(doc, applications[i].op)
	}
	return results, err
}
