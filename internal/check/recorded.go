package check

import (
	"cmp"
	"context"
	"errors"

	"otcheck/encode"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/search"
	"otcheck/internal/search/state"
	"otcheck/internal/target/adapter"
	"otcheck/internal/target/algorithm"
)

// Recorded is Check that keeps its finished work in a state folder, and resumes from it. If dir is
// empty, it is just Check.
func Recorded(ctx context.Context, t *Target, o Options, dir string) (*Result, error) {
	if dir == "" {
		return Check(ctx, t, o)
	}
	var folder *state.Folder
	o.OpenLedger = func(engine work.Engine, solver string, layout work.Layout) (search.Ledger, work.Layout, error) {
		if folder != nil {
			if err := folder.Close(); err != nil {
				return nil, layout, err
			}
		}
		run := state.Run{
			Wanted: state.Manifest{Target: t.About, Engine: engine, Solver: solver, Layout: layout},
			Shard:  o.Shard,
			Trusts: func(stored state.Manifest) bool {
				return (solver != "" || !usesSolver(stored.Layout)) && isSound(stored, t.System.Traits())
			},
		}
		if system, isRealCode := t.System.(*adapter.System); isRealCode {
			run.Witness = system.Witness(o.Shard.Count)
		}
		var err error
		if folder, err = state.Resume(ctx, dir, run); err != nil {
			return nil, layout, err
		}
		stored := folder.Layout
		// A claim that no recorded unit rests on may still be wrong, and the units to come must not use it.
		stored.Traits.IDsOpaque = stored.Traits.IDsOpaque && layout.Traits.IDsOpaque
		return folder, stored, nil
	}
	result, err := Check(ctx, t, o)
	if folder == nil {
		return result, err
	}
	if result != nil {
		result.Reuse = folder.Reuse(result.Resumed)
	}
	return result, cmp.Or(err, folder.Close())
}

// Merge adds up the records in a state folder. It needs neither the target nor a solver program.
func Merge(ctx context.Context, dir string) (*Result, error) {
	merged, err := state.Merge(ctx, dir, func(stored state.Manifest) (bool, error) { return audit(ctx, stored) })
	if err != nil {
		return nil, err
	}
	result := &Result{Result: merged.Result, Target: merged.Manifest.Target, Solver: merged.Manifest.Solver}
	result.Reuse = merged.Reuse
	return result, nil
}

// audit is isSound for merge, which has only the algorithm's text in the manifest to go by.
func audit(ctx context.Context, stored state.Manifest) (bool, error) {
	if stored.Format == state.Format || stored.Target.Source == "" {
		return true, nil
	}
	a, err := algorithm.Parse(stored.Target.File, stored.Target.Source)
	if err != nil {
		return false, err
	}
	if !stored.Layout.Proved {
		return isSound(stored, a.Traits), nil
	}
	return provesAgain(ctx, a, stored.Layout)
}

// provesAgain starts the stored search, and stops it once it is known whether a proof covers it.
func provesAgain(ctx context.Context, a *algorithm.Algorithm, stored work.Layout) (bool, error) {
	b := stored.Bounds
	b.MaxLen = max(1, b.MaxLen) // it is stored as 0 where it means nothing
	target, err := FileTarget(a.File, a, b)
	if err != nil {
		return false, err
	}
	errStop := errors.New("the layout is known")
	proved := false
	stop := func(_ work.Engine, _ string, layout work.Layout) (search.Ledger, work.Layout, error) {
		proved = layout.Proved
		return nil, layout, errStop
	}
	_, err = Check(ctx, target, Options{Bounds: b, Off: stored.Off, OpenLedger: stop})
	if errors.Is(err, errStop) || model.Is[*encode.Refusal](err) {
		return proved, nil
	}
	return false, cmp.Or(err, ctx.Err())
}
