package random

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/agnivade/levenshtein"

	"otcheck/internal/model"
)

// maxMenuEntries bounds the memory of the menus. Forgetting them only repeats work.
const maxMenuEntries = 1 << 20

// menus remembers the single edits that a site can make on a document.
type menus struct {
	mu      sync.RWMutex
	known   map[menuKey][]model.Edit
	entries int
	// distinct: a list property is on.
	distinct bool
}

type menuKey struct {
	doc         model.Doc
	site, share int
	// fresh is the part of the share that one edit of a real implementation may use.
	fresh string
}

// composing is a real implementation, whose operations may be several edits.
type composing interface {
	SingleEdits(doc model.Doc, site int, fresh string) ([]model.Edit, error)
	FreshParts(share int) []string
}

func (m *menus) get(system model.System, key menuKey) (menu []model.Edit, err error) {
	if !m.distinct {
		key.share = 0
	}
	m.mu.RLock()
	menu, known := m.known[key]
	m.mu.RUnlock()
	if known {
		return menu, nil
	}
	switch single, isReal := system.(composing); {
	case isReal:
		menu, err = single.SingleEdits(key.doc, key.site, key.fresh)
	case m.distinct:
		menu, err = system.(model.List).FreshEdits(key.doc, key.site, key.share)
	default:
		menu, err = system.Edits(key.doc, key.site)
	}
	if err != nil {
		return nil, err
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.known == nil || m.entries > maxMenuEntries {
		m.known = map[menuKey][]model.Edit{}
		m.entries = 0
	}
	m.known[key] = menu
	m.entries += 1 + len(menu)
	return menu, nil
}

// pick chooses an entry of a menu of which nothing is known but its order and the edits' spelling.
//
// Edits are nearly always listed place by place. So a mix narrows the menu to a window, which is the
// same part of the menu at every site, and that makes the operations meet. It also gives each kind of
// edit a weight, so that a rare kind has scenarios in which it is common.
func pick(menu []model.Edit, mix uint32, chance *rand.Rand) int {
	const (
		candidates  = 6
		narrowest   = 8
		strayOneIn  = 8
		weightRange = 8
	)
	taste := scramble(uint64(mix))
	start := 0
	width := len(menu)
	if isFocused := taste&1 == 1; isFocused && chance.IntN(strayOneIn) > 0 {
		halvings := int(taste>>8&0xff) % bits.Len(uint(len(menu)))
		width = min(len(menu), max(narrowest, len(menu)>>halvings))
		centre := int((taste >> 32) * uint64(len(menu)) >> 32)
		start = min(max(0, centre-width/2), len(menu)-width)
	}
	// Each candidate replaces the choice so far in proportion to its weight.
	var chosen, total int
	for range candidates {
		entry := start + chance.IntN(width)
		weight := 1 << (scramble(taste^kind(menu[entry])) % weightRange)
		if total += weight; chance.IntN(total) < weight {
			chosen = entry
		}
	}
	return chosen
}

// kind hashes the spelling of an edit without its numbers: [3,{"d":1}] and [0,{"d":2}] are of one kind.
func kind(edit model.Edit) uint64 {
	const multiplier = 131
	hash := uint64(min(edit.Delete, 1))
	for _, b := range []byte(edit.Op) {
		if b < '0' || b > '9' {
			hash = hash*multiplier + uint64(b)
		}
	}
	return hash
}

// nearest returns the entry of the menu that is most like the edit, and of those the first.
func nearest(menu []model.Edit, edit model.Edit) int {
	if entry := slices.Index(menu, edit); entry >= 0 {
		return entry
	}
	chosen := 0
	least := unlikeness(menu[0], edit)
	for entry, other := range menu {
		if d := unlikeness(other, edit); d < least {
			chosen = entry
			least = d
		}
	}
	return chosen
}

func unlikeness(a, b model.Edit) int {
	if a.Op != "" {
		return distance(string(a.Op), string(b.Op))
	}
	const otherKind = 1 << 20
	d := abs(a.Pos-b.Pos) + abs(a.Delete-b.Delete) + distance(a.Insert, b.Insert)
	if (a.Delete == 0) != (b.Delete == 0) {
		d += otherKind
	}
	return d
}

// distance is the edit distance of two strings. For long ones, where that costs too much, it is a guess.
func distance(a, b string) int {
	const long = 200
	if len(a) > long || len(b) > long {
		return abs(len(a) - len(b))
	}
	return levenshtein.ComputeDistance(a, b)
}

func abs(n int) int { return max(n, -n) }
