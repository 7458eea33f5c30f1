package control

import (
	"otcheck/internal/model"
	"otcheck/internal/trace"
)

// DOPT is the flawed original. A site transforms an arriving operation against each concurrent one
// as it was executed, with no reordering.
//
// For example, a site has executed [x, p], and o arrives with the past {p}. The site executes
// T(o, x), although x knows nothing of p and o does. No property of T can repair that.
const DOPT model.Control = "dopt"

func dopt() Rules {
	return Rules{
		Name:     DOPT,
		newSites: newDOPT,
		// With no pasts there is nothing to reorder, and dOPT does just what peers do.
		merges: trace.Family.Concurrent,
	}
}

func newDOPT(plan *trace.Plan) sites {
	return func(history []int) []int {
		executed := make([]int, 0, len(history))
		for _, op := range history {
			form := op
			for _, earlier := range executed {
				if !plan.Past[op].Has(plan.Forms[earlier].Op) {
					form = plan.Transform(form, earlier)
				}
			}
			executed = append(executed, form)
		}
		return executed
	}
}
