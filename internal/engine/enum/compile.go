package enum

import (
	"context"

	"otcheck/internal/model"
	"otcheck/internal/trace"
)

// maxRegisters bounds the memory of one machine.
const maxRegisters = 1 << 20

// newProgram has the first document in register 0, and each operation as made in the register of its id.
func newProgram(order []int) *program {
	p := &program{
		levels: make([][]step, len(order)+1), made: make([]int32, len(order)+1),
		formLevels: make([]uint8, len(order)), docLevels: []uint8{0},
	}
	for i, op := range order {
		p.made[i+1], p.formLevels[op] = int32(op), uint8(i+1)
	}
	return p
}

// emit adds a step. It checks register out if that is not negative, and else fills a new one.
func (p *program) emit(applies bool, out, a, b int) int {
	levels := &p.formLevels
	if applies {
		levels = &p.docLevels
	}
	s := step{a: int32(a), b: int32(b), aLevel: (*levels)[a], bLevel: p.formLevels[b], applies: applies, checks: out >= 0}
	level := max(s.aLevel, s.bLevel)
	if out < 0 {
		out, *levels = len(*levels), append(*levels, level)
	}
	s.out = int32(out)
	p.levels[level] = append(p.levels[level], s)
	return out
}

func (p *program) checkSize(ctx context.Context) error {
	if len(p.formLevels)+len(p.docLevels) > maxRegisters {
		return tooManyOrders(len(p.levels) - 1)
	}
	return ctx.Err()
}

func tooManyOrders(ops int) error {
	return model.Incompletef("%d operations have too many orders for the enumerator; try --engine sat", ops)
}

// compileMerged merges all the histories that executed the same set of operations, so it has about
// 2^n states instead of n!. It derives each form and document in every way from the smaller sets,
// and checks that the ways agree. If they all do, then by induction so do all the histories, under
// peer control and behind a server. It also returns the register on which each operation is made.
func compileMerged(ctx context.Context, f trace.Family, order []int) (*program, []int, error) {
	type formKey struct {
		op      int
		context trace.Set
	}
	p := newProgram(order)
	forms, docs := map[formKey]int{}, map[trace.Set]int{0: 0}
	for context := range f.Contexts() {
		latest, doc := f.Latest(context), -1
		for last := range latest.All() {
			before := context.Without(last)
			doc = p.emit(true, doc, docs[before], forms[formKey{last, before}])
			docs[context] = doc
		}
		for op := range f.Ready(context).All() {
			form := -1
			for last := range (latest &^ f.Past[op]).All() {
				before := context.Without(last)
				form = p.emit(false, form, forms[formKey{op, before}], forms[formKey{last, before}])
			}
			if context == f.Past[op] {
				form = op
			}
			forms[formKey{op, context}] = form
		}
		if err := p.checkSize(ctx); err != nil {
			return nil, nil, err
		}
	}
	madeOn := make([]int, f.Ops())
	for op, past := range f.Past {
		madeOn[op] = docs[past]
	}
	return p, madeOn, nil
}

// compileExact follows a plan, so registers have the numbers of its forms and states.
func compileExact(ctx context.Context, plan *trace.Plan, order []int) (*program, error) {
	p := newProgram(order)
	for _, form := range plan.Forms[plan.Ops():] {
		p.emit(false, -1, form.A, form.B)
	}
	for _, state := range plan.States[1:] {
		p.emit(true, -1, state.Parent, state.Form)
	}
	return p, p.checkSize(ctx)
}
