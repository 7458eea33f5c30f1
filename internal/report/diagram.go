package report

import (
	"slices"

	"otcheck/internal/replay"
)

// An event is a step placed in time. Rows grow along a replica and along every message.
type event struct {
	replica, row int
	step         replay.Step
	// sender indexes the event that the message came from, and is -1 for a local step.
	sender int
}

// timeline returns every step of a run, ordered by row and then by replica.
func timeline(run *replay.Run) []event {
	type place struct{ replica, op int }
	placed := map[place]int{}
	next := make([]int, len(run.Replicas))
	var events []event
	for row, moved := 0, true; moved; row++ {
		moved = false
		for i, replica := range run.Replicas {
			if next[i] == len(replica.Steps) {
				continue
			}
			e := event{i, row, replica.Steps[next[i]], -1}
			from := run.Scenario.Ops[e.step.Op].Site
			if run.Scenario.Server != nil && replica.Site != replay.ServerSite {
				from = len(run.Replicas) - 1
			}
			// A sender that failed earlier has no event to wait for.
			if !e.step.Local && slices.ContainsFunc(run.Replicas[from].Steps, func(s replay.Step) bool { return s.Op == e.step.Op }) {
				sender, sent := placed[place{from, e.step.Op}]
				if !sent || events[sender].row == row {
					continue
				}
				e.sender = sender
			}
			placed[place{i, e.step.Op}], events, moved = len(events), append(events, e), true
			next[i]++
		}
	}
	return events
}
