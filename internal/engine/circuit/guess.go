package circuit

import "math/rand/v2"

// A round of refinement removes a few wrong solutions, and it may take hundreds before a right one
// is left. But where a goal can hold at all, it mostly holds for many small values. So the first
// rounds also try some at random. That can only find a solution; "unsatisfiable" is always the solver's.
const (
	guessingRounds  = 24
	guessesPerRound = 8
	// guessedValues is how many values of an unknown are tried, from the nearest to 0 upward.
	guessedValues = 5
)

// guess returns a real model of the goals, or nil. The same round tries the same values in every run.
func (q *Query) guess(round int, goals []Lit) *Model {
	if !q.arithmetic.needed || q.isCase || round >= guessingRounds {
		return nil
	}
	random := rand.New(rand.NewPCG(uint64(round), 0))
	for attempt := range guessesPerRound {
		values := make([]int, len(q.variables))
		for i, v := range q.variables {
			values[i] = min(v.high, max(v.low, 0)+random.IntN(guessedValues))
		}
		m := q.newModel(values)
		// The solver's own inputs already suit the part of the goal that is not arithmetic.
		for id := 0; attempt%2 == 1 && id < len(m.claimed); id++ {
			m.claimed[id] = random.IntN(2) == 1
		}
		if m.check(q.required, goals); m.Real {
			return m
		}
	}
	return nil
}
