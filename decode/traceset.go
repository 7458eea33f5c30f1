package decode

import (
	"otcheck/encode"
	"otcheck/internal/engine/circuit"
	"otcheck/internal/scenario"
)

// OnTraceSet returns the scenario that has the assignment's signatures and the given trace set.
func OnTraceSet(p *encode.Problem, m *circuit.Model, histories [][]int, server []int) *scenario.Scenario {
	return assemble(p, m, histories, server)
}
