package control

import (
	"otcheck/internal/model"
	"otcheck/internal/question"
	"otcheck/internal/trace"
)

// Peer is the paper's control algorithm. A site moves an arriving operation's past to the front of
// its history, and transforms the operation across the rest.
//
// For example, a site has executed [x, p], and o arrives with the past {p}. The site reorders to
// [p, x], works out x as it would have run after p, and executes T(o, T(x, p)).
const Peer model.Control = "peer"

func peer() Rules {
	// With two sites, the operations that are concurrent with o all come from the other site, in the
	// order in which it made them. Each form then has one derivation, just as on a link to a server.
	isOneLink := func(sites int) bool { return sites <= 2 }
	return Rules{
		Name:     Peer,
		Fallback: Server,
		newSites: newPeers,
		needs: func(sites int) Need {
			if isOneLink(sites) {
				return TP1
			}
			return TP1AndTP2
		},
		merges: func(trace.Family) bool { return true },
		questions: func(sites int) question.Kind {
			if isOneLink(sites) {
				return question.Crossings
			}
			return question.Diamonds
		},
	}
}

// peers remembers the form of each operation after each history, which reordering asks for often.
type peers struct {
	plan *trace.Plan
	// prefixes numbers the histories as the nodes of a trie. The empty history is 0.
	prefixes map[step]int
	forms    map[step]int
}

// A step is an operation that comes after the history with some number.
type step struct{ prefix, op int }

func newPeers(plan *trace.Plan) sites {
	p := &peers{plan: plan, prefixes: map[step]int{}, forms: map[step]int{}}
	return func(history []int) []int {
		executed := make([]int, 0, len(history))
		prefix := 0
		for at, op := range history {
			executed = append(executed, p.form(op, history[:at], prefix))
			prefix = p.extend(prefix, op)
		}
		return executed
	}
}

func (p *peers) extend(prefix, op int) int {
	next := step{prefix: prefix, op: op}
	if p.prefixes[next] == 0 {
		p.prefixes[next] = len(p.prefixes) + 1
	}
	return p.prefixes[next]
}

// form is what a site executes for op after the history whose number is historyNumber.
func (p *peers) form(op int, history []int, historyNumber int) int {
	key := step{prefix: historyNumber, op: op}
	if form, known := p.forms[key]; known {
		return form
	}
	past := p.plan.Past[op]
	reordered := pastFirst(past, history)
	form := op
	prefix := 0
	for i, other := range reordered {
		if !past.Has(other) {
			form = p.plan.Transform(form, p.form(other, reordered[:i], prefix))
		}
		prefix = p.extend(prefix, other)
	}
	p.forms[key] = form
	return form
}

// pastFirst moves the past to the front of a history, and keeps the order within both parts.
func pastFirst(past trace.Set, history []int) []int {
	reordered := make([]int, 0, len(history))
	for _, inPast := range []bool{true, false} {
		for _, op := range history {
			if past.Has(op) == inPast {
				reordered = append(reordered, op)
			}
		}
	}
	return reordered
}
