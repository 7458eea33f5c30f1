package replay

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"otcheck/internal/model"
	"otcheck/internal/scenario"
)

// A Culprit is what is at fault in a failing scenario.
type Culprit string

// The culprits.
const (
	TP1     Culprit = "TP1"
	TP2     Culprit = "TP2"
	Control Culprit = "control"
	Throw   Culprit = "throw"
)

// A Cause is the first point at which two orders disagree.
type Cause struct {
	Culprit Culprit `json:"culprit"`
	Summary string  `json:"summary"`
	// Sides are the two ways that should have agreed. A throw has one or none.
	Sides []Side `json:"sides,omitempty"`
}

// A Side is one of two orders, and the transformation that it ends with: T(A, B) = Result.
type Side struct {
	Order  string    `json:"order"`
	A      Operation `json:"a"`
	B      Operation `json:"b"`
	Result Operation `json:"result"`
	// Outcome is the document that results, or why there is none. It is empty for TP2.
	Outcome string `json:"outcome,omitempty"`
	model.Lines
}

// Violation replays s, and returns the run only if it fails and violates the property somewhere.
func Violation(system model.System, s *scenario.Scenario, property Culprit) (*Run, error) {
	r, run, err := replay(system, s)
	if err != nil || run.Failure == "" {
		return nil, err
	}
	for _, find := range r.leads(run) {
		if cause := find(); cause != nil && r.fatal == nil && cause.Culprit == property {
			run.Cause = cause
			return run, nil
		}
	}
	return nil, nil
}

// explain may try orders that the scenario lacks. If one of those cannot be run, it returns nil.
func (r *replayer) explain(run *Run) *Cause {
	for _, find := range r.leads(run) {
		if cause := find(); cause != nil && r.fatal == nil {
			return cause
		}
	}
	return nil
}

// leads lists the ways to look for a cause, the most direct first.
func (r *replayer) leads(run *Run) []func() *Cause {
	var leads []func() *Cause
	add := func(lead func() *Cause) { leads = append(leads, lead) }
	add(func() *Cause { return r.directThrow(run) })
	switch r.scenario.Control {
	case model.Server:
		add(r.firstBadCrossing)
		return leads
	case model.DOPT:
		add(func() *Cause { return r.wrongContext(run) })
	case model.Peer:
	}
	histories := r.scenario.Histories
	for i, replica := range run.Replicas {
		if replica.Text == "" {
			add(func() *Cause { return r.whyBroken(histories[i]) })
		}
	}
	for i := range histories {
		for j := i + 1; j < len(histories); j++ {
			if run.Comparable(i, j) && run.Replicas[i].Text != run.Replicas[j].Text {
				add(func() *Cause { return r.whyDocsDiffer(histories[i], histories[j], true) })
			}
		}
	}
	for i := range histories {
		for j := i + 1; j < len(histories); j++ {
			add(func() *Cause { return r.sameStepOtherForm(histories[i], histories[j]) })
		}
	}
	return leads
}

// directThrow explains a throw in transform, or in applying an operation exactly as it was made.
func (r *replayer) directThrow(run *Run) *Cause {
	for _, replica := range run.Replicas {
		if replica.Text != "" {
			continue
		}
		step := replica.Steps[len(replica.Steps)-1]
		if f := r.forms[step.Form]; f.err != nil {
			return r.thrownIn(f)
		} else if step.Local {
			return &Cause{Culprit: Throw, Summary: fmt.Sprintf("%s cannot apply its own edit %s to %s: %s.", replica.Name(), f.value, step.Change.Left, step.Message)}
		}
	}
	return nil
}

func (r *replayer) thrownIn(f *form) *Cause {
	for f.a.err != nil || f.b.err != nil {
		if f.a.err != nil {
			f = f.a
		} else {
			f = f.b
		}
	}
	summary := fmt.Sprintf("Adjusting %s to run after %s, %v.", name(f.op), name(f.b.op), f.err)
	return &Cause{Culprit: Throw, Summary: summary, Sides: []Side{side(names(f.b.op, f.op), f, "")}}
}

