package adapter

import (
	"context"
	"fmt"
	"runtime"
	"sync"

	"otcheck/internal/bounds"
	"otcheck/internal/model"
)

const (
	// largestBatch leaves other calls for the next batch, so that the adapter works on one batch while
	// the sampler works on the answers to another.
	largestBatch = 256
	// recentCalls are remembered. Neighbouring samples share calls, and distant ones seldom do.
	recentCalls = 1 << 15
	// mostProcesses serve one library. The sampler could not keep more of them busy.
	mostProcesses = 8
)

// A Batched System is an adapter for the many goroutines of a sampler. It sends the calls that are
// waiting at one time in one round trip. Close leaves the adapter that it was made from running.
type Batched struct {
	*System
	// Lanes is how many goroutines keep it busy.
	Lanes int

	stop    context.CancelFunc
	helpers sync.WaitGroup
	// startHelpers is called when the calls first outgrow recent, so that a short run starts none.
	startHelpers func()
	// idle holds the clients of the processes that have no batch to work on.
	idle chan *client

	mu sync.Mutex
	// open is the batch that calls can still join, or nil.
	open   *batch
	recent map[Request]ticket
}

type batch struct {
	requests []Request
	replies  []Reply
	err      error
	answered chan struct{}
}

// A ticket says where the reply to a call is, or will be.
type ticket struct {
	batch *batch
	place int
}

// Batch returns the adapter, which was opened within b, in the form for a sampler. A library gets a
// process for each worker. Other adapters keep their one, for they may hold a port or a file.
func (s *System) Batch(ctx context.Context, b bounds.Bounds, workers int) *Batched {
	first, isProcess := s.connection.(*process)
	processes := 1
	if isProcess && s.Library != nil {
		processes = min(workers, mostProcesses)
	}
	system := *s
	batched := &Batched{
		System: &system,
		Lanes:  (processes + 1) * largestBatch,
		idle:   make(chan *client, processes),
		recent: map[Request]ticket{},
	}
	system.client = newClient(s.name, s.connection)
	system.direct = batched.join
	batched.idle <- s.client
	ctx, batched.stop = context.WithCancel(ctx)
	batched.startHelpers = sync.OnceFunc(func() {
		for range processes - 1 {
			o := Options{Bounds: b, Sampling: true, Patience: first.patience}
			batched.helpers.Go(func() { batched.help(ctx, s, o) })
		}
	})
	return batched
}

// help runs one more process of a library until ctx ends. Without it, sampling is only slower.
func (b *Batched) help(ctx context.Context, s *System, o Options) {
	helper, err := openLibrary(ctx, s.name, s.Library.Package, o)
	if err != nil {
		return
	}
	defer helper.Close()
	if helper.Fingerprint == s.Fingerprint {
		b.idle <- helper.client
		<-ctx.Done()
	}
}

// Close ends the processes that Batch added.
func (b *Batched) Close() {
	b.stop()
	b.helpers.Wait()
}

// join puts a call in the open batch. Whoever opens one sends it, as soon as a process is idle.
func (b *Batched) join(r Request) (Reply, error) {
	b.mu.Lock()
	t, known := b.recent[r]
	opens := !known && (b.open == nil || len(b.open.requests) == largestBatch)
	if opens {
		b.open = &batch{answered: make(chan struct{})}
	}
	if !known {
		if len(b.recent) == recentCalls {
			clear(b.recent)
			b.startHelpers()
		}
		t = ticket{batch: b.open, place: len(b.open.requests)}
		b.open.requests = append(b.open.requests, r)
		b.recent[r] = t
	}
	b.mu.Unlock()

	if opens {
		b.send(t.batch)
	}
	<-t.batch.answered
	if t.batch.err != nil {
		return Reply{}, t.batch.err
	}
	return t.batch.replies[t.place], nil
}

func (b *Batched) send(calls *batch) {
	defer close(calls.answered)
	runtime.Gosched() // lets the goroutines that have just had their answers join
	c := <-b.idle
	defer func() { b.idle <- c }()
	b.mu.Lock()
	if b.open == calls {
		b.open = nil
	}
	b.mu.Unlock()

	c.exchanging.Lock()
	defer c.exchanging.Unlock()
	if c.dead == nil {
		var err error
		if calls.replies, err = c.connection.Exchange(calls.requests); err != nil {
			c.dead = fmt.Errorf("the adapter %s %w", c.name, err)
		}
	}
	calls.err = c.dead
}

// Draws implements model.Drawer. A library can draw from its catalogue, which it uses under
// --edits full: just when its sites are not alike.
func (s *System) Draws() bool { return s.Library != nil && !s.sitesAlike }

// WholeSizes is the --doc-len up to which a catalogue lists all its documents even when it is sampled.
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
