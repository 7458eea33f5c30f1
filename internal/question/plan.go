package question

import (
	"iter"

	"otcheck/internal/trace"
)

// crossingsOf yields a graph for each pair of a plan's forms that are transformed against each other.
// Its forms are numbered as the plan's.
func crossingsOf(plan *trace.Plan) iter.Seq[Graph] {
	return func(yield func(Graph) bool) {
		g := Graph{Ops: plan.Ops()}
		for _, form := range plan.Forms[plan.Ops():] {
			g.Steps = append(g.Steps, Step{A: int32(form.A), B: int32(form.B)})
		}
		seen := map[Step]bool{}
		for _, step := range g.Steps {
			seen[step] = true
			g.Tips = []int32{step.A, step.B}
			if !seen[Step{A: step.B, B: step.A}] && !yield(g) {
				return
			}
		}
	}
}

// CrossingsOf returns the questions that decide a plan behind a server, or between two sites.
func CrossingsOf(plan *trace.Plan) *List {
	l := newLister()
	l.add(Making(), Making().Key())
	for g := range crossingsOf(plan) {
		cut := g.Cut(g.Tips...) // its key is quicker to spell
		l.add(cut, cut.Key())
	}
	return l.finish()
}

// CrossingsIn returns the pairs of a plan's forms that cross with one of the keys.
func CrossingsIn(plan *trace.Plan, keys map[Key]bool) [][]int {
	var pairs [][]int
	for g := range crossingsOf(plan) {
		if keys[g.Key()] {
			pairs = append(pairs, []int{int(g.Tips[0]), int(g.Tips[1])})
		}
	}
	return pairs
}
