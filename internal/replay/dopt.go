package replay

// The names of the two sides when dOPT is the culprit.
const (
	AsExecuted = "dOPT"
	Reordered  = "reordered"
)

// withoutReordering runs dOPT: an operation is transformed against each concurrent one as executed.
func (r *replayer) withoutReordering() [][]execution {
	all := make([][]execution, len(r.scenario.Histories))
	for site, history := range r.scenario.Histories {
		for _, op := range history {
			f := r.forms[op]
			for _, earlier := range all[site] {
				if !r.order.InPast(earlier.executed.op, op) {
					f = r.transform(f, earlier.executed)
				}
			}
			all[site] = append(all[site], execution{arrived: r.forms[op], executed: f})
		}
	}
	return all
}

// contextLeads blames dOPT itself first, and the function only where dOPT does what peers do.
func (r *replayer) contextLeads(run *Run) []lead {
	return append([]lead{func() *Cause { return r.wrongContext(run) }}, r.swapLeads(run)...)
}

// wrongContext finds the first step at which dOPT executes something else than peer control would.
func (r *replayer) wrongContext(run *Run) *Cause {
	all := r.allHistories()
	before := make([]*history, len(run.Replicas))
	for site := range before {
		before[site] = all.empty
	}
	for at := range r.scenario.Ops {
		for site, replica := range run.Replicas {
			if at >= len(replica.Steps) || r.stopped() {
				continue
			}
			got := r.forms[replica.Steps[at].Form]
			want := r.formAfter(got.op, before[site])
			if r.fatal == nil && !sameEffect(got, want) {
				return r.controlCause(site, got, want)
			}
			before[site] = all.extend(before[site], all.single[got.op])
		}
	}
	return nil
}

func (r *replayer) controlCause(site int, got, want *form) *Cause {
	cause := &Cause{Culprit: Control, Site: site, Ops: r.operands(r.forms[got.op]), blamed: []*form{got}}
	for i, f := range []*form{got, want} {
		var steps []*form
		for _, step := range derivation(f) {
			steps = append(append(steps, derivation(step.b)...), step)
		}
		side := r.side(nil, f, steps...)
		side.Order = []string{AsExecuted, Reordered}[i]
		cause.Sides = append(cause.Sides, side)
	}
	return cause
}
