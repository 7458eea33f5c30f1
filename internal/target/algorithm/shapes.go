package algorithm

import "sync"

// These bound the memory of one shapes table.
const (
	maxShapes     = 1 << 20
	maxShapeParts = 8
)

// A shape is a part's kind, position and length.
type shape struct {
	pos, len int
	insert   bool
}

func shapeOf(p part) shape { return shape{p.Pos, p.Len, p.IsInsert()} }

// shapes remembers the calls of transform that saw and changed only shapes, as most do except at a
// tie. The interpreter is deterministic, so such a call answers for every pair with those shapes.
// A nil table remembers nothing.
type shapes struct {
	mu      sync.RWMutex
	results map[[2]shape][]shape
}

func (s *shapes) remember(a, b part, result []part) {
	if s == nil || len(result) > maxShapeParts {
		return
	}
	shaped := make([]shape, len(result))
	for i, p := range result {
		shaped[i] = shapeOf(p)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.results == nil || len(s.results) >= maxShapes {
		s.results = map[[2]shape][]shape{}
	}
	s.results[[2]shape{shapeOf(a), shapeOf(b)}] = shaped
}

// recall takes a list of one part, and returns that same list if the call left it as it was.
func (s *shapes) recall(a []part, b part) ([]part, bool) {
	if s == nil {
		return nil, false
	}
	s.mu.RLock()
	shaped, known := s.results[[2]shape{shapeOf(a[0]), shapeOf(b)}]
	s.mu.RUnlock()
	if len(shaped) == 1 && shaped[0] == shapeOf(a[0]) {
		return a, true
	}
	parts := make([]part, len(shaped))
	for i, result := range shaped {
		parts[i] = a[0]
		parts[i].Pos = result.pos
		parts[i].Len = result.len
	}
	return parts, known
}
