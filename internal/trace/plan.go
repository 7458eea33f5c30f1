package trace

import "slices"

// A Plan is a family under one control algorithm, as a straight-line program without repeats.
// The enumerator evaluates it on values, and the SAT engine on circuits.
type Plan struct {
	Family
	// Forms starts with the operations as made, by id. A form's inputs come before it.
	Forms []Form
	// States starts with the first document. A state's parent comes before it.
	States []State
	// Choices has one entry, or under a server one for each of its orders.
	Choices []Choice
	// Crossings lists the pairs of forms that a server or client transforms against each other.
	Crossings []Crossing

	formIDs  map[derivation]int
	stateIDs map[State]int
}

// A derivation is form a transformed against form b.
type derivation struct{ a, b int }

// A Form is an operation adjusted to run after Context: form A transformed against form B.
type Form struct {
	Op      int
	Context Set
	A, B    int
}

// A State is the document that results from executing Form on the state Parent.
type State struct{ Parent, Form int }

// A Choice gives, for each replica, the final states of the histories that it can choose from.
// The sites come first, then the server if there is one.
type Choice [][]int

// A Crossing is a diamond: AAfterB is T(A, B), and BAfterA is T(B, A).
type Crossing struct{ A, B, AAfterB, BAfterA int }

// None is the input of an operation as made, and the parent of the first document.
const None = -1

// NewPlan returns a plan with the operations as made and the first document. A control algorithm
// adds the rest.
func NewPlan(f Family) *Plan {
	p := &Plan{
		Family:   f,
		States:   []State{{Parent: None, Form: None}},
		formIDs:  map[derivation]int{},
		stateIDs: map[State]int{},
	}
	for op, past := range f.Past {
		p.Forms = append(p.Forms, Form{Op: op, Context: past, A: None, B: None})
	}
	return p
}

// Transform returns the form T(a, b), which it adds if it is new.
func (p *Plan) Transform(a, b int) int {
	key := derivation{a: a, b: b}
	id, known := p.formIDs[key]
	if !known {
		id = len(p.Forms)
		p.formIDs[key] = id
		context := p.Forms[a].Context.With(p.Forms[b].Op)
		p.Forms = append(p.Forms, Form{Op: p.Forms[a].Op, Context: context, A: a, B: b})
	}
	return id
}

// Cross transforms two forms against each other, and lists the crossing if it is new.
func (p *Plan) Cross(a, b int) Crossing {
	known := len(p.Forms)
	crossing := Crossing{A: a, B: b, AAfterB: p.Transform(a, b), BAfterA: p.Transform(b, a)}
	if len(p.Forms) > known {
		p.Crossings = append(p.Crossings, crossing)
	}
	return crossing
}

// Execute returns the state that results from running the forms on the first document.
func (p *Plan) Execute(forms []int) int {
	state := 0
	for _, form := range forms {
		step := State{Parent: state, Form: form}
		next, known := p.stateIDs[step]
		if !known {
			next = len(p.States)
			p.stateIDs[step] = next
			p.States = append(p.States, step)
		}
		state = next
	}
	return state
}

// History returns the operations executed on the way to a state.
func (p *Plan) History(state int) []int {
	var history []int
	for ; state > 0; state = p.States[state].Parent {
		history = append(history, p.Forms[p.States[state].Form].Op)
	}
	slices.Reverse(history)
	return history
}

// A Making is an operation, and the state of its site when it is made.
type Making struct{ Op, State int }

// Makings lists what the site makes on the way to a state.
func (p *Plan) Makings(site, state int) []Making {
	var makings []Making
	for ; state > 0; state = p.States[state].Parent {
		if s := p.States[state]; p.Site[p.Forms[s.Form].Op] == site {
			makings = append(makings, Making{Op: p.Forms[s.Form].Op, State: s.Parent})
		}
	}
	return makings
}

// MadeOn lists, for each operation, the states on which its site makes it in some choice.
func (p *Plan) MadeOn() [][]int {
	madeOn := make([][]int, p.Ops())
	seen := map[Making]bool{}
	for _, choice := range p.Choices {
		for site, ends := range choice {
			for _, end := range ends {
				for _, making := range p.Makings(site, end) {
					if !seen[making] {
						seen[making] = true
						madeOn[making.Op] = append(madeOn[making.Op], making.State)
					}
				}
			}
		}
	}
	return madeOn
}

// TraceSet turns one final state for each replica into the sites' histories and the server's order.
func (p *Plan) TraceSet(ends []int) (histories [][]int, server []int) {
	for _, end := range ends[:p.Sites] {
		histories = append(histories, p.History(end))
	}
	if len(ends) > p.Sites {
		server = p.History(ends[p.Sites])
	}
	return histories, server
}
