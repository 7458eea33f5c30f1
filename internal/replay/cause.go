package replay

import (
	"slices"

	"otcheck/internal/model"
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
	// Ops are the operations concerned: two for TP1, and for TP2 a third that is transformed against them.
	Ops []Operand `json:"ops,omitempty"`
	// Document is the one that they fit, for TP1 and for an edit that throws where it is made.
	Document string `json:"document,omitempty"`
	// After lists the operations that had run by then, for TP2.
	After []int `json:"after,omitempty"`
	// Before holds the last transformations that made Ops what they are.
	Before []Transformation `json:"before,omitempty"`
	// Sides are the two ways that should have agreed. A throw has one or none.
	Sides []Side `json:"sides,omitempty"`
	// Hidden: the two sides of TP1 show the same, and differ in state that is not shown.
	Hidden bool `json:"hidden,omitempty"`
	// Site is where dOPT went wrong, or where an edit threw.
	Site int `json:"site,omitempty"`
	// Message is what was thrown.
	Message string  `json:"message,omitempty"`
	Puzzle  *Puzzle `json:"puzzle,omitempty"`
	// Summary is set only in runs stored by release 0.1, which have it in place of most of the above.
	Summary string `json:"summary,omitempty"`

	// blamed are the forms that came out wrong, the likeliest first.
	blamed []*form
}

// An Operand is a value of the operation with index Op in the scenario.
type Operand struct {
	Op int `json:"op"`
	Operation
}

// A Transformation is T(A, B) = Result.
type Transformation struct {
	A      Operand `json:"a"`
	B      Operand `json:"b"`
	Result Operand `json:"result"`
	model.Lines
}

// A Side is one of two orders, with the last transformation that decides something in it.
type Side struct {
	// Ops is the order. Order names a side that is not an order of operations.
	Ops   []int  `json:"ops,omitempty"`
	Order string `json:"order,omitempty"`
	Transformation
	// Steps are all of the side's transformations.
	Steps []Transformation `json:"steps,omitempty"`
	// Document is the one that results, for TP1. If there is a Problem, it is the one before.
	Document string `json:"document,omitempty"`
	Problem  string `json:"problem,omitempty"`
	// Outcome is set only in runs stored by release 0.1, in place of Document and Problem.
	Outcome string `json:"outcome,omitempty"`
}

// A lead looks for a cause in one way, and may find none.
type lead func() *Cause

// explain gives the run the first cause that is wanted. It may try orders that the scenario lacks;
// if one of those cannot be run, the run stays without a cause.
func (r *replayer) explain(run *Run, wanted func(*Cause) bool) {
	r.maxForms = len(r.forms) + maxTransformations
	leads := append([]lead{func() *Cause { return r.directThrow(run) }}, r.reading.leads(run)...)
	for i := 0; i < len(leads) && run.Cause == nil && !r.stopped(); i++ {
		if cause := leads[i](); cause != nil && r.fatal == nil && wanted(cause) {
			run.Cause = cause
		}
	}
	if run.Guilty == nil {
		run.Guilty = r.guiltyStep(run)
	}
}

