package trace

import (
	"context"
	"math/rand/v2"
	"slices"

	"otcheck/internal/model"
)

// maxPlanSize bounds the forms and states of one plan.
const maxPlanSize = 3_000_000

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

	control  model.Control
	formIDs  map[[2]int]int
	stateIDs map[[2]int]int
	// Histories are nodes of a trie, 0 being the empty one.
	trie      map[[2]int]int
	peerForms map[[2]int]int
}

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

// NewPlan returns a plan with no histories yet.
func NewPlan(f Family, control model.Control) *Plan {
	p := &Plan{
		Family: f, States: []State{{-1, -1}}, control: control,
		formIDs: map[[2]int]int{}, stateIDs: map[[2]int]int{}, trie: map[[2]int]int{}, peerForms: map[[2]int]int{},
	}
	for op, past := range f.Past {
		p.Forms = append(p.Forms, Form{Op: op, Context: past, A: -1, B: -1})
	}
	return p
}

// FullPlan returns the plan of every trace set in the family.
func FullPlan(ctx context.Context, f Family, control model.Control) (*Plan, error) {
	p := NewPlan(f, control)
	if control == model.Server {
		for order := range f.ServerOrders() {
			if p.AddServerOrder(order); p.check(ctx) != nil {
				break
			}
		}
		return p, p.check(ctx)
	}
	choice := make(Choice, f.Sites)
	for site := range choice {
		var err error
		if choice[site], err = p.AddHistories(ctx, site); err != nil {
			return nil, err
		}
	}
	p.Choices = []Choice{choice}
	return p, nil
}

// PlanNear returns the plan of the trace sets that come closest to some wanted orders.
func PlanNear(f Family, control model.Control, wanted ...[]int) *Plan {
	p := NewPlan(f, control)
	if control == model.Server {
		for _, order := range wanted {
			p.AddServerOrder(f.ServerOrderNear(order))
		}
		return p
	}
	choice := make(Choice, f.Sites)
	for site := range choice {
		for _, order := range wanted {
			if end := p.AddHistory(f.historyNear(site, order)); !slices.Contains(choice[site], end) {
				choice[site] = append(choice[site], end)
			}
		}
	}
	p.Choices = []Choice{choice}
	return p
}

// SamplePlan is PlanNear for so many random orders, which are the same in every run.
func SamplePlan(f Family, control model.Control, count int) *Plan {
	random, orders := rand.New(rand.NewPCG(1, 1)), make([][]int, count)
	for i := range orders {
		orders[i] = random.Perm(f.Ops())
	}
	return PlanNear(f, control, orders...)
}

func (p *Plan) check(ctx context.Context) error {
	if len(p.Forms)+len(p.States)+len(p.Choices)*p.Sites > maxPlanSize {
		return model.Incompletef("%d operations can be executed in too many orders to list", p.Ops())
	}
	return ctx.Err()
}

// AddHistories adds every history of a site or the Listener, and returns their final states.
func (p *Plan) AddHistories(ctx context.Context, site int) ([]int, error) {
	var ends []int
	for history := range p.Histories(site) {
		ends = append(ends, p.AddHistory(history))
		if err := p.check(ctx); err != nil {
			return nil, err
		}
	}
	return ends, nil
}

// AddHistory adds one history under peer or dOPT control, and returns its final state.
func (p *Plan) AddHistory(history []int) int {
	executed := make([]int, 0, len(history))
	prefix := 0
	for at, op := range history {
		form := op
		if p.control == model.DOPT {
			for _, earlier := range executed {
				if !p.Past[op].Has(p.Forms[earlier].Op) {
					form = p.transform(form, earlier)
				}
			}
		} else {
			form = p.peerForm(op, history[:at], prefix)
		}
		executed, prefix = append(executed, form), intern(p.trie, prefix, op, len(p.trie)+1)
	}
	return p.execute(executed)
}

func (p *Plan) peerForm(op int, history []int, historyID int) int {
	if form, known := p.peerForms[[2]int{op, historyID}]; known {
		return form
	}
	reordered := slices.Clone(history)
	inPast := func(other int) int { return int(p.Past[op] >> other & 1) }
	slices.SortStableFunc(reordered, func(a, b int) int { return inPast(b) - inPast(a) })
	form, prefix := op, 0
	for i, other := range reordered {
		if !p.Past[op].Has(other) {
			form = p.transform(form, p.peerForm(other, reordered[:i], prefix))
		}
		prefix = intern(p.trie, prefix, other, len(p.trie)+1)
	}
	p.peerForms[[2]int{op, historyID}] = form
	return form
}

// AddServerOrder adds the one trace set that a server's order leaves, as a Choice.
func (p *Plan) AddServerOrder(order []int) {
	forwarded := make([]int, p.Ops())
	queues := make([][]int, p.Sites)
	var executed []int
	for _, op := range order {
		forwarded[op] = p.cross(op, &queues[p.Site[op]])
		executed = append(executed, forwarded[op])
		for site := range queues {
			if site != p.Site[op] {
				queues[site] = append(queues[site], forwarded[op])
			}
		}
	}
	server := p.execute(executed)
	var choice Choice
	for site := range p.Sites {
		var queue []int
		executed = executed[:0]
		for _, op := range p.ClientHistory(site, order) {
			if p.Site[op] == site {
				executed, queue = append(executed, op), append(queue, op)
			} else {
				executed = append(executed, p.cross(forwarded[op], &queue))
			}
		}
		choice = append(choice, []int{p.execute(executed)})
	}
	p.Choices = append(p.Choices, append(choice, []int{server}))
}

// cross drops from the queue what the sender had seen, and transforms the rest and form both ways.
func (p *Plan) cross(form int, queue *[]int) int {
	seen := p.Forms[form].Context
	*queue = slices.DeleteFunc(*queue, func(queued int) bool { return seen.Has(p.Forms[queued].Op) })
	for i, queued := range *queue {
		known := len(p.Forms)
		c := Crossing{form, queued, p.transform(form, queued), p.transform(queued, form)}
		if len(p.Forms) > known {
			p.Crossings = append(p.Crossings, c)
		}
		form, (*queue)[i] = c.AAfterB, c.BAfterA
	}
	return form
}

func (p *Plan) transform(a, b int) int {
	id := intern(p.formIDs, a, b, len(p.Forms))
	if id == len(p.Forms) {
		p.Forms = append(p.Forms, Form{Op: p.Forms[a].Op, Context: p.Forms[a].Context.With(p.Forms[b].Op), A: a, B: b})
	}
	return id
}

func (p *Plan) execute(forms []int) int {
	state := 0
	for _, form := range forms {
		next := intern(p.stateIDs, state, form, len(p.States))
		if next == len(p.States) {
			p.States = append(p.States, State{state, form})
		}
		state = next
	}
	return state
}

func intern(ids map[[2]int]int, a, b, fresh int) int {
	id, known := ids[[2]int{a, b}]
	if !known {
		id, ids[[2]int{a, b}] = fresh, fresh
	}
	return id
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
			makings = append(makings, Making{p.Forms[s.Form].Op, s.Parent})
		}
	}
	return makings
}

// MadeOn lists, for each operation, the states on which its site makes it in some choice.
func (p *Plan) MadeOn() [][]int {
	madeOn, seen := make([][]int, p.Ops()), map[Making]bool{}
	for _, choice := range p.Choices {
		for site, ends := range choice {
			for _, end := range ends {
				for _, making := range p.Makings(site, end) {
					if !seen[making] {
						seen[making], madeOn[making.Op] = true, append(madeOn[making.Op], making.State)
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
