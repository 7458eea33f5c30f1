package property

import "otcheck/internal/model"

// A Law is a property of every stretch of so many steps in a row, whichever replica takes them. An
// engine may therefore judge each different stretch once, and remember the answer.
type Law struct {
	// Span is the number of steps in a stretch: 0 for a single document, 1 or 2.
	Span int
	// Check returns a violation, without its place, or nil for each stretch. It takes many at once so
	// that a System behind a pipe needs few round trips.
	Check func(model.System, []Stretch) ([]*Violation, error)
}

// MaxSpan is the most steps that a law looks at together.
const MaxSpan = 2

// A Stretch is some steps in a row: the forms that were executed, and the documents at both ends.
type Stretch struct {
	Before model.Doc
	Forms  [MaxSpan]model.Op
	After  model.Doc
}

// lawProperty makes a property of a law.
func lawProperty(name string, needs model.Export, law Law) Property {
	return Property{
		Name:  name,
		Needs: needs,
		Law:   &law,
		Judge: law.judge,
		// One replica breaks a law alone, so one listener is enough. It needs no concurrency to do so,
		// and the solver cannot see into real code.
		Shortcuts: Shortcuts{Merging: true, Symmetry: true, Listeners: true, Packing: true, Memo: true},
	}
}

func (law Law) judge(system model.System, e *Execution) (*Violation, error) {
	var stretches []Stretch
	var ends []Place
	for i, r := range e.Replicas {
		for last := law.Span - 1; last < len(r.Steps); last++ {
			start := Place{Replica: i, Step: last - law.Span}
			end := Place{Replica: i, Step: last}
			stretch := Stretch{Before: e.doc(start), After: e.doc(end)}
			for k := range law.Span {
				stretch.Forms[k] = r.Steps[start.Step+1+k].Form
			}
			stretches = append(stretches, stretch)
			ends = append(ends, end)
		}
	}
	violations, err := law.Check(system, stretches)
	if err != nil {
		return nil, err
	}
	var first *Violation
	for i, v := range violations {
		if v == nil {
			continue
		}
		v.Place = ends[i]
		if first == nil || v.Failure.Outranks(first.Failure) || v.Failure == first.Failure && v.Step < first.Step {
			first = v
		}
	}
	return first, nil
}

// A claim is that an operation which a law derived turns one document into another. If deriving it
// threw, err takes the place of op.
type claim struct {
	from, to model.Doc
	op       model.Op
	err      error
}

// checkClaims applies each claim's operation, and compares by view.
func checkClaims(system model.System, failure model.Failure, claims []claim) ([]*Violation, error) {
	if prefetcher, ok := system.(model.Prefetcher); ok {
		var docs []model.Doc
		var ops []model.Op
		for _, c := range claims {
			if c.err == nil {
				docs = append(docs, c.from)
				ops = append(ops, c.op)
			}
		}
		if err := prefetcher.PrefetchApplies(docs, ops); err != nil {
			return nil, err
		}
	}
	violations := make([]*Violation, len(claims))
	for i, c := range claims {
		var err error
		if violations[i], err = c.check(system, failure); err != nil {
			return nil, err
		}
	}
	return violations, nil
}

func (c claim) check(system model.System, failure model.Failure) (*Violation, error) {
	if c.err != nil {
		return thrown(c.err, "")
	}
	result, err := system.Apply(c.from, c.op)
	if err != nil {
		return thrown(err, c.op.JSON())
	}
	want, got, err := differingViews(system, c.to, result)
	if err != nil || want == got {
		return nil, err
	}
	return &Violation{Failure: failure, Op: c.op.JSON(), Got: got, Want: want}, nil
}

// thrown turns a throw into a violation, and passes any other error on.
func thrown(err error, op model.JSON) (*Violation, error) {
	if !model.IsFinding(err) {
		return nil, err
	}
	return &Violation{Failure: model.Error, Op: op, Message: err.Error()}, nil
}

// column picks one thing from each stretch.
func column[T any](stretches []Stretch, pick func(Stretch) T) []T {
	picked := make([]T, len(stretches))
	for i, s := range stretches {
		picked[i] = pick(s)
	}
	return picked
}

func docBefore(s Stretch) model.Doc { return s.Before }
func firstForm(s Stretch) model.Op  { return s.Forms[0] }
func secondForm(s Stretch) model.Op { return s.Forms[1] }
