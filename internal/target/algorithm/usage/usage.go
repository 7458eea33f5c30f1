// Package usage works out what an algorithm file can learn from an operation's site, id and char.
// Symmetries, proofs and small alphabets rest on the answers, so each is positively shown.
//
// It is type inference. Sites, ids and characters each start as a type of their own, and two
// expressions share a type if a value can flow from one to the other, or if they are compared:
//
//	mine = (a.pos, a.site)
//	if mine < (b.pos, b.site): ...    # a site meets a site, and nothing else
//	if a.id in PINNED: ...            # an id meets whatever PINNED holds
//
// If no other number ever joins the type of sites, the file cannot tell site 0 from site 1 but by
// their order. A construct without a rule opens every type that it touches, and nothing is claimed
// of an open type.
package usage

import "go.starlark.net/syntax"

// Usage is what was shown of a file. The zero value shows nothing.
type Usage struct {
	// SitesOnlyOrdered: site numbers are at most compared with each other.
	SitesOnlyOrdered bool
	// IDsOpaque: ids are at most tested for equality with each other, as a set does.
	IDsOpaque bool
	// CharsOnlyCompared: characters are at most compared with each other, or with a delete's 0.
	CharsOnlyCompared bool
	// SetOrderUnseen: no result depends on the order in which elements entered a set.
	SetOrderUnseen bool
	// SetsHoldOnlyIDs: no set holds anything but opaque ids, nor is searched for anything else.
	SetsHoldOnlyIDs bool

	// onlyNamed: the file reads no fields but those in named.
	onlyNamed bool
	named     map[string]bool
}

// Reads reports whether the file may read the named field of an operation.
func (u *Usage) Reads(field string) bool { return !u.onlyNamed || u.named[field] }

// Analyse takes a resolved file.
func Analyse(file *syntax.File) Usage {
	in := newInference(file)
	in.statements(file.Stmts, newScope())
	in.spread()
	u := Usage{onlyNamed: !in.reflective, named: in.named}
	understood := !in.reflective && !in.lost
	only := func(field string, c *class, allowed mark) bool {
		return !u.Reads(field) || understood && c.root().marks&telling&^allowed == 0
	}
	u.SitesOnlyOrdered = only("site", in.sites, site|ordered)
	u.IDsOpaque = only("id", in.ids, id)
	u.CharsOnlyCompared = only("char", in.chars, char|ordered|zero|tested)
	u.SetOrderUnseen = understood && !in.hiddenSets
	u.SetsHoldOnlyIDs = u.SetOrderUnseen && u.IDsOpaque
	for _, c := range in.classes {
		if c.parent != nil || !c.has(set) {
			continue
		}
		if c.has(iterated | open) {
			u.SetOrderUnseen = false
			u.SetsHoldOnlyIDs = false
		}
		if c.children[anyElement].root().marks&^id != 0 {
			u.SetsHoldOnlyIDs = false
		}
	}
	return u
}
