package property

// Shortcuts are the ways of doing less work that cannot hide a failure of a property. The zero value
// permits none.
type Shortcuts struct {
	// Proof is what the solver must show of single diamonds, on every document, for the property to
	// hold with any number of operations.
	Proof Question
	// Local is what the solver must show of each diamond or crossing that occurs in a search, for the
	// property to hold within its bounds. With NoQuestion the SAT engine cannot check the property.
	Local Question
	// Merging: the property looks only at the documents and forms that replicas have, so histories
	// that agree on those may be treated as one.
	Merging bool
	// Symmetry: the property does not care which site has which number.
	Symmetry bool
	// Listeners: a smallest failure needs at most one site that makes no operation.
	Listeners bool
	// Packing: the property reads documents only through the System, so they may be held in any form.
	Packing bool
	// Memo: the property does not care how often the System is called.
	Memo bool
}

// A Question is what the solver asks of a diamond. Each asks all that the one before it does.
type Question int

// The questions.
const (
	// NoQuestion: nothing about diamonds is known to be enough.
	NoQuestion Question = iota
	// Converges asks for TP1, and for TP2 where the control algorithm needs it.
	Converges
	// KeepsCells also asks that the diamond ends with just the right cells: the first ones and both
	// inserts, less both deletes.
	KeepsCells
	// KeepsTombstones also asks that the algorithm has tombstones, whose cells are one order of all
	// the characters that there ever were.
	KeepsTombstones
)

// and returns the question that settles both q and other.
func (q Question) and(other Question) Question {
	if q == NoQuestion || other == NoQuestion {
		return NoQuestion
	}
	return max(q, other)
}

// Shortcuts returns those that every property of the set permits. An empty set permits none.
func (s Set) Shortcuts() Shortcuts {
	if len(s) == 0 {
		return Shortcuts{}
	}
	all := s[0].Shortcuts
	for _, p := range s[1:] {
		all = Shortcuts{
			Proof:     all.Proof.and(p.Proof),
			Local:     all.Local.and(p.Local),
			Merging:   all.Merging && p.Merging,
			Symmetry:  all.Symmetry && p.Symmetry,
			Listeners: all.Listeners && p.Listeners,
			Packing:   all.Packing && p.Packing,
			Memo:      all.Memo && p.Memo,
		}
	}
	return all
}
