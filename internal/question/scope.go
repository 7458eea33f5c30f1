package question

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// A Kind names the local questions that decide a trace set. The zero Kind says that none do.
type Kind string

// The kinds. State folders store these names, and number their units by the order in which List
// gives the questions and by Parts. A change to either needs a new name.
const (
	// Crossings ask for TP1 wherever two forms cross on a link.
	Crossings Kind = "crossings"
	// Diamonds ask for TP1 and TP2 wherever two or three operations are ready after one set.
	Diamonds Kind = "diamonds"
)

// A Scope is the part of a search's bounds that decides which questions there are.
type Scope struct {
	Kind  Kind
	Sites int
	// Most, if not nil, limits the operations of each site.
	Most []int
}

// A Question is a graph with its key.
type Question struct {
	Graph
	Key Key
}

// List returns, in a fixed order, the questions about exactly so many operations. Together with
// those about fewer, they decide every trace set of that size. Neighbours share many forms.
func (s Scope) List(ctx context.Context, ops int) (*List, error) {
	switch {
	case s.Kind != Crossings && s.Kind != Diamonds:
		return nil, fmt.Errorf("there are no questions called %q", s.Kind)
	case ops == 1:
		l := newLister()
		l.add(Making(), Making().Key())
		return l.finish(), nil
	case s.Kind == Crossings:
		return s.crossings(ctx, ops)
	}
	return s.diamonds(ctx, ops)
}

// Parts says into how many slices the list is cut, without listing it. Each has about 16 questions.
func (s Scope) Parts(ops int) int {
	const (
		questionsPerPart = 16
		mostParts        = 1 << 18
	)
	return int(min(mostParts, 1+s.Estimate(ops)/questionsPerPart))
}

// Estimate returns the length of the list to within a small factor. It uses only multiplication,
// which gives the same result on every machine.
func (s Scope) Estimate(ops int) float64 {
	// How much longer the list gets with each operation from the fifth on, by the number of sites.
	const (
		twoSites          = 3
		crossingsOfThree  = 8.5
		crossingsOfMore   = 11
		diamondsOfThree   = 6.25
		diamondsOfMore    = 8
		linkQuestionsAt4  = 3
		otherQuestionsAt4 = 8
	)
	if ops < 4 {
		return 1
	}
	estimate := float64(otherQuestionsAt4)
	var growth float64
	switch {
	case s.Sites <= 2:
		estimate = linkQuestionsAt4
		growth = twoSites
	case s.Kind == Crossings && s.Sites == 3:
		growth = crossingsOfThree
	case s.Kind == Crossings:
		growth = crossingsOfMore
	case s.Sites == 3:
		growth = diamondsOfThree
	default:
		growth = diamondsOfMore
	}
	for range ops - 4 {
		estimate *= growth
	}
	return math.Floor(estimate)
}

// allows reports whether unnamed sites that make these operations can be named within Most.
func (s Scope) allows(makers []int) bool {
	if s.Most == nil {
		return true
	}
	counts := make([]int, len(s.Most))
	for _, site := range makers {
		counts[site]++
	}
	// The busiest site takes the highest limit, and so on down.
	slices.Sort(counts)
	for i, most := range slices.Sorted(slices.Values(s.Most)) {
		if counts[i] > most {
			return false
		}
	}
	return true
}
