package concrete

import (
	"fmt"
	"slices"

	"otcheck/internal/control"
)

// An adjuster returns the form in which replica i executes an arrival. It may update the queues.
type adjuster func(i int, r *replica, a arrival, queues [][]form) form

// chooseControl picks this engine's own reading of the control algorithm. It takes nothing from the
// control package but the names, so that it can catch a mistake made there.
func (x *explorer) chooseControl() error {
	switch x.Bounds.Control {
	case control.Peer:
		x.adjust = x.amongPeers
	case control.Server:
		x.adjust = x.behindServer
		x.hasServer = true
	case control.DOPT:
		x.adjust = x.asExecuted
	default:
		return fmt.Errorf("the concrete engine does not know the control algorithm %q", x.Bounds.Control)
	}
	return nil
}

func (x *explorer) amongPeers(_ int, r *replica, a arrival, _ [][]form) form {
	return x.integrate(a.op, r.history)
}

// asExecuted transforms against each concurrent operation in the form that the history has.
func (x *explorer) asExecuted(_ int, r *replica, a arrival, _ [][]form) form {
	f := a.op.original
	for _, executed := range r.history {
		if !a.op.stamp.has(executed.op) {
			f = x.transform(f, executed)
		}
	}
	return f
}

func (x *explorer) behindServer(i int, r *replica, a arrival, queues [][]form) (f form) {
	if isClient := i < len(x.quota); isClient {
		f, queues[0] = x.cross(a.server.form, a.server.seen, queues[0])
		return f
	}
	sender := a.op.site
	f, queues[sender] = x.cross(a.op.original, a.op.stamp, queues[sender])
	f.forwarded = &message{form: f, seen: r.clock}
	for site := range queues {
		if site != sender {
			queues[site] = append(slices.Clip(queues[site]), f)
		}
	}
	return f
}

// integrate is the paper's integration: reorder the history, then transform against its concurrent part.
func (x *explorer) integrate(op *operation, history []form) form {
	var past, concurrent []form
	for _, f := range history {
		if op.stamp.has(f.op) {
			past = append(past, f)
		} else {
			concurrent = append(concurrent, f)
		}
	}
	result := op.original
	for _, f := range concurrent {
		result = x.transform(result, x.integrate(f.op, past))
		past = append(past, f)
	}
	return result
}

// cross drops what the sender had seen from a queue, and transforms the rest and f both ways.
func (x *explorer) cross(f form, seen clock, queue []form) (form, []form) {
	var crossed []form
	for _, queued := range queue {
		if !seen.has(queued.op) {
			crossed = append(crossed, x.transform(queued, f))
			f = x.transform(f, queued)
		}
	}
	return f, crossed
}
