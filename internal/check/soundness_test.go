package check

import (
	"testing"

	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/search/state"
	"otcheck/internal/target/algorithm"
)

func TestStoredWorkMayRestOnlyOnTrueTraits(t *testing.T) {
	opaque := model.Traits{IDsOpaque: true}
	symmetric := model.Traits{IDsOpaque: true, SitesUnread: true}
	for _, c := range []struct {
		engine         work.Engine
		claimed, known model.Traits
		sound          bool
	}{
		{engine: work.SAT, known: symmetric, sound: true},
		{engine: work.Enum, claimed: opaque, sound: true},
		{engine: work.SAT, claimed: opaque},
		{engine: work.Enum, claimed: symmetric, known: model.Traits{SitesUnread: true}},
		{engine: work.Enum, claimed: model.Traits{SitesOnlyOrdered: true}},
		{engine: work.Enum, claimed: model.Traits{CharsUnread: true}},
	} {
		stored := state.Manifest{Layout: work.Layout{Traits: c.claimed, Engines: []work.Engine{c.engine}}}
		if isSound(stored, c.known) != c.sound {
			t.Errorf("%+v", c)
		}
	}
}

func TestWhatTheFirstSolverIsTrustedWith(t *testing.T) {
	for _, name := range []string{"ellis", "ellis-le", "ressel", "sun", "suleiman", "imine", "ttf"} {
		if a, err := algorithm.Builtin(name); err != nil || !firstSolverWasRight(a.Source) {
			t.Errorf("%s is not trusted: %v", name, err)
		}
	}
	for source, trusted := range map[string]bool{
		"x = set(); y = a.tag == b.tag":             false,
		"x = set(); y = a.tag in (b.tag,)":          false,
		"x = set(); y = a.id in b.tag":              true,
		"y = a.tag == b.tag":                        true,
		"far = 3000000000":                          false,
		"far = 60000 * 60000":                       false,
		"far = 1 << 31":                             false,
		"x = [i for i in range(3)]":                 true,
		"r = range(400); [0 for i in r for j in r]": false,
	} {
		if firstSolverWasRight(source) != trusted {
			t.Errorf("%s: want %t", source, trusted)
		}
	}
}
