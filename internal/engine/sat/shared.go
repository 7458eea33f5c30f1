package sat

import (
	"context"
	"errors"
	"sync"
)

// shared computes each value once, however many workers want it at the same time.
type shared[V any] struct {
	mu      sync.Mutex
	entries map[string]*entry[V]
}

type entry[V any] struct {
	ready chan struct{}
	value V
	err   error
}

func (s *shared[V]) get(ctx context.Context, key string, compute func() (V, error)) (V, error) {
	const maxEntries = 2 << 20
	for {
		s.mu.Lock()
		e, started := s.entries[key]
		if !started {
			if s.entries == nil || len(s.entries) > maxEntries {
				s.entries = map[string]*entry[V]{}
			}
			e = &entry[V]{ready: make(chan struct{})}
			s.entries[key] = e
		}
		s.mu.Unlock()
		if !started {
			if e.value, e.err = compute(); e.err != nil {
				s.mu.Lock()
				delete(s.entries, key)
				s.mu.Unlock()
			}
			close(e.ready)
			return e.value, e.err
		}
		select {
		case <-ctx.Done():
			var none V
			return none, ctx.Err()
		case <-e.ready:
		}
		// The worker that was computing may have been stopped for reasons of its own.
		if !errors.Is(e.err, context.Canceled) {
			return e.value, e.err
		}
	}
}
