package enum

import (
	"context"

	"otcheck/internal/model"
	"otcheck/internal/trace"
)

// maxRegisters bounds the memory of one machine.
const maxRegisters = 1 << 20

// fresh stands for a register that is still to be allotted.
const fresh = -1

// newProgram has the first document in register 0, and each operation as made in the register of its id.
func newProgram(order []int) *program {
	p := &program{
		levels:     make([][]step, len(order)+1),
		made:       make([]int32, len(order)+1),
		formLevels: make([]uint8, len(order)),
		formOps:    make([]uint8, len(order)),
		docLevels:  []uint8{0},
	}
	for i, op := range order {
		p.made[i+1] = int32(op)
		p.formLevels[op] = uint8(i + 1)
		p.formOps[op] = uint8(op)
	}
	return p
}

// emitTransform adds the step T(a, b). It fills a fresh register, or else checks register out.
func (p *program) emitTransform(out, a, b int) int {
	if out == fresh {
		p.formOps = append(p.formOps, p.formOps[a])
	}
	return p.emit(step{a: int32(a), b: int32(b)}, out, &p.formLevels)
}

// emitApply is like emitTransform, for the step that runs a form on a document.
func (p *program) emitApply(out, doc, form int) int {
	return p.emit(step{a: int32(doc), b: int32(form), applies: true}, out, &p.docLevels)
}

// emit places a step at the level of its later operand. levels is that of the registers a and out.
func (p *program) emit(s step, out int, levels *[]uint8) int {
	s.aLevel = (*levels)[s.a]
	s.bLevel = p.formLevels[s.b]
	s.checks = out != fresh
	level := max(s.aLevel, s.bLevel)
	if out == fresh {
		out = len(*levels)
		*levels = append(*levels, level)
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
//
// For example, with concurrent a and b the document for {a, b} is a then T(b, a), and the program
// checks that b then T(a, b) gives the same.
func compileMerged(ctx context.Context, f trace.Family, order []int) (*program, []int, error) {
	type formKey struct {
		op      int
		context trace.Set
	}
	p := newProgram(order)
	forms := map[formKey]int{}
	docs := map[trace.Set]int{0: 0}
	formOf := func(op int, context trace.Set) int { return forms[formKey{op: op, context: context}] }
	for context := range f.Contexts() {
		latest := f.Latest(context)
		doc := fresh
		for last := range latest.All() {
			before := context.Without(last)
			doc = p.emitApply(doc, docs[before], formOf(last, before))
			docs[context] = doc
		}
		for op := range f.Ready(context).All() {
			form := fresh
			for last := range (latest &^ f.Past[op]).All() {
				before := context.Without(last)
				form = p.emitTransform(form, formOf(op, before), formOf(last, before))
			}
			if context == f.Past[op] {
				form = op
			}
			forms[formKey{op: op, context: context}] = form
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
		p.emitTransform(fresh, form.A, form.B)
	}
	for _, state := range plan.States[1:] {
		p.emitApply(fresh, state.Parent, state.Form)
	}
	return p, p.checkSize(ctx)
}
