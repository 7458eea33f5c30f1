package enum

import (
	"iter"
	"slices"

	"otcheck/internal/property"
)

// judgeBeyond puts the trace sets to the judges of the properties other than convergence. It is slow,
// and runs only where a screen has objected.
func (s *search) judgeBeyond() error {
	for _, choice := range s.exact.plan.Choices {
		endings, err := s.possibleEndings(choice)
		if err != nil {
			return err
		}
		if endings == nil {
			continue
		}
		if err := s.judgeTraceSets(endings); err != nil {
			return err
		}
	}
	return nil
}

func (s *search) judgeTraceSets(endings [][]ending) error {
	// One replica breaks a law alone, so each history need be seen only once, in any company.
	mostChanged := 1
	if slices.ContainsFunc(s.beyond, func(p property.Property) bool { return p.Law == nil }) {
		mostChanged = len(endings)
	}
	e := &property.Execution{First: s.store.doc(s.first), Makers: s.unit.Family.Site}
	replicas := map[int]property.Replica{}
	for ends := range traceSets(endings, mostChanged) {
		if s.stopped.Load() {
			return s.ctx.Err()
		}
		if slices.ContainsFunc(ends, func(end int) bool { return s.exact.doc(end).failed() }) {
			continue // judgeChoice has proposed it
		}
		e.Replicas = e.Replicas[:0]
		for _, end := range ends {
			if _, known := replicas[end]; !known {
				replicas[end] = s.replica(end)
			}
			e.Replicas = append(e.Replicas, replicas[end])
		}
		violation, err := s.beyond.Judge(s.store.system, e)
		if violation != nil {
			err = s.propose(ends)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// replica returns the steps that lead to a state. None of them has failed.
func (s *search) replica(state int) property.Replica {
	plan := s.exact.plan
	var steps []property.Step
	for ; state > 0; state = plan.States[state].Parent {
		form := plan.States[state].Form
		steps = append(steps, property.Step{
			Op:   plan.Forms[form].Op,
			Form: s.store.op(s.exact.form(form)),
			Doc:  s.store.doc(s.exact.doc(state)),
		})
	}
	slices.Reverse(steps)
	return property.Replica{Steps: steps}
}

// traceSets yields every choice of an ending for each replica in which at most so many replicas have
// another than their first. Those with fewer come earlier, because most failures need only one or two
// particular histories. It reuses the slice.
func traceSets(endings [][]ending, mostChanged int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		ends := firstEnds(endings)
		var change func(from, count int) bool
		change = func(from, count int) bool {
			if count == 0 {
				return yield(ends)
			}
			for replica := from; replica < len(endings); replica++ {
				for _, other := range endings[replica][1:] {
					ends[replica] = other.state
					if !change(replica+1, count-1) {
						return false
					}
				}
				ends[replica] = endings[replica][0].state
			}
			return true
		}
		for count := 0; count <= mostChanged && change(0, count); count++ {
		}
	}
}
