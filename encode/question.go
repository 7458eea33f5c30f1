package encode

import (
	"context"
	"fmt"
	"slices"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/circuit"
	"otcheck/internal/question"
	"otcheck/internal/trace"
)

// An Asker puts questions of one size to one query. They share their operations, so a form that
// several of them have is built once, and what the solver learns about it is kept.
//
// Each question is asked more widely than any trace set needs. An operation may have any position
// that the bounds allow anywhere, and any site but those of the operations that it meets.
type Asker struct {
	*world
	ops    []*operation
	probe  probe
	places map[slot]place
}

// NewAsker returns an Asker for questions about at most so many operations.
func (a *Algorithm) NewAsker(q *circuit.Query, b bounds.Bounds, ops int) *Asker {
	k := &Asker{world: a.newWorld(q, b, trace.Family{}, numbering{})}
	k.probe = k.newProbe()
	k.places = map[slot]place{}
	traits := a.source.Traits
	// Operations that a question leaves out may have made the document longer.
	lastPos := k.lastPosition(b.Ops - 1)
	for op := range ops {
		name := fmt.Sprintf("op%d", op)
		site := k.Const(op)
		if !traits.Symmetric() {
			site = k.Unknown(name+".site", 0, b.Sites-1)
		}
		id := k.Const(op)
		if !traits.IDsOpaque {
			id = k.Unknown(name+".id", 0, b.Ops-1)
			k.requireOwnID(site, id)
		}
		k.ops = append(k.ops, k.newOperation(name, lastPos, site, id))
	}
	return k
}

// requireOwnID says that a new operation's id differs from the others', and that ids go by site.
func (k *Asker) requireOwnID(site, id circuit.Int) {
	for _, other := range k.ops {
		k.query.Require(k.Equal(id, other.ID).Not())
		k.query.Require(k.Or(k.LessEq(other.Site, site), k.Less(id, other.ID)))
		k.query.Require(k.Or(k.LessEq(site, other.Site), k.Less(other.ID, id)))
	}
}

// Holds reports whether nothing can go wrong where the graph's tips meet, for any signatures within
// the bounds, provided that nothing does in a smaller question. Those cover each step below the tips,
// so the forms there are taken to be unbroken and to fit some document. With symmetry, twins are
// taken to be sorted by position.
func (k *Asker) Holds(ctx context.Context, g question.Graph, symmetry bool) (bool, error) {
	forms, tips := k.derive(g)
	if len(tips) == 1 {
		return k.impossible(ctx, nil, tips[0].Broken)
	}
	premises := k.fromOwnSites(g)
	for _, form := range forms {
		premises = append(premises, k.isSound(form))
	}
	for _, twins := range g.Twins {
		if symmetry {
			// Descending positions keep the operations of a context from moving.
			premises = append(premises, k.LessEq(forms[twins[1]].Pos, forms[twins[0]].Pos))
		}
	}
	return k.impossible(ctx, premises, k.probe.violations(tips)...)
}

func (k *Asker) derive(g question.Graph) (forms, tips []*operation) {
	forms = slices.Clone(k.ops[:g.Ops])
	for _, step := range g.Steps {
		forms = append(forms, k.Transform(forms[step.A], forms[step.B]))
	}
	return forms, mapEach(g.Tips, func(tip int32) *operation { return forms[tip] })
}

// impossible reports whether none of the violations can hold together with the premises.
func (k *Asker) impossible(ctx context.Context, premises []circuit.Lit, violations ...circuit.Lit) (bool, error) {
	if err := k.Err(); err != nil {
		return false, err
	}
	for _, violation := range violations {
		m, err := k.query.Solve(ctx, k.And(premises...), violation)
		if m != nil || err != nil {
			return false, err
		}
	}
	return true, nil
}

// isSound returns the signal for: the form is not broken, and fits a document that is long enough.
func (b *builder) isSound(form *operation) circuit.Lit {
	flaws := []circuit.Lit{form.Broken}
	for _, s := range b.steps(form) {
		flaws = append(flaws, b.And(s.runs, b.isNegative(s)))
	}
	return b.Or(flaws...).Not()
}

// fromOwnSites returns the signals which say that operations that meet come from different sites.
func (k *Asker) fromOwnSites(g question.Graph) []circuit.Lit {
	if k.algorithm.source.Traits.Symmetric() {
		return nil
	}
	var distinct []circuit.Lit
	for _, pair := range g.Concurrent() {
		distinct = append(distinct, k.Equal(k.ops[pair[0]].Site, k.ops[pair[1]].Site).Not())
	}
	return distinct
}

// violations returns a signal for each way in which the tips can go wrong.
func (p probe) violations(tips []*operation) []circuit.Lit {
	switch len(tips) {
	case 2:
		x, y := tips[0], tips[1]
		return []circuit.Lit{p.violatesTP1(x, y, p.Transform(x, y), p.Transform(y, x))}
	case 3:
		x, y, z := tips[0], tips[1], tips[2]
		return []circuit.Lit{p.violatesTP2(x, y, z), p.violatesTP2(y, z, x), p.violatesTP2(z, x, y)}
	}
	panic(fmt.Sprintf("a question with %d tips", len(tips)))
}
