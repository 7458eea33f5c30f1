package enum

import "math/bits"

// Sizes of a worker's tables. Pages that are never touched cost no memory.
const (
	flatBits  = 10 // operations with smaller ids have a flat table of transformations
	cacheBits = 18 // the rest, and unpacked documents, share direct-mapped caches
)

// tables are one worker's lock-free copies of what the store knows.
type tables struct {
	store *store
	flat  *[1 << (2 * flatBits)]opID
	// Small searches need neither cache, so each is nil until it is first used.
	pairs   *[1 << cacheBits]cachedTransform
	applies *[1 << cacheBits]cachedApply
	effects []effect
}

type cachedTransform struct{ a, b, result opID }

type cachedApply struct {
	application
	result docID
}

func newTables(s *store) *tables {
	return &tables{store: s, flat: new([1 << (2 * flatBits)]opID)}
}

// slot spreads keys over a cache by Fibonacci hashing: the factor is 2^64 over the golden ratio.
func slot(key uint64) uint64 { return key * 0x9e3779b97f4a7c15 >> (64 - cacheBits) }

// transformed returns T(a, b), or unknownOp.
func (t *tables) transformed(a, b opID) opID {
	if a|b < 1<<flatBits {
		return t.flat[(a<<flatBits|b)%(1<<(2*flatBits))]
	}
	if t.pairs == nil {
		return unknownOp
	}
	if entry := &t.pairs[slot(uint64(a)<<32|uint64(b))]; entry.a == a && entry.b == b {
		return entry.result
	}
	return unknownOp
}

// transformSlowly fills in the lanes whose bits are set in missing.
func (t *tables) transformSlowly(out *[width]opID, a, b operand[opID], missing uint32) error {
	var buffer [width][2]opID
	pairs := buffer[:0]
	for rest := missing; rest != 0; rest &= rest - 1 {
		lane := bits.TrailingZeros32(rest)
		pairs = append(pairs, [2]opID{a.at(lane), b.at(lane)})
	}
	if err := t.store.prefetchTransforms(pairs); err != nil {
		return err
	}
	for _, pair := range pairs {
		result, err := t.store.transform(pair[0], pair[1])
		if err != nil {
			return err
		}
		out[bits.TrailingZeros32(missing)] = result
		missing &= missing - 1
		switch a, b := pair[0], pair[1]; {
		case !t.store.memo:
		case a|b < 1<<flatBits:
			t.flat[a<<flatBits|b] = result
		default:
			if t.pairs == nil {
				t.pairs = new([1 << cacheBits]cachedTransform)
			}
			t.pairs[slot(uint64(a)<<32|uint64(b))] = cachedTransform{a: a, b: b, result: result}
		}
	}
	t.effects = t.store.currentEffects()
	return nil
}

func (t *tables) applyEntry(a application) *cachedApply {
	if t.applies == nil {
		t.applies = new([1 << cacheBits]cachedApply)
	}
	return &t.applies[slot(uint64(a.doc)*0x100000001b3+uint64(a.op))]
}

// applySlowly fills in the lanes whose bits are set in missing.
func (t *tables) applySlowly(out *[width]docID, docs operand[docID], ops operand[opID], missing uint32) error {
	var buffer [width]application
	unknown := buffer[:0]
	for rest := missing; rest != 0; rest &= rest - 1 {
		lane := bits.TrailingZeros32(rest)
		a := application{doc: docs.at(lane), op: ops.at(lane)}
		if entry := t.applyEntry(a); entry.application == a {
			out[lane] = entry.result
			missing &^= 1 << lane
		} else {
			unknown = append(unknown, a)
		}
	}
	if missing == 0 {
		return nil
	}
	if err := t.store.prefetchApplies(unknown); err != nil {
		return err
	}
	for _, a := range unknown {
		result, err := t.store.apply(a.doc, a.op)
		if err != nil {
			return err
		}
		out[bits.TrailingZeros32(missing)] = result
		missing &= missing - 1
		if t.store.memo {
			*t.applyEntry(a) = cachedApply{application: a, result: result}
		}
	}
	return nil
}
