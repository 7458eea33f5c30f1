package question

import (
	"context"
	"iter"
	"math/bits"
	"slices"

	"otcheck/internal/trace"
)

// Peers agree if TP1 holds for every two, and TP2 for every three, operations that are ready after
// one set. Given that for smaller sets, a form depends only on the set that it comes after, so one
// derivation stands for all. The question then depends on nothing but the causal order of that set
// and its tips.
//
// If some operations are in the past of all the others, no step meets both kinds. The question is
// then that of the later ones alone, which is on a shorter list.

// A Diamond is a question as it lies in one causal order.
type Diamond struct {
	Question
	// TipOps are the operations that meet, after all the others.
	TipOps []int
}

// Orders yields each causal order of so many operations that has questions of that size, with them.
// Its sites are not filled in: Family.Sharings gives the ways to.
func (s Scope) Orders(ctx context.Context, ops int) iter.Seq2[trace.Family, []Diamond] {
	return func(yield func(trace.Family, []Diamond) bool) {
		for _, pasts := range s.causalOrders(ctx, ops) {
			order := unshared(pasts)
			if splits(order) {
				continue
			}
			if ctx.Err() != nil || !yield(order, topDiamonds(order)) {
				return
			}
		}
	}
}

func (s Scope) diamonds(ctx context.Context, ops int) (*List, error) {
	l := newLister()
	for _, ofOrder := range s.Orders(ctx, ops) {
		for _, d := range ofOrder {
			l.add(d.Graph, d.Key)
		}
	}
	return l.finish(), ctx.Err()
}

// splits reports whether the first few operations are in the past of all the others.
func splits(order trace.Family) bool {
	inEveryPast := order.Everything()
	for first := order.Ops() - 1; first > 0; first-- {
		inEveryPast &= order.Past[first]
		if inEveryPast.Len() == first {
			return true
		}
	}
	return false
}

// topDiamonds returns the diamonds that contain all the operations.
func topDiamonds(order trace.Family) []Diamond {
	var diamonds []Diamond
	ask := func(tips ...int) {
		graph := diamond(order, tips)
		diamonds = append(diamonds, Diamond{Question: Question{Graph: graph, Key: graph.Key()}, TipOps: tips})
	}
	latest := slices.Collect(order.Latest(order.Everything()).All())
	for i, a := range latest {
		for j := i + 1; j < len(latest); j++ {
			ask(a, latest[j])
			for _, c := range latest[j+1:] {
				ask(a, latest[j], c)
			}
		}
	}
	return diamonds
}

func diamond(order trace.Family, tips []int) Graph {
	context := order.Everything()
	for _, tip := range tips {
		context = context.Without(tip)
	}
	l := lattice{order: order, graph: Graph{Ops: order.Ops()}, forms: map[placed]int32{}}
	for op := range context.All() {
		for other := range (context >> (op + 1) << (op + 1)).All() {
			if alike(order, op, other) {
				l.graph.Twins = append(l.graph.Twins, [2]int32{int32(op), int32(other)})
				break
			}
		}
	}
	var forms []int32
	for _, tip := range tips {
		forms = append(forms, l.form(tip, context))
	}
	return l.graph.Cut(forms...)
}

// alike reports whether two operations have the same past and the same future.
func alike(order trace.Family, a, b int) bool {
	tellsApart := func(past trace.Set) bool { return past.Has(a) != past.Has(b) }
	return order.Past[a] == order.Past[b] && !slices.ContainsFunc(order.Past, tellsApart)
}

// A lattice reaches each set by executing its operations in the order of their numbers.
type lattice struct {
	order trace.Family
	graph Graph
	forms map[placed]int32
}

// placed is an operation that comes after a set.
type placed struct {
	op      int
	context trace.Set
}

func (l *lattice) form(op int, context trace.Set) int32 {
	concurrent := context &^ l.order.Past[op]
	if concurrent == 0 {
		return int32(op)
	}
	key := placed{op: op, context: context}
	if form, known := l.forms[key]; known {
		return form
	}
	last := bits.Len64(uint64(concurrent)) - 1
	before := context.Without(last)
	step := Step{A: l.form(op, before), B: l.form(last, before)}
	l.forms[key] = int32(l.graph.Ops + len(l.graph.Steps))
	l.graph.Steps = append(l.graph.Steps, step)
	return l.forms[key]
}
