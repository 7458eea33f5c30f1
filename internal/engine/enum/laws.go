package enum

import "otcheck/internal/property"

// A stretch is a property.Stretch by ids. Its last document follows from the rest.
type stretch struct {
	law    int
	before docID
	forms  [property.MaxSpan]opID
}

// A path is a stretch by registers.
type path struct {
	before, after int
	forms         [property.MaxSpan]int
}

// A lawScreen checks a law on every path of its span through a machine's documents.
type lawScreen struct {
	store   *store
	machine *machine
	number  int
	law     *property.Law
	// paths is indexed by the level of the last document.
	paths [][]path
}

func newLawScreen(s *store, m *machine, number int, law *property.Law) *lawScreen {
	leaving := make([][]step, len(m.docs))
	for _, steps := range m.levels {
		for _, st := range steps {
			if st.applies {
				leaving[st.a] = append(leaving[st.a], st)
			}
		}
	}
	screen := &lawScreen{store: s, machine: m, number: number, law: law, paths: make([][]path, len(m.levels))}
	var extend func(p path, length int)
	extend = func(p path, length int) {
		if length == law.Span {
			level := max(1, m.docLevels[p.after]) // the first document is looked at with level 1
			screen.paths[level] = append(screen.paths[level], p)
			return
		}
		for _, st := range leaving[p.after] {
			p.forms[length] = int(st.b)
			p.after = int(st.out)
			extend(p, length+1)
		}
	}
	for doc := range m.docs {
		extend(path{before: doc, after: doc}, 0)
	}
	return screen
}

// A pendingStretch is one that the store knows nothing of, and the lanes that have it.
type pendingStretch struct {
	stretch
	after docID
	lanes uint32
}

func (l *lawScreen) objections(level int, lanes uint32) (uint32, error) {
	broken, pending := l.lookUp(level, lanes)
	if len(pending) == 0 {
		return broken, nil
	}
	stretches := make([]property.Stretch, len(pending))
	for i, p := range pending {
		stretches[i] = property.Stretch{Before: l.store.doc(p.before), After: l.store.doc(p.after)}
		for k := range l.law.Span {
			stretches[i].Forms[k] = l.store.op(p.forms[k])
		}
	}
	violations, err := l.law.Check(l.store.system, stretches)
	if err != nil {
		return 0, err
	}
	for i, p := range pending {
		remember(l.store, l.store.broken, p.stretch, violations[i] != nil)
		if violations[i] != nil {
			broken |= p.lanes
		}
	}
	return broken, nil
}

// lookUp returns the lanes that are known to break the law, and the stretches that are new.
func (l *lawScreen) lookUp(level int, lanes uint32) (broken uint32, pending []pendingStretch) {
	m := l.machine
	index := map[stretch]int{}
	l.store.mu.Lock()
	defer l.store.mu.Unlock()
	for lane := range m.eachLane(level, lanes) {
		for _, p := range l.paths[level] {
			key := stretch{law: l.number, before: m.doc(p.before)}
			for k := range l.law.Span {
				key.forms[k] = m.form(p.forms[k])
			}
			if breaks, known := l.store.broken[key]; known {
				if breaks {
					broken |= 1 << lane
				}
				continue
			}
			if _, listed := index[key]; !listed {
				index[key] = len(pending)
				pending = append(pending, pendingStretch{stretch: key, after: m.doc(p.after)})
			}
			pending[index[key]].lanes |= 1 << lane
		}
	}
	return broken, pending
}
