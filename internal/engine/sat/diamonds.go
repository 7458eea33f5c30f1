package sat

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strconv"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/work"
	"otcheck/internal/trace"
)

// The numbers of tips, by what they ask for.
const (
	tipsOfTP1 = 2
	tipsOfTP2 = 3
)

// diamondsHold asks this part's diamonds. Each answer assumes those on smaller contexts, which other
// parts ask; a part that finds one failing answers for the whole family instead.
func (t *task) diamondsHold(ctx context.Context) (bool, error) {
	deepest := t.unit.Family.Ops() - tipsOfTP1
	if t.bySwaps() {
		deepest = t.unit.Part // a swap's part answers only for itself
	}
	count := 0
	for key, d := range t.unproved(ctx, t.allDiamonds(deepest)) {
		count++
		// The parts of any other family take its diamonds in turn.
		mine := t.bySwaps() || count%t.unit.Parts == t.unit.Part
		if !mine {
			continue
		}
		if holds, err := t.diamondHolds(ctx, t.layout.Bounds, key, d); !holds {
			return false, err
		}
	}
	return ctx.Err() == nil, ctx.Err()
}

// SmallDiamondsHold asks the families' diamonds of at most so many operations. It proves nothing
// about larger ones, but foretells whether the engine will need whole queries.
func (e *Engine) SmallDiamondsHold(ctx context.Context, families []trace.Family, ops int) (bool, error) {
	for _, f := range families {
		t := &task{Engine: e, layout: e.layout, unit: work.Unit{Family: f}}
		if !t.byDiamonds() {
			return false, nil
		}
		for key, d := range t.unproved(ctx, f.Diamonds()) {
			// Contexts come in rising size, so no later diamond with two tips is small enough.
			if d.Context().Len()+tipsOfTP1 > ops {
				break
			}
			if d.Ops() > ops {
				continue
			}
			if holds, err := t.diamondHolds(ctx, e.layout.Bounds, key, d); !holds {
				return false, err
			}
		}
	}
	return true, ctx.Err()
}

// unproved yields, with its key, each different diamond that no proof covers. It ends with ctx, so
// the caller must check that before it takes the end for the last diamond.
func (t *task) unproved(ctx context.Context, diamonds iter.Seq[trace.Diamond]) iter.Seq2[string, trace.Diamond] {
	return func(yield func(string, trace.Diamond) bool) {
		seen := map[string]bool{}
		for d := range diamonds {
			if ctx.Err() != nil {
				return
			}
			key := d.Key()
			if seen[key] || t.proofs.settle(d.Tips) {
				continue
			}
			seen[key] = true
			if !yield(key, d) {
				return
			}
		}
	}
}

func (t *task) diamondHolds(ctx context.Context, b bounds.Bounds, key string, d trace.Diamond) (bool, error) {
	ask := func() (bool, error) { return t.askDiamond(ctx, b, d) }
	return t.diamonds.get(ctx, strconv.Itoa(int(b.DocLen))+" "+key, ask)
}

// allDiamonds yields the family's diamonds. Among interchangeable sites all contexts of one size are
// alike, so it yields one with two tips and one with three for each size up to deepest. For example,
// at depth 2 the context is {0, 1}, and the tips are 2 and 3, or 2, 3 and 4.
func (t *task) allDiamonds(deepest int) iter.Seq[trace.Diamond] {
	f := t.unit.Family
	if !t.layout.Interchangeable(f) {
		return f.Diamonds()
	}
	var depths []int
	for depth := range deepest + 1 {
		depths = append(depths, depth)
	}
	if deepest > 1 {
		// The depth just below comes last, because another worker is probably on it.
		slices.Reverse(depths[deepest-1:])
	}
	return func(yield func(trace.Diamond) bool) {
		for _, depth := range depths {
			below := trace.Set(1<<depth - 1)
			if !yield(f.Diamond(below, depth, depth+1)) {
				return
			}
			hasThirdTip := depth+tipsOfTP2 <= f.Ops()
			if hasThirdTip && !yield(f.Diamond(below, depth, depth+1, depth+2)) {
				return
			}
		}
	}
}

func (t *task) askDiamond(ctx context.Context, b bounds.Bounds, d trace.Diamond) (bool, error) {
	q, err := t.solvers.newQuery(ctx, func() string {
		asks := [...]string{"can fields(op) fail for", "can TP1 fail for", "can TP2 fail for"}[d.Tips-1]
		return fmt.Sprintf("diamond: %s the last %d of these, after the others?\n%s", asks, d.Tips, describe(d.Family))
	})
	if err != nil {
		return false, err
	}
	defer func() { t.queries += q.Calls }()
	return t.algorithm.DiamondHolds(ctx, q, b, d, !t.layout.Off.Symmetry)
}
