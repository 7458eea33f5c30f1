package work

import (
	"context"
	"fmt"
	"iter"
	"sync"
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
					own[engine] = recovering{p.newWorker(engine)}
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
