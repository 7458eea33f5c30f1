package enum

import (
	"otcheck/internal/bounds"
	"otcheck/internal/model"
)

// maxMenuEntries bounds the memory of a worker's menus.
const maxMenuEntries = 2 << 20

// A menu is what one operation can be on one document.
type menu struct {
	edits []model.Edit
	ops   []opID
	// shares has the share of letters that each edit takes. It is nil unless operations compete for them.
	shares []shareSet
}

func (m *menu) shareOf(choice int) shareSet {
	if m.shares == nil {
		return 0
	}
	return m.shares[choice]
}

// menus remembers a worker's menus by site, id, and the outline of the document.
type menus struct {
	known   [bounds.MaxSites][bounds.MaxOps]map[docID]*menu
	entries int
}

func (c *menus) forget() { *c = menus{} }

// ofAnyID returns a menu of the site for such a document, or nil.
func (c *menus) ofAnyID(site int, outline docID) *menu {
	for _, known := range c.known[site] {
		if m := known[outline]; m != nil {
			return m
		}
	}
	return nil
}

func (c *menus) add(site, id int, outline docID, m *menu) {
	c.entries += len(m.edits) + 1
	if c.entries > maxMenuEntries {
		c.forget()
	}
	if c.known[site][id] == nil {
		c.known[site][id] = map[docID]*menu{}
	}
	c.known[site][id][outline] = m
}

// menuOn returns what an operation can be on doc. In blank text that is the same everywhere.
func (s *search) menuOn(doc docID, op int) (*menu, error) {
	if s.layout.Bounds.Window > 0 {
		doc = s.first
	}
	site := s.unit.Family.Site[op]
	outline := s.store.packer.outline(doc)
	if m := s.menus.known[site][op][outline]; m != nil {
		return m, nil
	}
	edits, offered, err := s.listEdits(doc, op)
	if err != nil {
		return nil, err
	}
	m, err := s.newMenu(edits, offered, op)
	if err == nil {
		s.menus.add(site, op, outline, m)
	}
	return m, err
}

func (s *search) listEdits(doc docID, op int) (edits []model.Edit, offered offers, err error) {
	switch s.sharing {
	case unshared:
		edits, err = s.store.system.Edits(s.store.doc(doc), s.unit.Family.Site[op])
	case byID:
		edits, _, err = s.freshEdits(doc, op, op, op)
	case inEveryOrder, inEveryWay:
		edits, offered, err = s.editsOfEveryShare(doc, op)
	}
	return edits, offered, err
}

func (s *search) newMenu(edits []model.Edit, offered offers, op int) (*menu, error) {
	m := &menu{edits: edits, ops: make([]opID, len(edits))}
	for i, edit := range edits {
		if s.stopped.Load() {
			return nil, s.ctx.Err()
		}
		var err error
		if m.ops[i], err = s.store.make(edit, s.unit.Family.Site[op], op); err != nil {
			return nil, err
		}
		if s.sharing.competes() {
			m.shares = append(m.shares, offered[edit])
		}
	}
	s.tables.effects = s.store.currentEffects()
	return m, nil
}
