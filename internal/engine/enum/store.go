package enum

import (
	"sync"

	"otcheck/internal/engine/work"
	"otcheck/internal/model"
)

// An opID is an interned operation. Failed transformations are values too, because only a failure
// that some replica executes counts.
type opID uint32

const (
	unknownOp opID = iota // an empty table entry
	thrownOp
	faultOp
	firstOp
)

// A docID is a packed document, or has the top bit set and indexes the interned ones.
// Equal documents have equal ids.
type docID uint64

const (
	interned  docID = 1 << 63
	brokenDoc       = interned     // after an invalid step or a throw
	faultDoc        = interned + 1 // after a mistake in the algorithm file
	firstDoc        = interned + 2
)

func (d docID) failed() bool { return d-interned < firstDoc-interned }

// Limits on the shared tables. Memos are emptied when full; interned values cannot be.
const (
	maxMemo       = 4 << 20
	maxStoreBytes = 1 << 30
	bytesPerValue = 300
)

type application struct {
	doc docID
	op  opID
}

type making struct {
	edit     model.Edit
	site, id int
}

// A store interns operations and documents, and remembers the System's answers, for all workers.
// The System runs outside the lock.
type store struct {
	system model.System
	packer packer
	memo   bool

	mu         sync.Mutex
	bytes      int
	ops        []model.Op // these three only grow, so a copied slice header stays valid
	effects    []effect
	docs       []model.Doc
	opIDs      map[string]opID
	docIDs     map[model.Doc]docID
	made       map[making]opID
	transforms map[[2]opID]opID
	applies    map[application]docID
	views      map[docID]model.JSON
	texts      map[docID]string
	// broken says whether a stretch breaks its law.
	broken map[stretch]bool
}

// newStore packs documents over these letters, or over the system's alphabet if they are nil.
func newStore(system model.System, off work.Off, letters []rune) *store {
	s := &store{
		system:     system,
		memo:       !off.Memo,
		ops:        make([]model.Op, firstOp),
		effects:    make([]effect, firstOp),
		docs:       make([]model.Doc, firstDoc-interned),
		opIDs:      map[string]opID{},
		docIDs:     map[model.Doc]docID{},
		made:       map[making]opID{},
		transforms: map[[2]opID]opID{},
		applies:    map[application]docID{},
		views:      map[docID]model.JSON{},
		texts:      map[docID]string{},
		broken:     map[stretch]bool{},
	}
	if !off.Packing {
		s.packer = newPacker(system, letters)
	}
	return s
}

// remembered returns memo[key], or computes it without the lock.
func remembered[K comparable, V any](s *store, memo map[K]V, key K, compute func() (V, error)) (V, error) {
	s.mu.Lock()
	value, known := memo[key]
	s.mu.Unlock()
	if known {
		return value, nil
	}
	value, err := compute()
	if err == nil {
		remember(s, memo, key, value)
	}
	return value, err
}

