package report

import "otcheck/internal/replay"

// An event is a step placed in time. Rows grow along a replica and along every message.
type event struct {
	replay.Place
	row  int
	step replay.Step
	// sender indexes the event that the message came from, and is noSender for a local step.
	sender int
}

const noSender = -1

// timeline returns every step of a run, ordered by row and then by replica.
func timeline(run *replay.Run) []event {
	type execution struct{ replica, op int }
	const unplaced = -1
	placed := map[execution]int{}
	for i, replica := range run.Replicas {
		for _, step := range replica.Steps {
			placed[execution{i, step.Op}] = unplaced
		}
	}
	next := make([]int, len(run.Replicas))
	var events []event
	for row, moved := 0, true; moved; row++ {
		moved = false
		for i, replica := range run.Replicas {
			if next[i] == len(replica.Steps) {
				continue
			}
			e := event{Place: replay.Place{Replica: i, Step: next[i]}, row: row, step: replica.Steps[next[i]]}
			e.sender = noSender
			// A sender that failed earlier has no event to wait for.
			if sender, sends := placed[execution{senderOf(run, i, e.step.Op), e.step.Op}]; sends && !e.step.Local {
				if sender == unplaced || events[sender].row == row {
					continue
				}
				e.sender = sender
			}
			placed[execution{i, e.step.Op}] = len(events)
			events = append(events, e)
			next[i]++
			moved = true
		}
	}
	return events
}

// senderOf returns the replica from which another gets an operation.
func senderOf(run *replay.Run, receiver, op int) int {
	if run.Scenario.Server != nil && run.Replicas[receiver].Site != replay.ServerSite {
		return len(run.Replicas) - 1
	}
	return run.Scenario.Ops[op].Site
}
