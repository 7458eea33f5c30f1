package compiler

import (
	"slices"
	"testing"

	"otcheck/internal/engine/circuit"
)

const fieldsFile = `
strings = True
def fields(op):
    return {"order": {"x": 1, "y": 2}, "unread": 0}
def transform(a, b):
    if b.pos == 1:
        return NOP
    if b.pos == 2:
        return a.replace(pos = 9)
    if b.pos == 3:
        return a.replace(len = 9)
    if b.pos == 4:
        return a.replace(order = dict(reversed(a.order.items())))
    return a.replace(unread = b.pos)
`

func deleteAt(b *Builder, pos int) *Op {
	return b.Make(Op{Insert: circuit.False, Pos: b.Const(pos), Len: b.Const(1)})
}

func TestDiffersSeesWhatALaterCallCouldRead(t *testing.T) {
	b := compile(t, parse(t, fieldsFile)).Builder(circuit.New())
	x := deleteAt(b, 0)
	for pos, want := range map[int][]int{1: {nopField}, 2: {posField}, 3: {lenField}, 4: {FirstExtraField}, 5: nil} {
		y := b.Transform(x, deleteAt(b, pos))
		var got []int
		merged := x
		for field := range b.FieldCount() {
			if b.Differs(x, y, field) != circuit.False {
				got = append(got, field)
			}
			merged = b.WithField(merged, y, field)
		}
		if !slices.Equal(got, want) {
			t.Errorf("against %d: fields %v differ, want %v", pos, got, want)
		}
		if merged != y {
			t.Errorf("against %d: taking every field of a form does not give that form", pos)
		}
	}
}

func TestNopIsNeverPassedToTransform(t *testing.T) {
	b := compile(t, parse(t, fieldsFile)).Builder(circuit.New())
	mover := deleteAt(b, 2)
	nop := b.Transform(mover, deleteAt(b, 1))
	if x := deleteAt(b, 0); b.Transform(x, nop) != x || b.Transform(nop, mover) != nop {
		t.Error("want T(x, NOP) = x and T(NOP, x) = NOP")
	}
}

func TestChooseOp(t *testing.T) {
	q := newQuery()
	b := compile(t, parse(t, fieldsFile)).Builder(q.Circuit)
	x, cond := deleteAt(b, 0), b.Input("cond")
	var forms []*Op
	for pos := range 5 {
		forms = append(forms, b.Transform(x, deleteAt(b, pos)))
	}
	for _, yes := range forms {
		for _, no := range forms {
			chosen := b.ChooseOp(cond, yes, no)
			for field := range b.FieldCount() {
				wrong := b.If(cond, b.Differs(chosen, yes, field), b.Differs(chosen, no, field))
				if m, err := q.Solve(t.Context(), wrong); m != nil || err != nil {
					t.Fatalf("field %d can be that of the wrong form (error: %v)", field, err)
				}
			}
		}
	}
}

// Compile sees that the inner branch is dead. A query, whose positions are choices, does not.
func TestAQueryNeverRefuses(t *testing.T) {
	d := newDuel(t, compile(t, parse(t, `
def transform(a, b):
    if a.pos + b.pos - a.pos != b.pos:
        return a.replace(pos = a.pos * b.pos)
    return a.replace(pos = b.pos) if a.pos == 1 else a.replace(pos = a.pos + b.pos)
`)), 3)
	for _, edit := range allEdits(false) {
		if d.try(t, allEdits(false)[0], edit, edit) {
			t.Errorf("%v: a dead branch broke the form", edit)
		}
	}
}