func remember[K comparable, V any](s *store, memo map[K]V, key K, value V) {
	if !s.memo {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(memo) >= maxMemo {
		clear(memo)
	}
	memo[key] = value
}

func (s *store) make(edit model.Edit, site, id int) (opID, error) {
	return remembered(s, s.made, making{edit: edit, site: site, id: id}, func() (opID, error) {
		return s.internOp(s.system.Make(edit, site, id))
	})
}

func (s *store) transform(a, b opID) (opID, error) {
	if a < firstOp {
		return a, nil
	}
	if b < firstOp {
		return b, nil
	}
	return remembered(s, s.transforms, [2]opID{a, b}, func() (opID, error) {
		return s.internOp(s.system.Transform(s.op(a), s.op(b)))
	})
}

func (s *store) apply(doc docID, op opID) (docID, error) {
	switch {
	case doc == faultDoc || op == faultOp:
		return faultDoc, nil
	case doc == brokenDoc || op == thrownOp:
		return brokenDoc, nil
	}
	return remembered(s, s.applies, application{doc: doc, op: op}, func() (docID, error) {
		result, err := s.system.Apply(s.doc(doc), s.op(op))
		if model.IsFinding(err) {
			return brokenDoc, nil
		} else if err != nil {
			return 0, err
		}
		return s.internDoc(result)
	})
}

func (s *store) view(doc docID) (model.JSON, error) {
	return remembered(s, s.views, doc, func() (model.JSON, error) { return s.system.View(s.doc(doc)) })
}

// text may be called only if the System is a model.List.
func (s *store) text(doc docID) (string, error) {
	return remembered(s, s.texts, doc, func() (string, error) { return s.system.(model.List).VisibleText(s.doc(doc)) })
}

func (s *store) op(id opID) model.Op {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.ops[id]
}

func (s *store) doc(id docID) model.Doc {
	if id < interned {
		return s.packer.unpack(id)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.docs[id-interned]
}

func (s *store) currentEffects() []effect {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.effects
}

func (s *store) internOp(op model.Op, err error) (opID, error) {
	switch {
	case err == nil:
	case model.Is[*model.Thrown](err):
		return thrownOp, nil
	case model.Is[*model.Fault](err):
		return faultOp, nil
	default:
		return 0, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	id, known := s.opIDs[op.Key()]
	if known {
		return id, nil
	}
	id = opID(len(s.ops))
	s.opIDs[op.Key()] = id
	s.ops = append(s.ops, op)
	s.effects = append(s.effects, s.packer.effect(op))
	return id, s.charge(len(op.Key()))
}

func (s *store) internDoc(doc model.Doc) (docID, error) {
	if packed, ok := s.packer.pack(doc); ok {
		return packed, nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	id, known := s.docIDs[doc]
	if known {
		return id, nil
	}
	id = interned + docID(len(s.docs))
	s.docIDs[doc] = id
	s.docs = append(s.docs, doc)
	return id, s.charge(len(doc))
}

func (s *store) charge(size int) error {
	s.bytes += size + bytesPerValue
	if s.bytes > maxStoreBytes {
		return model.Incompletef(
			"the enumerator's tables reached their limit of %d GiB; lower --doc-len, --window or --ops",
			maxStoreBytes>>30)
	}
	return nil
}

// prefetchTransforms asks a System behind a pipe for all the unknown pairs in one round trip.
func (s *store) prefetchTransforms(pairs [][2]opID) error {
	prefetcher, ok := s.system.(model.Prefetcher)
	if !ok {
		return nil
	}
	var as, bs []model.Op
	s.mu.Lock()
	for _, pair := range pairs {
		if _, known := s.transforms[pair]; !known && min(pair[0], pair[1]) >= firstOp {
			as = append(as, s.ops[pair[0]])
			bs = append(bs, s.ops[pair[1]])
		}
	}
	s.mu.Unlock()
	return prefetcher.PrefetchTransforms(as, bs)
}

func (s *store) prefetchApplies(applications []application) error {
	prefetcher, ok := s.system.(model.Prefetcher)
	if !ok {
		return nil
	}
	var docs []model.Doc
	var ops []model.Op
	s.mu.Lock()
	for _, a := range applications {
		if _, known := s.applies[a]; !known && a.op >= firstOp && a.doc >= firstDoc {
			docs = append(docs, s.docs[a.doc-interned])
			ops = append(ops, s.ops[a.op])
		}
	}
	s.mu.Unlock()
	return prefetcher.PrefetchApplies(docs, ops)
}

// prefetchTexts passes over the documents that are packed or failed.
func (s *store) prefetchTexts(ids []docID) error {
	prefetcher, ok := s.system.(model.TextPrefetcher)
	if !ok {
		return nil
	}
	var docs []model.Doc
	s.mu.Lock()
	for _, id := range ids {
		if _, known := s.texts[id]; !known && id >= firstDoc {
			docs = append(docs, s.docs[id-interned])
		}
	}
	s.mu.Unlock()
	return prefetcher.PrefetchTexts(docs)
}
