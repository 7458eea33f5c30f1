package adapter

import (
	"fmt"
	"slices"
	"sync"
)

// A Connection answers requests in order, one batch at a time. After an error it is dead.
type Connection interface {
	Exchange([]Request) ([]Reply, error)
	Close()
}

const (
	maxCacheBytes = 256 << 20
	bytesPerEntry = 250
	// spotCheckEvery: so many new calls go by between two that are asked again.
	spotCheckEvery = 32
)

// A client asks each distinct call once, and checks on a few that answers do not change: every memo
// table rests on that.
type client struct {
	name string
	// direct, if set, answers every call in place of the cache and the connection.
	direct func(Request) (Reply, error)

	// exchanging is held for a round trip. Readers of the cache need only mu.
	exchanging sync.Mutex
	connection Connection
	dead       error
	asked      map[string]int
	recheck    []Request

	mu       sync.RWMutex
	cache    map[Request]Reply
	bytes    int
	verified map[Request]bool
	// sampler is set while a state folder wants facts.
	sampler *sampler
}

func newClient(name string, connection Connection) *client {
	return &client{
		name:       name,
		connection: connection,
		asked:      map[string]int{},
		cache:      map[Request]Reply{},
		verified:   map[Request]bool{},
	}
}

func (c *client) setSampler(p *sampler) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.sampler = p
}

func (c *client) cached(r Request) (Reply, bool) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	reply, known := c.cache[r]
	return reply, known
}

func (c *client) ask(r Request) (Reply, error) {
	if c.direct != nil {
		return c.direct(r)
	}
	for {
		if reply, known := c.cached(r); known {
			return reply, nil
		} else if err := c.fetch([]Request{r}); err != nil {
			return Reply{}, err
		}
	}
}

// fetch brings the answers that are not in the cache into it.
func (c *client) fetch(requests []Request) error {
	if c.direct != nil {
		return nil
	}
	known := func(r Request) bool { _, ok := c.cached(r); return ok }
	if requests = slices.DeleteFunc(requests, known); len(requests) == 0 {
		return nil
	}
	c.exchanging.Lock()
	defer c.exchanging.Unlock()
	batch := c.recheck
	c.recheck = nil
	inBatch := make(map[Request]bool, len(requests))
	for _, r := range requests {
		if known(r) || inBatch[r] {
			continue
		}
		inBatch[r] = true
		batch = append(batch, r)
		if c.asked[r.Call]%spotCheckEvery == 0 && r.bearsOnVerdict() {
			c.recheck = append(c.recheck, r)
		}
		c.asked[r.Call]++
	}
	return c.exchange(batch)
}

// verify asks a call several times over, once in a run. A finding must not rest on a coin toss.
func (c *client) verify(r Request) error {
	const repeats = 8
	if c.direct != nil {
		return nil
	}
	c.exchanging.Lock()
	defer c.exchanging.Unlock()
	if c.verified[r] {
		return c.dead
	}
	c.verified[r] = true
	return c.exchange(slices.Repeat([]Request{r}, repeats))
}

func (c *client) exchange(batch []Request) error {
	if c.dead != nil || len(batch) == 0 {
		return c.dead
	}
	replies, err := c.connection.Exchange(batch)
	if err == nil {
		err = c.remember(batch, replies)
	}
	if err != nil {
		c.dead = fmt.Errorf("the adapter %s %w", c.name, err)
	}
	return c.dead
}

func (c *client) remember(batch []Request, replies []Reply) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bytes > maxCacheBytes {
		c.cache = map[Request]Reply{}
		c.bytes = 0
	}
	for i, r := range batch {
		if earlier, known := c.cache[r]; !known {
			c.cache[r] = replies[i]
			c.bytes += bytesPerEntry + len(replies[i].Result)
			if c.sampler != nil {
				c.sampler.see(r, replies[i])
			}
		} else if !sameReply(earlier, replies[i]) {
			return fmt.Errorf("is not deterministic: it answered %s with %s and also with %s", r, earlier, replies[i])
		}
	}
	return nil
}

// sameReply lets key order and error messages vary.
func sameReply(a, b Reply) bool {
	if a.Result == b.Result || a.Result == "" || b.Result == "" {
		return a.Result == b.Result
	}
	x, errX := a.Result.Canonical()
	y, errY := b.Result.Canonical()
	return errX == nil && errY == nil && x == y
}
