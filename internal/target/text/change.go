package text

import (
	"fmt"
	"unicode/utf8"

	"otcheck/internal/model"
)

// A Change is one insert or delete. An insert has Text; Len counts code points.
type Change struct {
	Pos, Len int
	Text     string
}

// ChangeOf returns what an edit does.
func ChangeOf(edit model.Edit) Change {
	if edit.Insert != "" {
		return Change{Pos: edit.Pos, Len: utf8.RuneCountInString(edit.Insert), Text: edit.Insert}
	}
	return Change{Pos: edit.Pos, Len: edit.Delete}
}

// IsInsert tells the two kinds apart.
func (c Change) IsInsert() bool { return c.Text != "" }

func (c Change) String() string {
	switch {
	case c.IsInsert():
		return fmt.Sprintf("ins(%d,%s)", c.Pos, model.Quote(c.Text))
	case c.Len == 1:
		return fmt.Sprintf("del(%d)", c.Pos)
	}
	return fmt.Sprintf("del(%d,%d)", c.Pos, c.Len)
}

// An Op is an operation on text: changes that run in order. None at all is NOP.
type Op interface {
	model.Op
	Changes() []Change
}

// A System is a model.System whose documents are those of a Model, and whose operations are Ops.
type System interface {
	model.System
	Text() Model
}
