package replay

import (
	"slices"

	"otcheck/internal/model"
)

// A link records that an arriving form crossed the queue at one end of a connection.
type link struct {
	arrived *form
	queue   []*form
	// sender and sentAt locate the document on which arrived was executed at the other end.
	sender, sentAt int
}

// cross transforms an arriving form across a queue, and returns it with the transformed queue.
func (r *replayer) cross(l link) (*form, []*form) {
	if r.stopped() {
		return l.arrived, nil
	}
	r.links = append(r.links, l)
	f := l.arrived
	queue := make([]*form, len(l.queue))
	for i, queued := range l.queue {
		queue[i] = r.transform(queued, f)
		f = r.transform(f, queued)
	}
	return f, queue
}

// throughServer runs Jupiter. Each end of a link queues what it sent and the other had not seen.
func (r *replayer) throughServer() [][]execution {
	s := r.scenario
	server := len(s.Histories)
	all := make([][]execution, server+1)

	rank := slices.Repeat([]int{len(s.Ops)}, len(s.Ops)) // in the server's order
	queues := make([][]*form, server)
	for at, op := range s.Server {
		rank[op] = at
		from := s.Ops[op].Site
		unseen := slices.DeleteFunc(queues[from], func(f *form) bool { return r.order.InPast(f.op, op) })
		var f *form
		f, queues[from] = r.cross(link{arrived: r.forms[op], queue: unseen, sender: from, sentAt: len(r.order.Before[op])})
		all[server] = append(all[server], execution{arrived: r.forms[op], executed: f})
		for site := range queues {
			if site != from {
				queues[site] = append(queues[site], f)
			}
		}
	}
	for site, history := range s.Histories {
		var queue []*form
		for _, op := range history {
			e := execution{arrived: r.forms[op], executed: r.forms[op]}
			if s.Ops[op].Site == site {
				queue = append(queue, e.executed)
			} else {
				e.arrived = all[server][rank[op]].executed
				unseen := slices.DeleteFunc(queue, func(own *form) bool { return rank[own.op] < rank[op] })
				e.executed, queue = r.cross(link{arrived: e.arrived, queue: unseen, sender: server, sentAt: rank[op]})
			}
			all[site] = append(all[site], e)
		}
	}
	return all
}

// crossingLeads has one lead: behind a server, every failure is a crossing at which TP1 fails.
func (r *replayer) crossingLeads(*Run) []lead { return []lead{r.firstBadCrossing} }

func (r *replayer) firstBadCrossing() *Cause {
	for _, l := range r.links {
		doc, reached := r.docAfter(l.sender, l.sentAt)
		f := l.arrived
		for i := 0; i < len(l.queue) && reached; i++ {
			if cause := r.tp1(doc, l.queue[i], f); cause != nil {
				return cause
			}
			var err error
			doc, err = r.apply(doc, l.queue[i])
			reached = err == nil
			f = r.transform(f, l.queue[i])
		}
	}
	return nil
}

// docAfter returns a replica's document after so many steps, unless one of them failed.
func (r *replayer) docAfter(replica, steps int) (doc model.Doc, reached bool) {
	switch {
	case steps == 0:
		return r.first, true
	case steps > len(r.docs[replica]):
		return "", false
	}
	return r.docs[replica][steps-1], true
}
