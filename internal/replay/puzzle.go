package replay

import "otcheck/internal/target/text"

// A PuzzleKind is a well-known way for a function to fail.
type PuzzleKind string

// The puzzles that replay can recognise in an algorithm file.
const (
	// OpenTie: two inserts are at one position, and both move or both stay.
	OpenTie PuzzleKind = "open-tie"
	// FalseTie: two inserts stood apart until a delete closed the gap, and the tie-break then swaps
	// them or drops one. On "a", for example: ins(0,"y"), del(0) and ins(1,"x") give "xy".
	FalseTie PuzzleKind = "false-tie"
)

// A Puzzle names the operations that play its parts, by their index in the scenario.
type Puzzle struct {
	Kind PuzzleKind `json:"kind"`
	// Inserts are the two that tie. In a false tie, the left one comes first.
	Inserts [2]int `json:"inserts"`
	// Delete closed the gap of a false tie.
	Delete int `json:"delete"`
}

// soleChange returns what a form does, if that is one insert or one delete on text.
func soleChange(f *form) (change text.Change, ok bool) {
	if op, isText := f.value.(text.Op); isText && f.err == nil && len(op.Changes()) == 1 {
		return op.Changes()[0], true
	}
	return text.Change{}, false
}

func insertPosition(f *form) (pos int, isInsert bool) {
	change, ok := soleChange(f)
	return change.Pos, ok && change.IsInsert()
}

// tiedAt returns the position of the two inserts from which f was derived, if they have the same.
func tiedAt(f *form) (pos int, tied bool) {
	posA, insertA := insertPosition(f.a)
	posB, insertB := insertPosition(f.b)
	return posA, insertA && insertB && posA == posB
}

// openTie looks at T(b, a) and T(a, b).
func openTie(f, g *form) *Puzzle {
	tie, tied := tiedAt(f)
	posF, insertF := insertPosition(f)
	posG, insertG := insertPosition(g)
	if !tied || !insertF || !insertG || (posF == tie) != (posG == tie) {
		return nil
	}
	return &Puzzle{Kind: OpenTie, Inserts: [2]int{g.op, f.op}}
}

// falseTie reports whether f is the result of a false tie. It follows both inserts back through the
// operations that both were transformed against, to where they still stood apart.
func falseTie(f *form) *Puzzle {
	tie, tied := tiedAt(f)
	if !tied {
		return nil
	}
	for a, b := f.a, f.b; a.a != nil && b.a != nil && a.b.op == b.b.op; a, b = a.a, b.a {
		posA, insertA := insertPosition(a.a)
		posB, insertB := insertPosition(b.a)
		if !insertA || !insertB {
			return nil
		}
		if posA == posB {
			continue
		}
		closer, isSole := soleChange(a.b)
		result, survives := insertPosition(f)
		keepsOrder := survives && (result == tie) == (posA < posB)
		if !isSole || closer.IsInsert() || keepsOrder {
			return nil
		}
		puzzle := &Puzzle{Kind: FalseTie, Inserts: [2]int{a.op, b.op}, Delete: a.b.op}
		if posA > posB {
			puzzle.Inserts = [2]int{b.op, a.op}
		}
		return puzzle
	}
	return nil
}
