package adapter

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"otcheck/internal/model"
)

// Recorded work is only as good as the code that did it. So a state folder keeps facts about the code,
// and a later run checks them: the files that it loaded, where those can be known, and its answers.
// Answers alone would settle it if all were kept, since a search sees nothing else of the code.

const (
	// keptInFull calls of each kind are all kept, shared among the shards, but no fewer than keptAtLeast.
	keptInFull  = 8192
	keptAtLeast = 512
	// After that, the gap between kept calls doubles whenever so many more have been kept.
	keptPerGap = 256

	recheckBatch = 256
	// A slow adapter is asked again for this long, once it has answered recheckAtLeast calls.
	recheckPatience = 20 * time.Second
	recheckAtLeast  = 2048
)

// A sampler picks the calls to keep. It counts each kind apart, so that a rare kind is not crowded out.
type sampler struct {
	inFull int
	kinds  map[string]*sampled
	kept   []model.Fact
	// stirred: the adapter has been called, and may have loaded files, since the last look.
	stirred bool
}

type sampled struct{ kept, toSkip int }

func (p *sampler) see(r Request, reply Reply) {
	if !r.bearsOnVerdict() {
		return
	}
	p.stirred = true
	kind := p.kinds[r.Call]
	if kind == nil {
		kind = &sampled{}
		p.kinds[r.Call] = kind
	}
	if kind.toSkip > 0 {
		kind.toSkip--
		return
	}
	kind.kept++
	if beyond := kind.kept - p.inFull; beyond > 0 {
		kind.toSkip = 1 << (beyond / keptPerGap)
	}
	encoded, _ := model.Encode(r) // its parts are JSON already
	p.kept = append(p.kept, model.Fact{Call: encoded, Hash: hashOfReply(reply)})
}

// hashOfReply lets key order and error messages vary, as sameReply does.
func hashOfReply(reply Reply) string {
	if reply.Result == "" {
		return "error"
	}
	canonical, err := reply.Result.Canonical()
	if err != nil {
		canonical = reply.Result
	}
	return fmt.Sprintf("%.8x", sha256.Sum256([]byte(canonical)))
}

// A Witness gives a state folder the facts about one adapter, and checks those that it kept.
type Witness struct {
	system  *System
	sampler *sampler
	// files holds the names that NewFacts has yet to report.
	files []string
}

// Witness starts collecting facts, for one run among so many shards.
func (s *System) Witness(shards int) *Witness {
	p := &sampler{inFull: max(keptAtLeast, keptInFull/max(1, shards)), kinds: map[string]*sampled{}, stirred: true}
	s.mu.Lock()
	defer s.mu.Unlock()
	for r, reply := range s.cache {
		p.see(r, reply)
	}
	s.sampler = p
	return &Witness{system: s, sampler: p, files: commandFiles(s.command)}
}

// SeesFiles reports whether the facts name every file of code that the adapter loads.
func (w *Witness) SeesFiles() bool { return w.system.hosted }

// NewFacts returns what was seen since it was last called. It is not safe for concurrent use.
func (w *Witness) NewFacts() ([]model.Fact, error) {
	s := w.system
	// No call can come between the two looks, so every answer given so far is covered.
	s.exchanging.Lock()
	defer s.exchanging.Unlock()
	s.mu.Lock()
	facts := w.sampler.kept
	stirred := w.sampler.stirred
	w.sampler.kept = nil
	w.sampler.stirred = false
	s.mu.Unlock()
	if s.hosted && stirred {
		if err := w.askLoaded(); err != nil {
			return nil, err
		}
	}
	for _, name := range w.files {
		if hash := s.hashOfFile(name); hash != "" {
			facts = append(facts, model.Fact{File: name, Hash: hash})
		}
	}
	w.files = nil
	return facts, nil
}

func (w *Witness) askLoaded() error {
	s := w.system
	if s.dead != nil {
		return s.dead
	}
	replies, err := s.connection.Exchange([]Request{{Call: CallLoaded}})
	if err != nil {
		s.dead = fmt.Errorf("the adapter %s %w", s.name, err)
		return s.dead
	}
	var paths []string
	if json.Unmarshal([]byte(replies[0].Result), &paths) != nil {
		return fmt.Errorf("cannot tell which files the adapter %s has loaded: %s", s.name, replies[0])
	}
	for _, path := range paths {
		// The fingerprint covers the adapter's own file, which may so be renamed.
		if s.module == "" || path != realPath(s.module) {
			w.files = append(w.files, s.nameOfFile(path))
		}
	}
	return nil
}

// Recheck compares the facts with the code as it is now. It returns those that it found unchanged,
// or else a description of a change.
func (w *Witness) Recheck(facts []model.Fact) (same []model.Fact, change string, err error) {
	var calls []model.Fact
	for _, fact := range facts {
		if fact.File == "" {
			calls = append(calls, fact)
			continue
		}
		if w.system.hashOfFile(fact.File) != fact.Hash {
			return nil, fact.File + " is not as it was", nil
		}
		same = append(same, fact)
	}
	if len(calls) == 0 {
		return same, "", nil
	}
	// If time runs out, those that were asked should be of all kinds and sizes.
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(calls), func(i, j int) { calls[i], calls[j] = calls[j], calls[i] })
	w.system.setSampler(nil) // the folder has these already
	defer w.system.setSampler(w.sampler)
	start := time.Now()
	for batch := range slices.Chunk(calls, recheckBatch) {
		if change, err := w.askAgain(batch); change != "" || err != nil {
			return nil, change, err
		}
		same = append(same, batch...)
		if len(same) >= recheckAtLeast && time.Since(start) > recheckPatience {
			break
		}
	}
	return same, "", nil
}

func (w *Witness) askAgain(facts []model.Fact) (change string, err error) {
	requests := make([]Request, len(facts))
	for i, fact := range facts {
		if err := json.Unmarshal([]byte(fact.Call), &requests[i]); err != nil {
			return "", fmt.Errorf("a recorded call cannot be read: %w", err)
		}
		if name := requests[i].Call; !slices.Contains(requiredCalls(), name) && !w.system.Offers(name) {
			return "it no longer has " + name, nil
		}
	}
	if err := w.system.fetch(slices.Clone(requests)); err != nil {
		return "", err
	}
	for i, r := range requests {
		reply, err := w.system.ask(r)
		if err != nil {
			return "", err
		}
		if hashOfReply(reply) != facts[i].Hash {
			return fmt.Sprintf("%s now gives %s", r, reply), nil
		}
	}
	return "", nil
}
