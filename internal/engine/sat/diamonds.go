package sat

import (
	"context"
	"fmt"
	"iter"
	"strconv"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/work"
	"otcheck/internal/trace"
)

// diamondsHold asks this part's diamonds. Each answer assumes those on smaller contexts, which other
// parts ask; a part that finds one failing answers for the whole family instead.
func (t *task) diamondsHold(ctx context.Context) (bool, error) {
	deepest, count := t.unit.Family.Ops()-2, 0
	if t.bySwaps() {
		deepest = t.unit.Part // a swap's part answers only for itself
	}
	for key, d := range t.unproved(ctx, t.allDiamonds(deepest)) {
		if count++; !t.bySwaps() && count%t.unit.Parts != t.unit.Part {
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
			if d.Context().Len() > ops-2 {
				break
			} else if d.Ops() > ops {
				continue
			}
			if holds, err := t.diamondHolds(ctx, e.layout.Bounds, key, d); !holds {
				return false, err
			}
		}
	}
	return true, ctx.Err()
}

// unproved yields, with its key, one diamond of each shape that no proof covers. It ends with ctx.
func (t *task) unproved(ctx context.Context, diamonds iter.Seq[trace.Diamond]) iter.Seq2[string, trace.Diamond] {
	return func(yield func(string, trace.Diamond) bool) {
		seen := map[string]bool{}
		for d := range diamonds {
			key := d.Key()
			skip := t.proofs.settle(d.Tips) || seen[key]
			if seen[key] = true; ctx.Err() != nil || !skip && !yield(key, d) {
				return
			}
		}
	}
}

func (t *task) diamondHolds(ctx context.Context, b bounds.Bounds, key string, d trace.Diamond) (bool, error) {
	return t.diamonds.get(ctx, strconv.Itoa(int(b.DocLen))+" "+key, func() (bool, error) { return t.askDiamond(ctx, b, d) })
}

// allDiamonds yields the family's diamonds. For interchangeable sites that is one of each kind for
// each depth up to deepest. The one just below comes last, because another worker is probably on it.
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
		depths[deepest], depths[deepest-1] = deepest-1, deepest
	}
	return func(yield func(trace.Diamond) bool) {
		for _, depth := range depths {
			below := trace.Set(1<<depth - 1)
			if !yield(f.Diamond(below, depth, depth+1)) || depth+2 < f.Ops() && !yield(f.Diamond(below, depth, depth+1, depth+2)) {
				return
			}
		}
	}
}

func (t *task) askDiamond(ctx context.Context, b bounds.Bounds, d trace.Diamond) (bool, error) {
	q, err := t.solvers.newQuery(ctx, func() string {
		question := [...]string{"can fields(op) fail for", "can TP1 fail for", "can TP2 fail for"}[d.Tips-1]
		return fmt.Sprintf("diamond: %s the last %d of these, after the others?\n%s", question, d.Tips, describe(d.Family))
	})
	if err != nil {
		return false, err
	}
	defer func() { t.queries += q.Calls }()
	return t.algorithm.DiamondHolds(ctx, q, b, d, !t.layout.Off.Symmetry)
}
