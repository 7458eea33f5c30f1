package random

import (
	"encoding/json"
	"math/rand/v2"
	"slices"
	"strings"

	"otcheck/internal/model"
)

// shelves sort the first documents by what they are made of: only lists, objects and numbers, and so on.
// Nearly every tree has a bit of everything, so even choice would seldom give one in which all the
// edits are of a sort. Each shelf holds indexes in rising order.
type shelves [][]int

// An ingredient is one bit of what a document is made of.
type ingredient int

const (
	lists ingredient = 1 << iota
	objects
	numbers
	others
)

func shelve(system model.System) shelves {
	var all shelves
	shelfOf := map[ingredient]int{}
	_, isReal := system.(composing)
	for i := range system.FirstDocuments() {
		made := others
		if isReal {
			made = ingredients(system.FirstDocument(i))
		}
		if _, known := shelfOf[made]; !known {
			shelfOf[made] = len(all)
			all = append(all, nil)
		}
		all[shelfOf[made]] = append(all[shelfOf[made]], i)
	}
	return all
}

func ingredients(document model.JSON) (made ingredient) {
	endsKey := func(rest string) bool { return strings.HasPrefix(strings.TrimSpace(rest), ":") }
	decoder := json.NewDecoder(strings.NewReader(string(document)))
	decoder.UseNumber()
	for token, err := decoder.Token(); err == nil; token, err = decoder.Token() {
		_, isNumber := token.(json.Number)
		switch {
		case token == json.Delim('[') || token == json.Delim(']'):
			made |= lists
		case token == json.Delim('{') || token == json.Delim('}'):
			made |= objects
		case isNumber:
			made |= numbers
		case !endsKey(string(document[decoder.InputOffset():])):
			made |= others
		}
	}
	return made
}

// draw picks one of the first so many documents: mostly a shelf, and then evenly from that, which tends
// to give a large document. Some draws take a short start of the list, so that small ones are not drowned.
func (s shelves) draw(chance *rand.Rand, documents int) int {
	const (
		smallOneIn   = 8
		mostHalvings = 12
	)
	if chance.IntN(smallOneIn) == 0 {
		return chance.IntN(max(1, documents>>chance.IntN(mostHalvings)))
	}
	shelf := s[chance.IntN(len(s))]
	within, _ := slices.BinarySearch(shelf, documents)
	// A shelf of one, such as that of the empty list, does not deserve a whole share.
	if within < 2 {
		return chance.IntN(documents)
	}
	return shelf[chance.IntN(within)]
}