// directThrow explains a throw in transform, or in applying an operation exactly as it was made.
func (r *replayer) directThrow(run *Run) *Cause {
	for _, replica := range run.Replicas {
		if replica.Text != "" {
			continue
		}
		step := replica.Steps[len(replica.Steps)-1]
		f := r.forms[step.Form]
		if f.err != nil {
			return r.thrownIn(f)
		}
		if step.Local {
			return &Cause{
				Culprit: Throw, Site: replica.Site, Ops: r.operands(f), Document: step.Change.Left, Message: step.Message,
			}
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
	return &Cause{
		Culprit: Throw,
		Ops:     r.operands(f.a, f.b),
		Before:  r.before(f.a, f.b),
		Sides:   []Side{r.side([]int{f.b.op, f.op}, f, f)},
		Message: f.err.Error(),
	}
}

// An arm is one side of TP1: second, transformed, runs on middle and gives end or err.
type arm struct {
	second      *form
	middle, end model.Doc
	err         error
}

// tp1 returns the violation, if there is one, for two forms that fit doc.
func (r *replayer) tp1(doc model.Doc, a, b *form) *Cause {
	var arms [2]arm
	for i, pair := range [][2]*form{{a, b}, {b, a}} {
		middle, err := r.apply(doc, pair[0])
		if err != nil {
			return nil
		}
		second := r.transform(pair[1], pair[0])
		if r.fatal != nil {
			return nil
		}
		if second.err != nil {
			return r.thrownIn(second)
		}
		end, err := r.apply(middle, second)
		if err == nil && negative(second) {
			err = model.ErrInvalid
		}
		arms[i] = arm{second: second, middle: middle, end: end, err: err}
	}
	bothFit := arms[0].err == nil && arms[1].err == nil
	if r.fatal != nil || bothFit && r.sameState(arms[0].end, arms[1].end) {
		return nil
	}
	cause := &Cause{Culprit: TP1, Ops: r.operands(a, b), Document: r.show(doc), Before: r.before(a, b)}
	cause.Hidden = bothFit && r.view(arms[0].end) == r.view(arms[1].end)
	for _, arm := range arms {
		side := r.side([]int{arm.second.b.op, arm.second.op}, arm.second, arm.second)
		if arm.err != nil {
			side.Document = r.show(arm.middle)
			side.Problem = arm.err.Error()
		} else {
			side.Document = r.show(arm.end)
		}
		cause.Sides = append(cause.Sides, side)
		cause.blamed = append(cause.blamed, arm.second)
	}
	if bothFit {
		cause.Puzzle = openTie(arms[0].second, arms[1].second)
	}
	return cause
}

// tp2 returns the violation for c against a and b, all as they are after prefix.
func (r *replayer) tp2(prefix []int, a, b, c int) *Cause {
	formA := r.peerForm(a, prefix)
	formB := r.peerForm(b, prefix)
	formC := r.peerForm(c, prefix)
	x := r.transform(r.transform(formC, formA), r.transform(formB, formA))
	y := r.transform(r.transform(formC, formB), r.transform(formA, formB))
	switch {
	case r.fatal != nil:
		return nil
	case x.err != nil:
		return r.thrownIn(x)
	case y.err != nil:
		return r.thrownIn(y)
	case sameForm(x, y):
		return r.whyDiamondIsOpen(prefix, a, b)
	}
	cause := &Cause{
		Culprit: TP2,
		Ops:     r.operands(formA, formB, formC),
		After:   slices.Clone(prefix),
		Before:  r.before(formA, formB, formC),
		Sides:   []Side{r.side([]int{a, b, c}, x, x.b, x.a, x), r.side([]int{b, a, c}, y, y.b, y.a, y)},
		blamed:  []*form{x, y},
	}
	for _, f := range []*form{x, y} {
		if puzzle := falseTie(f); puzzle != nil {
			cause.Puzzle = puzzle
			cause.blamed = []*form{f}
		}
	}
	return cause
}

// mostShown is how many transformations a cause lists in one place.
const mostShown = 8

// side describes the order ops, which ends with the form last, through the given transformations.
func (r *replayer) side(ops []int, last *form, steps ...*form) Side {
	side := Side{Ops: ops, Steps: r.transformations(steps)}
	// Transforming against NOP runs no line and decides nothing.
	for len(steps) > 1 && last.a.a != nil && last.a.value != nil && len(last.lines.Fired) == 0 &&
		len(last.a.lines.Fired) > 0 {
		last = last.a
	}
	if last.a != nil {
		side.Transformation = r.transformations([]*form{last})[0]
	}
	return side
}

func (r *replayer) before(forms ...*form) []Transformation {
	var steps []*form
	for _, f := range forms {
		steps = append(steps, derivation(f)...)
	}
	slices.SortFunc(steps, func(f, g *form) int { return f.index - g.index })
	return r.transformations(steps)
}

func (r *replayer) transformations(forms []*form) (steps []Transformation) {
	for _, f := range forms[max(0, len(forms)-mostShown):] {
		operands := r.operands(f.a, f.b, f)
		steps = append(steps, Transformation{A: operands[0], B: operands[1], Result: operands[2], Lines: f.lines})
	}
	return steps
}

func (r *replayer) operands(forms ...*form) (operands []Operand) {
	for _, f := range forms {
		operands = append(operands, Operand{Op: f.op, Operation: r.operation(f)})
	}
	return operands
}

// derivation lists the forms that f's operation took on the way from where it was made to f.
func derivation(f *form) (forms []*form) {
	for ; f.a != nil; f = f.a {
		forms = append(forms, f)
	}
	slices.Reverse(forms)
	return forms
}

// sameForm reports that no later transformation can tell two forms apart.
func sameForm(f, g *form) bool {
	return (f.err == nil) == (g.err == nil) && (f.err != nil || f.value.Key() == g.value.Key())
}

// sameEffect reports that two forms do the same to a document, whatever their extra fields.
func sameEffect(f, g *form) bool {
	return (f.err == nil) == (g.err == nil) && (f.err != nil || f.value.String() == g.value.String())
}
