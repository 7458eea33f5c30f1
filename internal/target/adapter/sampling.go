package adapter

import (
	"fmt"
	"runtime"
	"sync"

	"otcheck/internal/model"
)

// largestBatch leaves a sampler's other calls for the next batch, so that the adapter works on one batch
// while the sampler works on the answers to another.
const largestBatch = 256

// SamplingLanes is how many goroutines keep a Batched system busy.
const SamplingLanes = 2 * largestBatch

// Batched returns the same adapter for many goroutines that seldom ask the same thing. It remembers
// nothing, and sends the calls that are waiting at one time in one round trip.
func (s *System) Batched() *System {
	b := &batcher{client: s.client}
	batched := *s
	batched.client = newClient(s.name, s.connection)
	batched.direct = b.ask
	return &batched
}

// A batcher gathers calls while the adapter is busy.
type batcher struct {
	client *client

	mu sync.Mutex
	// open is the batch that calls can still join, or nil.
	open *batch
}

type batch struct {
	requests []Request
	replies  []Reply
	err      error
	answered chan struct{}
}

// ask joins the open batch. Whoever opens one sends it, as soon as the adapter is free.
func (b *batcher) ask(r Request) (Reply, error) {
	b.mu.Lock()
	opens := b.open == nil || len(b.open.requests) == largestBatch
	if opens {
		b.open = &batch{answered: make(chan struct{})}
	}
	joined := b.open
	place := len(joined.requests)
	joined.requests = append(joined.requests, r)
	b.mu.Unlock()

	if opens {
		b.send(joined)
	}
	<-joined.answered
	if joined.err != nil {
		return Reply{}, joined.err
	}
	return joined.replies[place], nil
}

func (b *batcher) send(full *batch) {
	defer close(full.answered)
	runtime.Gosched() // lets the goroutines that have just had their answers join
	b.client.exchanging.Lock()
	defer b.client.exchanging.Unlock()
	b.mu.Lock()
	if b.open == full {
		b.open = nil
	}
	b.mu.Unlock()
	if b.client.dead == nil {
		var err error
		if full.replies, err = b.client.connection.Exchange(full.requests); err != nil {
			b.client.dead = fmt.Errorf("the adapter %s %w", b.client.name, err)
		}
	}
	full.err = b.client.dead
}

// Draws implements model.Drawer. A library can draw from its catalogue, which it uses under
// --edits full: just when its sites are not alike.
func (s *System) Draws() bool { return s.Library != nil && !s.sitesAlike }

// WholeSizes: up to this --doc-len, a catalogue lists all its documents even when it is sampled.
// npm/catalogue/documents.js has the same number.
const WholeSizes = 5

// DrawEdits implements model.Drawer.
func (s *System) DrawEdits(doc model.Doc, draw model.Draw) ([]model.Edit, error) {
	parameters, err := model.Encode(draw)
	if err != nil {
		return nil, err
	}
	var ops []model.JSON
	err = call(s, Request{Call: CallSample, Doc: model.JSON(doc), Op: parameters}, "a list", &ops)
	edits := make([]model.Edit, len(ops))
	for i, op := range ops {
		edits[i].Op = op
	}
	return edits, err
}
