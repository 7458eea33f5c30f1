package control

import (
	"slices"

	"otcheck/internal/model"
	"otcheck/internal/question"
	"otcheck/internal/trace"
)

// Server is Jupiter, the family of ShareDB and ot.js. Each end of a link keeps a queue of what it
// sent and the other end had not seen. An arriving operation crosses those in turn.
//
// For example, the server has sent [x, y] to a client, which made o having seen only x. The server
// drops x from that queue, executes T(o, y), and keeps T(y, o) for the client's next operation.
const Server model.Control = "server"

func server() Rules {
	return Rules{
		Name:      Server,
		newServer: newRelay,
		needs:     func(int) Need { return TP1 },
		// A server's histories are among those of peers, so what holds of all those holds of these.
		merges:    func(trace.Family) bool { return true },
		questions: func(int) question.Kind { return question.Crossings },
	}
}

func newRelay(plan *trace.Plan) relay {
	return func(order []int) [][]int {
		forwarded, atServer := runServer(plan, order)
		var executed [][]int
		for site := range plan.Sites {
			executed = append(executed, runClient(plan, site, order, forwarded))
		}
		return append(executed, atServer)
	}
}

// runServer returns the forms that the server executes and forwards, by operation and in order.
func runServer(plan *trace.Plan, order []int) (forwarded, executed []int) {
	forwarded = make([]int, plan.Ops())
	queues := make([][]int, plan.Sites)
	for _, op := range order {
		sender := plan.Site[op]
		forwarded[op] = cross(plan, op, &queues[sender])
		executed = append(executed, forwarded[op])
		for site := range queues {
			if site != sender {
				queues[site] = append(queues[site], forwarded[op])
			}
		}
	}
	return forwarded, executed
}

func runClient(plan *trace.Plan, site int, order, forwarded []int) (executed []int) {
	var queue []int
	for _, op := range plan.ClientHistory(site, order) {
		if plan.Site[op] == site {
			executed = append(executed, op)
			queue = append(queue, op)
		} else {
			executed = append(executed, cross(plan, forwarded[op], &queue))
		}
	}
	return executed
}

// cross drops from the queue what the sender had seen, and transforms the rest and form both ways.
func cross(plan *trace.Plan, form int, queue *[]int) int {
	seen := plan.Forms[form].Context
	*queue = slices.DeleteFunc(*queue, func(queued int) bool { return seen.Has(plan.Forms[queued].Op) })
	for i, queued := range *queue {
		crossing := plan.Cross(form, queued)
		form = crossing.AAfterB
		(*queue)[i] = crossing.BAfterA
	}
	return form
}
