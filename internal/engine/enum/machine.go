package enum

import "otcheck/internal/bounds"

// width is how many signatures of one operation a machine evaluates side by side. That spreads the
// cost of interpreting a step, and gives a System behind a pipe its batches.
const width = 32

// A program lists steps by level. Level k holds those that become computable when the k-th
// signature is chosen; the first document is at level 0.
type program struct {
	levels     [][]step
	formLevels []uint8
	docLevels  []uint8
	// formOps gives the operation that each form register is a form of.
	formOps []uint8
	// made[k] is the register of the operation chosen at level k.
	made []int32
}

// A step sets register out to T(form a, form b), or to doc a after form b.
type step struct {
	out, a, b      int32
	aLevel, bLevel uint8
	applies        bool
	// checks: out is set already, another way, and a lane in which the two differ is suspect.
	checks bool
}

// A machine runs a program. Each register has a value for every lane of its own level.
type machine struct {
	*program
	forms [][width]opID
	docs  [][width]docID
	// lanes[k] is the lane in use at level k, for the levels below the one that runs.
	lanes [bounds.MaxOps + 1]int

	screens []screen
	// tainted[k] has a bit for each lane in which a screen objected, at level k or above it.
	tainted [bounds.MaxOps + 1]uint32

	spareForms [width]opID
	spareDocs  [width]docID
}

func newMachine(p *program) *machine {
	return &machine{
		program: p,
		forms:   make([][width]opID, len(p.formLevels)),
		docs:    make([][width]docID, len(p.docLevels)),
	}
}

func (m *machine) startOn(first docID) { m.docs[0][0] = first }

// An operand is a register as the running level sees it: a value for each lane, or one for all.
type operand[T opID | docID] struct {
	values      *[width]T
	mask, fixed int
}

func (o operand[T]) at(lane int) T { return o.values[(lane&o.mask|o.fixed)&(width-1)] }

func operandOf[T opID | docID](m *machine, values *[width]T, own uint8, running int) operand[T] {
	if int(own) == running {
		return operand[T]{values: values, mask: width - 1}
	}
	return operand[T]{values: values, fixed: m.lanes[own]}
}

// doc returns a register's value in the lanes in use.
func (m *machine) doc(register int) docID { return m.docs[register][m.lanes[m.docLevels[register]]] }

// form is like doc.
func (m *machine) form(register int) opID { return m.forms[register][m.lanes[m.formLevels[register]]] }

// run evaluates a level for the given operations. It returns a bit for each lane in which a step
// failed or a check found a difference.
func (m *machine) run(t *tables, level int, ops []opID) (suspect uint32, err error) {
	copy(m.forms[m.made[level]][:], ops)
	steps := m.levels[level]
	for i := range steps {
		var lanes uint32
		if s := &steps[i]; s.applies {
			lanes, err = m.apply(t, s, level, len(ops))
		} else {
			lanes, err = m.transform(t, s, level, len(ops))
		}
		if err != nil {
			return 0, err
		}
		suspect |= lanes
	}
	return suspect, nil
}

func (m *machine) transform(t *tables, s *step, level, lanes int) (uint32, error) {
	a := operandOf(m, &m.forms[s.a], s.aLevel, level)
	b := operandOf(m, &m.forms[s.b], s.bLevel, level)
	out := &m.forms[s.out]
	if s.checks {
		out = &m.spareForms
	}
	var missing uint32
	for lane := range lanes {
		result := t.transformed(a.at(lane), b.at(lane))
		out[lane&(width-1)] = result
		if result == unknownOp {
			missing |= 1 << (lane & (width - 1))
		}
	}
	if missing != 0 {
		if err := t.transformSlowly(out, a, b, missing); err != nil {
			return 0, err
		}
	}
	if s.checks {
		return differing(out, &m.forms[s.out], lanes), nil
	}
	return 0, nil // a failed form shows when it is applied
}

func (m *machine) apply(t *tables, s *step, level, lanes int) (suspect uint32, err error) {
	docs := operandOf(m, &m.docs[s.a], s.aLevel, level)
	ops := operandOf(m, &m.forms[s.b], s.bLevel, level)
	out := &m.docs[s.out]
	effects := t.effects
	if s.checks {
		out = &m.spareDocs
	}
	var missing uint32
	for lane := range lanes {
		doc := docs.at(lane)
		e := &effects[ops.at(lane)]
		out[lane&(width-1)] = e.apply(doc)
		if !e.appliesTo(doc) {
			missing |= 1 << (lane & (width - 1))
		}
	}
	if missing != 0 {
		if err := t.applySlowly(out, docs, ops, missing); err != nil {
			return 0, err
		}
		for lane, doc := range out[:lanes] {
			if doc.failed() {
				suspect |= 1 << lane
			}
		}
	}
	if s.checks {
		suspect |= differing(out, &m.docs[s.out], lanes)
	}
	return suspect, nil
}

func differing[T opID | docID](a, b *[width]T, lanes int) (mask uint32) {
	for lane := range lanes {
		if a[lane&(width-1)] != b[lane&(width-1)] {
			mask |= 1 << (lane & (width - 1))
		}
	}
	return mask
}
