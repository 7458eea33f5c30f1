// Package bounds says which scenarios a search covers.
package bounds

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"otcheck/internal/model"
)

// Limits on what can be asked for.
const (
	MaxOps      = 32
	MaxSites    = 32
	MaxDocLen   = 10_000
	MaxWindow   = 10_000
	MaxAlphabet = 32
	MaxMaxLen   = 64
)

// A Length is a greatest document length, or Any.
type Length int

// Any stands for documents of every length.
const Any Length = -1

// MarshalJSON writes Any as "any".
func (l Length) MarshalJSON() ([]byte, error) {
	if l == Any {
		return []byte(`"any"`), nil
	}
	return json.Marshal(int(l))
}

// UnmarshalJSON reads what MarshalJSON writes.
func (l *Length) UnmarshalJSON(data []byte) error {
	if string(data) == `"any"` {
		*l = Any
		return nil
	}
	return json.Unmarshal(data, (*int)(l))
}

// A Dep says that operation [0] is in the past of operation [1].
type Dep [2]int

// Bounds delimit a search. A field that has no meaning for the System at hand is zero.
type Bounds struct {
	Control model.Control `json:"control"`
	// Sites and Ops are maxima. With Iter they are its length and its sum.
	Sites int   `json:"sites"`
	Ops   int   `json:"ops"`
	Iter  []int `json:"iter,omitempty"`
	// Deps fixes the operations and their order if it is not nil. Empty means all concurrent.
	Deps     []Dep  `json:"deps,omitzero"`
	DocLen   Length `json:"doc_len"`
	Window   int    `json:"window,omitempty"`
	Alphabet int    `json:"alphabet,omitempty"`
	MaxLen   int    `json:"max_len,omitempty"`
	// Documents counts the first documents of an adapter, which chooses them itself.
	Documents int `json:"documents,omitempty"`
	// Count asks for the number of failing signature assignments.
	Count bool `json:"count,omitempty"`
}

// Default returns the bounds that apply when none is given.
func Default() Bounds {
	return Bounds{Control: model.Peer, Sites: 3, Ops: 4, DocLen: 3, Alphabet: 2, MaxLen: 2}
}

// Fixed reports whether the operations and their pasts are given.
func (b Bounds) Fixed() bool { return b.Deps != nil }

// MinOps is the fewest operations of any scenario within b.
func (b Bounds) MinOps() int {
	if b.Fixed() {
		return b.Ops
	}
	return 1
}

// MinSites is the fewest sites of any scenario within b.
func (b Bounds) MinSites() int {
	if b.Iter != nil {
		return b.Sites
	}
	return 2
}

// Validate reports bounds that contradict each other, pass a limit, or hold nothing to search.
func (b Bounds) Validate() error {
	sites, ops := "--sites", "--ops"
	if b.Iter != nil {
		sites, ops = "the number of sites in --iter", "the sum of --iter"
	}
	switch {
	case b.Sites < 2:
		return fmt.Errorf("%s must be at least 2: one replica cannot differ from itself", sites)
	case b.Sites > MaxSites:
		return fmt.Errorf("%s is %d, past the limit of %d", sites, b.Sites, MaxSites)
	case b.Ops < 1:
		return fmt.Errorf("%s must be at least 1: there would be nothing to search", ops)
	case b.Ops > MaxOps:
		return fmt.Errorf("%s is %d, past the limit of %d", ops, b.Ops, MaxOps)
	case b.DocLen < Any || b.DocLen > MaxDocLen:
		return fmt.Errorf("--doc-len must be any, or from 0 to %d", MaxDocLen)
	case b.Window < 0 || b.Window > MaxWindow:
		return fmt.Errorf("--window must be from 1 to %d", MaxWindow)
	case b.Alphabet < 1 || b.Alphabet > MaxAlphabet:
		return fmt.Errorf("--alphabet must be from 1 to %d", MaxAlphabet)
	case b.MaxLen < 1 || b.MaxLen > MaxMaxLen:
		return fmt.Errorf("--max-len must be from 1 to %d", MaxMaxLen)
	case b.Fixed() && b.Iter == nil:
		return errors.New("--deps needs --iter, which numbers the operations")
	case b.Count && (!b.Fixed() || b.Window == 0):
		return errors.New("--count needs --deps and --window")
	case b.Fixed():
		_, err := b.Pasts()
		return err
	}
	return nil
}

// Pasts returns, for fixed bounds, each operation's past as a bit set of ids.
func (b Bounds) Pasts() ([]uint64, error) {
	pasts := make([]uint64, b.Ops)
	deps := slices.Clone(b.Deps)
	first := 0
	for _, count := range b.Iter {
		for id := first + 1; id < first+count; id++ {
			deps = append(deps, Dep{id - 1, id})
		}
		first += count
	}
	for _, dep := range deps {
		if high := max(dep[0], dep[1]); high >= b.Ops {
			return nil, fmt.Errorf("--deps names operation %d, but --iter numbers them 0 to %d", high, b.Ops-1)
		}
		pasts[dep[1]] |= 1 << dep[0]
	}
	for via := range pasts {
		for id := range pasts {
			if pasts[id]>>via&1 == 1 {
				pasts[id] |= pasts[via]
			}
		}
	}
	for id, past := range pasts {
		if past>>id&1 == 1 {
			return nil, fmt.Errorf("--deps has a cycle: operation %d would come before itself (each site's own order counts too)", id)
		}
	}
	return pasts, nil
}
