// Package bounds says which scenarios a search covers.
package bounds

import (
	"errors"
	"fmt"
	"slices"

	"otcheck/internal/control"
	"otcheck/internal/model"
	"otcheck/internal/property"
)

// Limits on what can be asked for.
const (
	MaxOps      = 32
	MaxSites    = 32
	MaxDocLen   = 10_000
	MaxWindow   = 10_000
	MaxAlphabet = 32
	MaxMaxLen   = 64
	MaxCompose  = 16
)

// A Length is a greatest document length, or Any.
type Length int

// Any stands for no bound on DocLen, Alphabet or MaxLen.
const Any = -1

// EditKinds says how much of a known library's repertoire a search covers.
type EditKinds string

// The values of --edits.
const (
	BasicEdits EditKinds = ""
	FullEdits  EditKinds = "full"
)

// A Dep says that operation [0] is in the past of operation [1].
type Dep [2]int

// Bounds delimit a search. A field that has no meaning for the System at hand is zero.
type Bounds struct {
	Control model.Control
	// Sites and Ops are maxima. With Iter they are its length and its sum.
	Sites int
	Ops   int
	Iter  []int
	// Deps fixes the operations and their order if it is not nil. Empty means all concurrent.
	Deps   []Dep
	DocLen Length
	Window int
	// Alphabet and MaxLen may be Any. Alphabet has no meaning if the characters are Distinct.
	Alphabet int
	MaxLen   int
	// Documents counts the first documents of an adapter, which chooses them itself.
	Documents int
	// Count asks for the number of failing signature assignments.
	Count bool
	// Property names what is checked besides convergence, as property.Canonical spells it.
	Property []string
	// Compose is how many edits of real code make one operation at most. It is 0, not 1, by default.
	Compose int
	Edits   EditKinds
}

// Default returns the bounds that apply when none is given.
func Default() Bounds {
	return Bounds{Control: control.Default, Sites: 3, Ops: 4, DocLen: 3, Alphabet: 2, MaxLen: 2}
}

// Properties returns all that is to be checked, convergence first.
func (b Bounds) Properties() property.Set { return property.Of(b.Property) }

// Distinct reports whether every character of a scenario must differ from every other.
func (b Bounds) Distinct() bool { return b.Properties().Distinct() }

// EditsPerOp is the most edits that are composed into one operation.
func (b Bounds) EditsPerOp() int { return max(1, b.Compose) }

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
	if _, err := property.Named(b.Property); err != nil {
		return err
	}
	sites := "--sites"
	ops := "--ops"
	if b.Iter != nil {
		sites = "the number of sites in --iter"
		ops = "the sum of --iter"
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
	case !b.Distinct() && !anyOrUpTo(b.Alphabet, MaxAlphabet):
		return fmt.Errorf("--alphabet must be any, or from 1 to %d", MaxAlphabet)
	case !anyOrUpTo(b.MaxLen, MaxMaxLen):
		return fmt.Errorf("--max-len must be any, or from 1 to %d", MaxMaxLen)
	case b.Compose < 0 || b.Compose > MaxCompose:
		return errCompose()
	case b.Edits != BasicEdits && b.Edits != FullEdits:
		return fmt.Errorf("--edits must be basic or full, not %.64q", b.Edits)
	case b.Distinct() && b.Window > 0:
		return errors.New("the list properties exclude --window: blank text has no characters to keep in order")
	case b.Count && b.Alphabet == Any:
		return errors.New("--count needs a number for --alphabet: with any, there is no end to count to")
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

func anyOrUpTo(n, limit int) bool { return n == Any || 1 <= n && n <= limit }

func errCompose() error { return fmt.Errorf("--compose must be from 1 to %d", MaxCompose) }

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
			return nil, fmt.Errorf(
				"--deps has a cycle: operation %d would come before itself (each site's own order counts too)", id)
		}
	}
	return pasts, nil
}
