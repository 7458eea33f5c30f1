package replay

import "slices"

// A link records that an arriving form crossed the queue at one end of a connection.
type link struct {
	arrived *form
	queue   []*form
	// sender and sentAt locate the document on which arrived was executed at the other end.
	sender, sentAt int
}

// cross transforms an arriving form across a queue, and returns it with the transformed queue.
func (r *replayer) cross(l link) (*form, []*form) {
	r.links = append(r.links, l)
	f, queue := l.arrived, slices.Clone(l.queue)
	for i, queued := range l.queue {
		queue[i], f = r.transform(queued, f), r.transform(f, queued)
	}
	return f, queue
}

// throughServer runs Jupiter. Each end of a link queues what it sent and the other had not seen.
func (r *replayer) throughServer() [][]execution {
	s := r.scenario
	server := len(s.Histories)
	all := make([][]execution, server+1)
	r.links = nil

	rank := make([]int, len(s.Ops)) // in the server's order
	for op := range rank {
		rank[op] = len(s.Ops)
	}
	queues := make([][]*form, server)
	for at, op := range s.Server {
		rank[op] = at
		from := s.Ops[op].Site
		unseen := slices.DeleteFunc(queues[from], func(f *form) bool { return r.order.InPast(f.op, op) })
		var f *form
		f, queues[from] = r.cross(link{r.forms[op], unseen, from, len(r.order.Before[op])})
		all[server] = append(all[server], execution{r.forms[op], f})
		for site := range queues {
			if site != from {
				queues[site] = append(queues[site], f)
			}
		}
	}
	for site, history := range s.Histories {
		var queue []*form
		for _, op := range history {
			arrived, f := r.forms[op], r.forms[op]
			if s.Ops[op].Site == site {
				queue = append(queue, f)
			} else {
				arrived = all[server][rank[op]].executed
				unseen := slices.DeleteFunc(queue, func(own *form) bool { return rank[own.op] < rank[op] })
				f, queue = r.cross(link{arrived, unseen, server, rank[op]})
			}
			all[site] = append(all[site], execution{arrived, f})
		}
	}
	return all
}
