package replay

// guiltyStep picks the step to look at first when replicas diverge. That is the first one, at a
// replica that ends up different, which rests on a form that the cause blames. If the cause lies in
// an order that no replica took, it is the last step of such a replica.
func (r *replayer) guiltyStep(run *Run) *Place {
	suspects := run.fewestAgreeing()
	if len(suspects) == 0 {
		return nil
	}
	if run.Cause != nil {
		tainted := r.derivedFrom(run.Cause.blamed, len(run.Forms))
		for _, i := range suspects {
			for at, step := range run.Replicas[i].Steps {
				if tainted[step.Form] {
					return &Place{Replica: i, Step: at}
				}
			}
		}
	}
	return &Place{Replica: suspects[0], Step: len(run.Replicas[suspects[0]].Steps) - 1}
}

// fewestAgreeing lists the replicas that differ from another, those with the rarest text first.
func (r *Run) fewestAgreeing() (suspects []int) {
	agreeing := make([]int, len(r.Replicas))
	for _, pair := range r.Pairs() {
		if r.Replicas[pair[0]].Text == r.Replicas[pair[1]].Text {
			agreeing[pair[0]]++
			agreeing[pair[1]]++
		}
	}
	for count := range r.Replicas {
		for i, replica := range r.Replicas {
			if replica.Differs && agreeing[i] == count {
				suspects = append(suspects, i)
			}
		}
	}
	return suspects
}

// derivedFrom marks, among the first so many forms, the given ones and all that were derived from them.
func (r *replayer) derivedFrom(sources []*form, count int) []bool {
	tainted := make([]bool, count)
	for _, f := range sources {
		if f.index < count {
			tainted[f.index] = true
		}
	}
	for i, f := range r.forms[:count] {
		tainted[i] = tainted[i] || f.a != nil && (tainted[f.a.index] || tainted[f.b.index])
	}
	return tainted
}
