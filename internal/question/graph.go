// Package question lists the local questions that decide every trace set of a search, each once.
//
// A replica goes wrong only where two or three forms meet: TP1 or TP2 fails for them. What those
// forms are depends on the steps of T that made them, and on nothing else in the trace set. So the
// graph of those steps is the question, and all trace sets that contain one graph share its answer.
//
// For example, let a and b be made by one client, and x by another who has seen neither. Whatever
// else happens before or after, the server crosses a with x, and then b with T(x, a):
//
//	question 1: TP1 for a and x
//	question 2: TP1 for b and T(x, a)
//
// Three clients with 6 operations have thousands of trace sets, and 451 questions of that size.
package question

import (
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A Step is form A transformed against form B.
type Step struct{ A, B int32 }

// A Graph is a question. Its forms are numbered: first the operations as made, then the steps.
type Graph struct {
	Ops int
	// Steps come after their inputs.
	Steps []Step
	// Tips are the forms that meet. Two ask for TP1, and three for TP2 of each across the other two.
	// A lone tip asks only whether an operation can be made.
	Tips []int32
	// Twins are pairs of operations that may change places without changing the answer.
	Twins [][2]int32
}

// Making is the only question about one operation.
func Making() Graph { return Graph{Ops: 1, Tips: []int32{0}} }

// Cut returns the graph of some tips: g without the forms that they do not come from. The rest keep
// their order, so graphs that were cut from similar ones number their common forms alike.
func (g Graph) Cut(tips ...int32) Graph {
	renumbered := map[int32]int32{}
	var keep func(form int32)
	keep = func(form int32) {
		if _, kept := renumbered[form]; kept {
			return
		}
		renumbered[form] = 0
		if int(form) >= g.Ops {
			keep(g.Steps[int(form)-g.Ops].A)
			keep(g.Steps[int(form)-g.Ops].B)
		}
	}
	for _, tip := range tips {
		keep(tip)
	}
	var cut Graph
	for number, form := range slices.Sorted(maps.Keys(renumbered)) {
		renumbered[form] = int32(number)
		if int(form) < g.Ops {
			cut.Ops++
			continue
		}
		step := g.Steps[int(form)-g.Ops]
		cut.Steps = append(cut.Steps, Step{A: renumbered[step.A], B: renumbered[step.B]})
	}
	for _, tip := range tips {
		cut.Tips = append(cut.Tips, renumbered[tip])
	}
	for _, twins := range g.Twins {
		one, keptOne := renumbered[twins[0]]
		other, keptOther := renumbered[twins[1]]
		if keptOne && keptOther {
			cut.Twins = append(cut.Twins, [2]int32{one, other})
		}
	}
	return cut
}

// Concurrent lists the pairs of operations whose forms meet in a step or among the tips. Those come
// from different sites. A pair may be listed twice.
func (g Graph) Concurrent() [][2]int {
	var pairs [][2]int
	for _, step := range g.Steps {
		pairs = append(pairs, [2]int{g.opOf(step.A), g.opOf(step.B)})
	}
	for i, tip := range g.Tips {
		for _, other := range g.Tips[:i] {
			pairs = append(pairs, [2]int{g.opOf(other), g.opOf(tip)})
		}
	}
	return pairs
}

// opOf returns the operation of which this is a form.
func (g Graph) opOf(form int32) int {
	for int(form) >= g.Ops {
		form = g.Steps[int(form)-g.Ops].A
	}
	return int(form)
}

// A Key is equal for two graphs if, and only if, they differ at most in how their forms are numbered
// and their tips are ordered.
type Key string

// Key spells out the tips' derivations, in the order of tips that gives the least spelling. Forms
// that no tip comes from play no part.
func (g Graph) Key() Key {
	s := speller{graph: g, numbers: make([]uint64, g.Ops+len(g.Steps))}
	var least Key
	for _, tips := range orders(g.Tips) {
		s.spellAll(tips)
		if least == "" || string(s.text) < string(least) {
			least = Key(s.text)
		}
	}
	return least
}

// orders returns every order of a few forms.
func orders(forms []int32) [][]int32 {
	if len(forms) < 2 {
		return [][]int32{forms}
	}
	var all [][]int32
	for i, first := range forms {
		for _, rest := range orders(slices.Concat(forms[:i], forms[i+1:])) {
			all = append(all, append([]int32{first}, rest...))
		}
	}
	return all
}

// The letters of a spelling. A form that was spelt before is referred to by a number past these.
const (
	newOperation = iota
	newStep
	firstTwin
	firstReference
)

// A speller writes forms in prefix notation. The tips b and T(x, a) read "op step op op".
type speller struct {
	graph Graph
	// numbers has the reference to each form that was spelt, and else 0.
	numbers []uint64
	next    uint64
	text    []byte
}

func (s *speller) spellAll(tips []int32) {
	clear(s.numbers)
	s.next = firstReference
	s.text = s.text[:0]
	for _, tip := range tips {
		s.spell(tip)
	}
	var twins [][]uint64
	for _, pair := range s.graph.Twins {
		twins = append(twins, []uint64{s.numbers[pair[0]], s.numbers[pair[1]]})
	}
	slices.SortFunc(twins, slices.Compare)
	for _, pair := range twins {
		s.text = append(s.text, firstTwin)
		s.text = binary.AppendUvarint(s.text, pair[0])
		s.text = binary.AppendUvarint(s.text, pair[1])
	}
}

func (s *speller) spell(form int32) {
	if number := s.numbers[form]; number != 0 {
		s.text = binary.AppendUvarint(s.text, number)
		return
	}
	s.numbers[form] = s.next
	s.next++
	if int(form) < s.graph.Ops {
		s.text = append(s.text, newOperation)
		return
	}
	step := s.graph.Steps[int(form)-s.graph.Ops]
	s.text = append(s.text, newStep)
	s.spell(step.A)
	s.spell(step.B)
}

// String states the question, with one line for each step.
func (g Graph) String() string {
	name := func(form int32) string {
		if int(form) < g.Ops {
			return fmt.Sprintf("op%d", form)
		}
		return fmt.Sprintf("f%d", int(form)-g.Ops)
	}
	var tips []string
	for _, tip := range g.Tips {
		tips = append(tips, name(tip))
	}
	asks := [...]string{"fields(op)", "TP1", "TP2"}[len(tips)-1]
	lines := []string{fmt.Sprintf("can %s fail for %s?", asks, strings.Join(tips, ", "))}
	for i, step := range g.Steps {
		lines = append(lines, fmt.Sprintf("  f%d = T(%s, %s)", i, name(step.A), name(step.B)))
	}
	return strings.Join(lines, "\n")
}
