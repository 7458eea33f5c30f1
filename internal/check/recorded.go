package check

import (
	"cmp"
	"context"
	"errors"

	"otcheck/encode"
	"otcheck/internal/bounds"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/replay"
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
	if err == nil && folder.Format != state.Format {
		err = bringUpToDate(ctx, t, folder.Layout, result)
	}
	return result, cmp.Or(err, folder.Close())
}

// bringUpToDate completes a result that rests on work of the first release.
func bringUpToDate(ctx context.Context, t *Target, stored work.Layout, result *Result) error {
	if err := replayAnew(ctx, t, result); err != nil {
		return err
	}
	return redoFirstSwaps(ctx, t, stored, &result.Result)
}

// replayAnew gives a finding of an earlier release all that today's reports show of one.
func replayAnew(ctx context.Context, t *Target, result *Result) error {
	if result.Finding == nil {
		return nil
	}
	run, err := replay.ReplayContext(ctx, t.Confirming, result.Finding.Run.Scenario)
	if _, gaveUp := GaveUp(ctx, err); gaveUp {
		return nil
	} else if err != nil {
		return err
	}
	if run.Failure == "" {
		return errors.New("the recorded failure no longer occurs, so the code has changed; use another folder")
	}
	result.Finding.Run = withVariedLetters(t.Confirming, run, result.Bounds)
	return nil
}

// Merge adds up the records in a state folder. It needs neither the target nor a solver program.
func Merge(ctx context.Context, dir string) (*Result, error) {
	// earlier is the algorithm of a folder of the first release, whose work must be audited.
	var earlier *Target
	merged, err := state.Merge(ctx, dir, func(stored state.Manifest) (trusted bool, err error) {
		if stored.Format == state.Format || stored.Target.Source == "" {
			return true, nil
		}
		if earlier, err = storedTarget(stored); err != nil {
			return false, err
		}
		if stored.Layout.Proved {
			return provesAgain(ctx, earlier, stored.Layout)
		}
		return isSound(stored, earlier.System.Traits()), nil
	})
	if err != nil {
		return nil, err
	}
	result := &Result{Result: merged.Result, Target: merged.Manifest.Target, Solver: merged.Manifest.Solver}
	if earlier == nil {
		return result, nil
	}
	result.Target = earlier.About
	return result, bringUpToDate(ctx, earlier, merged.Manifest.Layout, result)
}

func storedTarget(stored state.Manifest) (*Target, error) {
	a, err := algorithm.Parse(stored.Target.File, stored.Target.Source)
	if err != nil {
		return nil, err
	}
	return FileTarget(stored.Target.Name, a, asGiven(stored.Layout.Bounds))
}

// asGiven undoes Target.Limit, which stores 0 for a length that means nothing to the file.
func asGiven(b bounds.Bounds) bounds.Bounds {
	b.MaxLen = cmp.Or(b.MaxLen, bounds.Default().MaxLen)
	return b
}

// provesAgain starts the stored search, and stops it once it is known whether a proof covers it.
func provesAgain(ctx context.Context, t *Target, stored work.Layout) (bool, error) {
	errStop := errors.New("the layout is known")
	proved := false
	stop := func(_ work.Engine, _ string, layout work.Layout) (search.Ledger, work.Layout, error) {
		proved = layout.Proved
		return nil, layout, errStop
	}
	_, err := Check(ctx, t, Options{Bounds: asGiven(stored.Bounds), Off: stored.Off, OpenLedger: stop})
	if errors.Is(err, errStop) || model.Is[*encode.Refusal](err) {
		return proved, nil
	}
	return false, cmp.Or(err, ctx.Err())
}