// tp1 returns the violation, if there is one, for two forms that fit doc.
func (r *replayer) tp1(doc model.Doc, a, b *form) *Cause {
	var sides []Side
	var ends []model.Doc
	broken := false
	for _, pair := range [][2]*form{{a, b}, {b, a}} {
		middle, err := r.apply(doc, pair[0])
		if err != nil {
			return nil
		}
		second := r.transform(pair[1], pair[0])
		if second.err != nil {
			return r.thrownIn(second)
		}
		end, err := r.apply(middle, second)
		outcome := ""
		if err == nil && r.negative(second) {
			err = model.ErrInvalid
		}
		if err != nil {
			broken, outcome = true, fmt.Sprintf("on %s, %v", r.show(middle), err)
		} else {
			outcome = "gives " + r.show(end)
		}
		ends, sides = append(ends, end), append(sides, side(names(pair[0].op, pair[1].op), second, outcome))
	}
	if !broken && r.sameState(ends[0], ends[1]) {
		return nil
	}
	what := "give different documents in the two orders"
	if broken {
		what = "both fit, but one no longer does once it is transformed against the other"
	} else if r.view(ends[0]) == r.view(ends[1]) {
		what = "give the same text in both orders but different hidden state, which later operations expose"
	}
	summary := fmt.Sprintf("TP1 fails: on %s, %s %s and %s %s %s.", r.show(doc), name(a.op), a.value, name(b.op), b.value, what)
	return &Cause{Culprit: TP1, Summary: summary, Sides: sides}
}

func (r *replayer) firstBadCrossing() *Cause {
	executions := r.throughServer()
	for _, l := range r.links {
		doc, f, err := r.first, l.arrived, error(nil)
		for _, e := range executions[l.sender][:l.sentAt] {
			if err == nil {
				doc, err = r.apply(doc, e.executed)
			}
		}
		for i := 0; i < len(l.queue) && err == nil; i++ {
			if cause := r.tp1(doc, l.queue[i], f); cause != nil {
				return cause
			}
			doc, err = r.apply(doc, l.queue[i])
			f = r.transform(f, l.queue[i])
		}
	}
	return nil
}

// wrongContext finds the first step at which dOPT executes something else than peer control would.
func (r *replayer) wrongContext(run *Run) *Cause {
	for at := range r.scenario.Ops {
		for site, replica := range run.Replicas {
			if at >= len(replica.Steps) {
				continue
			}
			got := r.forms[replica.Steps[at].Form]
			if want := r.peerForm(got.op, r.scenario.Histories[site][:at]); !sameEffect(got, want) {
				summary := fmt.Sprintf("The control algorithm is at fault: at site %d, dOPT transforms %s against operations that were meant for other documents and gets %s. Reordering the history first gives %s.",
					site, name(got.op), got.operation().Text, want.operation().Text)
				return &Cause{Culprit: Control, Summary: summary, Sides: []Side{side("dOPT", got, ""), side("reordered", want, "")}}
			}
		}
	}
	return nil
}

func side(order string, f *form, outcome string) Side {
	// Transforming against NOP decides nothing, so show the transformation before it.
	for f.a.a != nil && f.a.value != nil && len(f.lines.Fired) == 0 && len(f.a.lines.Fired) > 0 && outcome == "" {
		f = f.a
	}
	return Side{Order: order, A: f.a.operation(), B: f.b.operation(), Result: f.operation(), Outcome: outcome, Lines: f.lines}
}

// name is how reports refer to the operation with this index in the scenario.
func name(op int) string { return "o" + strconv.Itoa(op) }

func names(ops ...int) string {
	words := make([]string, len(ops))
	for i, op := range ops {
		words[i] = name(op)
	}
	return strings.Join(words, ", ")
}

func sameForm(f, g *form) bool {
	return (f.err == nil) == (g.err == nil) && (f.err != nil || f.value.Key() == g.value.Key())
}

func sameEffect(f, g *form) bool { return f.operation().Text == g.operation().Text }

func sameSet(a, b []int) bool {
	return slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}
