package sandbox

import (
	"context"
	"sync"

	"go.starlark.net/starlark"
)

const (
	// A job that needs more than this in all its calls is slow. These take a few milliseconds.
	quickSteps = 100_000
	quickWork  = 500_000
	// A job of fewer steps runs even after the context has ended, so a finding can still be replayed.
	triflingSteps = 2000
	// maxSlowJobs bounds the memory of all workers together.
	maxSlowJobs = 4
)

// A Runner runs jobs until its context ends. It is safe for concurrent use.
//
// Nothing can interrupt a built-in, so the only way to stop on time is to stop waiting for it. That
// takes a goroutine, which costs as much as a usual job. So a job first runs in place on a small
// allowance, and starts again in a goroutine if that is not enough.
type Runner struct {
	ctx      context.Context
	slow     chan struct{}
	sessions sync.Pool
}

// NewRunner returns a runner that gives up with ctx's error once ctx ends.
func NewRunner(ctx context.Context) *Runner {
	return &Runner{ctx: ctx, slow: make(chan struct{}, maxSlowJobs)}
}

// A Session is one attempt at a job, which may make several calls.
type Session struct {
	Thread *starlark.Thread
	meter  meter
	// quick: all calls share the small allowance. Otherwise each has the whole budget.
	quick      bool
	outOfSteps bool
}

func newSession(quick bool) *Session {
	s := &Session{Thread: &starlark.Thread{Print: func(*starlark.Thread, string) {}}, quick: quick}
	s.Thread.SetLocal(meterKey, &s.meter)
	s.Thread.OnMaxSteps = func(thread *starlark.Thread) {
		s.outOfSteps = true
		thread.Cancel("too many steps")
	}
	if quick {
		s.Thread.SetMaxExecutionSteps(quickSteps)
	} else {
		s.Thread.SetMaxExecutionSteps(StepBudget)
	}
	s.meter.left = WorkBudget
	return s
}

// Call calls a function of a guarded file.
func (s *Session) Call(function starlark.Value, args ...starlark.Value) (starlark.Value, error) {
	if !s.quick {
		s.Thread.Steps = 0
		s.meter.left = WorkBudget
	}
	return starlark.Call(s.Thread, function, args, nil)
}

// Run does a job. It may start the job twice, so the job must have no effect but its result.
func Run[T any](r *Runner, job func(*Session) (T, error)) (T, error) {
	s, ok := r.sessions.Get().(*Session)
	if !ok {
		s = newSession(true)
	}
	s.Thread.Steps = 0
	s.meter.left = quickWork
	result, err := job(s)
	if s.outOfSteps || s.meter.exhausted {
		return RunAside(r, job)
	}
	spent := int(s.Thread.Steps) + (quickWork-s.meter.left)/int(building)
	r.sessions.Put(s)
	if spent > triflingSteps && r.ctx.Err() != nil {
		var none T
		return none, r.ctx.Err()
	}
	return result, err
}

// RunAside does a job once, in a goroutine and a session of its own.
func RunAside[T any](r *Runner, job func(*Session) (T, error)) (T, error) {
	type outcome struct {
		result   T
		err      error
		panicked any
	}
	var none T
	select {
	case r.slow <- struct{}{}:
	case <-r.ctx.Done():
		return none, r.ctx.Err()
	}
	s := newSession(false)
	done := make(chan outcome, 1)
	go func() {
		var o outcome
		defer func() {
			o.panicked = recover()
			<-r.slow
			done <- o
		}()
		o.result, o.err = job(s)
	}()
	select {
	case o := <-done:
		if o.panicked != nil {
			panic(o.panicked)
		}
		return o.result, o.err
	case <-r.ctx.Done():
		s.Thread.Cancel("stopped")
		return none, r.ctx.Err()
	}
}
