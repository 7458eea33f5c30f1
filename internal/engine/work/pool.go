package work

import (
	"context"
	"fmt"
	"iter"
	"sync"
	"time"
)

// A Pool runs units on a fixed number of goroutines, each with a worker of its own for each engine.
type Pool struct {
	newWorker func(Engine) Worker
	workers   []map[Engine]Worker
}

// NewPool returns a pool that makes workers as it needs them.
func NewPool(size int, newWorker func(Engine) Worker) *Pool {
	p := &Pool{newWorker: newWorker}
	for range size {
		p.workers = append(p.workers, map[Engine]Worker{})
	}
	return p
}

// Each hands the units out in order, and returns when all are handled. units runs on the caller's
// goroutine, a little ahead of handle.
func (p *Pool) Each(engine Engine, units iter.Seq[Unit], handle func(Worker, Unit)) {
	const lookAhead = 64
	queue := make(chan Unit, lookAhead)
	var group sync.WaitGroup
	for _, own := range p.workers {
		group.Go(func() {
			for u := range queue {
				if own[engine] == nil {
					own[engine] = p.guardedWorker(engine)
				}
				handle(own[engine], u)
			}
		})
	}
	for u := range units {
		queue <- u
	}
	close(queue)
	group.Wait()
}

func (p *Pool) guardedWorker(engine Engine) Worker {
	if engine == SAT {
		return impatient{recovering{p.newWorker(engine)}}
	}
	return recovering{p.newWorker(engine)}
}

// impatient leaves a worker behind that is slow to stop, as a solver is while it takes in millions
// of clauses. The worker must be able to run another unit meanwhile.
type impatient struct{ Worker }

func (i impatient) Run(ctx context.Context, u Unit) (Outcome, error) {
	const timeToCleanUp = 300 * time.Millisecond
	var outcome Outcome
	ended := make(chan error, 1)
	go func() {
		var err error
		outcome, err = i.Worker.Run(ctx, u)
		ended <- err
	}()
	select {
	case err := <-ended:
		return outcome, err
	case <-ctx.Done():
	}
	select {
	case err := <-ended:
		return outcome, err
	case <-time.After(timeToCleanUp):
		return Outcome{}, ctx.Err()
	}
}

// recovering turns a bug in an engine into an error, so that the search ends without a verdict.
type recovering struct{ Worker }

func (r recovering) Run(ctx context.Context, u Unit) (outcome Outcome, err error) {
	defer func() {
		if reason := recover(); reason != nil {
			outcome, err = Outcome{}, fmt.Errorf("internal error: %v", reason)
		}
	}()
	return r.Worker.Run(ctx, u)
}
