package random

import (
	"fmt"
	"math/rand/v2"

	"otcheck/internal/model"
	"otcheck/internal/property"
)

// edit settles what a move does on doc, and leaves the parts in the move. It reports false if the site
// can do nothing there.
func (g *game) edit(m *move, doc model.Doc) (model.Edit, bool, error) {
	var fresh []string
	if implementation, ok := g.system.(composing); ok && g.distinct {
		fresh = implementation.FreshParts(m.share)
	}
	if drawer, ok := g.system.(model.Drawer); ok && m.parts == nil && drawer.Draws() {
		draw := model.Draw{Site: m.site, Fresh: fresh, Seed: m.seed, Mix: g.script.mix, Count: m.count}
		draw.Parts = g.detail == inParts
		var err error
		if m.parts, err = drawer.DrawEdits(doc, draw); err != nil || len(m.parts) == 0 {
			return model.Edit{}, false, err
		}
		if len(m.parts) == 1 && g.detail == whole {
			return m.parts[0], true, nil
		}
	}
	return g.editFromMenus(m, doc, fresh)
}

// editFromMenus takes each part from the menu of the document that the parts before it leave, so that
// the result is within the bounds whatever was cut from the script.
func (g *game) editFromMenus(m *move, doc model.Doc, fresh []string) (model.Edit, bool, error) {
	count := m.count
	if m.parts != nil {
		count = len(m.parts)
	}
	chance := rand.New(rand.NewPCG(scramble(uint64(m.seed)), 0))
	var parts []model.Edit
	var composed model.Op
	for i := range count {
		key := menuKey{doc: doc, site: m.site, share: m.share}
		if fresh != nil {
			key.fresh = fresh[i]
		}
		menu, err := g.menus.get(g.system, key)
		if err != nil {
			return model.Edit{}, false, err
		}
		if len(menu) == 0 {
			break
		}
		entry := m.choose(i, menu, g.script.mix, chance)
		op, err := g.system.Make(menu[entry], m.site, 0)
		if err == nil && composed != nil {
			composed, err = g.compose(composed, op)
		} else {
			composed = op
		}
		if err != nil {
			return model.Edit{}, false, err
		}
		parts = append(parts, menu[entry])
		g.lateness += entry
		if isText := menu[entry].Op == ""; isText || i == count-1 && !g.distinct {
			break
		}
		if doc, err = g.advance(doc, op, key.fresh); model.IsFinding(err) {
			break // the site meets the same throw when it executes the operation
		} else if err != nil {
			return model.Edit{}, false, err
		}
	}
	m.parts = parts
	m.swap = nil
	switch len(parts) {
	case 0:
		return model.Edit{}, false, nil
	case 1:
		return parts[0], true, nil
	}
	return model.Edit{Op: composed.JSON()}, true, nil
}

// choose returns the menu entry for one part.
func (m *move) choose(part int, menu []model.Edit, mix uint32, chance *rand.Rand) int {
	switch {
	case m.parts == nil:
		return pick(menu, mix, chance)
	case m.swap != nil && m.swap.part == part:
		return min(m.swap.entry, len(menu)-1)
	}
	return nearest(menu, m.parts[part])
}

// compose makes one operation of two. A throw leaves no operation, and so no scenario to report.
func (g *game) compose(a, b model.Op) (model.Op, error) {
	both, err := g.system.(model.Composer).Compose(a, b)
	if model.IsFinding(err) {
		const advice = "for a scenario with such a throw, give --property compose without --compose"
		return nil, fmt.Errorf("--compose cannot make an operation of %.80s and %.80s: %s; %s", a, b, err.Error(), advice)
	}
	return both, err
}

// advance runs one part of a real implementation's operation. Under a list property it checks that
// the part adds only fresh letters.
func (g *game) advance(doc model.Doc, op model.Op, fresh string) (model.Doc, error) {
	next, err := g.system.Apply(doc, op)
	if err != nil || !g.distinct {
		return next, err
	}
	list := g.system.(model.List)
	before, err := list.VisibleText(doc)
	if err != nil {
		return "", err
	}
	after, err := list.VisibleText(next)
	if err != nil {
		return "", err
	}
	return next, property.CheckFresh(model.Edit{Op: op.JSON()}, before, after, fresh)
}
