package work

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
)

type workerFunc func()

func (f workerFunc) Run(context.Context, Unit) (Outcome, error) {
	f()
	return Outcome{}, nil
}

func runOne(ctx context.Context, engine Engine, work workerFunc) (err error) {
	NewPool(1, func(Engine) Worker { return work }).Each(engine, slices.Values([]Unit{{}}), func(w Worker, u Unit) { _, err = w.Run(ctx, u) })
	return err
}

func TestSolverThatIgnoresTheStopLeavesItsUnitUndone(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	if err := runOne(ctx, SAT, func() { stop(); <-t.Context().Done() }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestPanicInAnEngineIsAnError(t *testing.T) {
	for _, engine := range []Engine{Enum, SAT} {
		if err := runOne(t.Context(), engine, func() { panic("bug") }); err == nil || !strings.Contains(err.Error(), "internal error: bug") {
			t.Errorf("%s: got %v", engine, err)
		}
	}
}
