// Package scenario is the stored form of an editing scenario, and the checks on its structure.
package scenario

import (
	"encoding/json"

	"otcheck/internal/model"
)

// Format is the version of the scenario and result JSON.
const Format = 1

// A Scenario is a first document, some operations, and the order in which each site executes them.
type Scenario struct {
	Format   int           `json:"format"`
	Control  model.Control `json:"control"`
	Document model.JSON    `json:"document"`
	Blank    bool          `json:"blank,omitempty"`
	Ops      []Op          `json:"ops"`
	// Histories and Server hold indexes into Ops.
	Histories [][]int `json:"histories"`
	Server    []int   `json:"server,omitzero"`
}

// An Op is an edit and the site that makes it.
type Op struct {
	Site int
	Edit model.Edit
}

type opJSON struct {
	Site   *int       `json:"site"`
	Pos    *int       `json:"pos,omitempty"`
	Insert *string    `json:"insert,omitempty"`
	Delete *int       `json:"delete,omitempty"`
	Op     model.JSON `json:"op,omitempty"`
}

// MarshalJSON implements json.Marshaler.
func (o Op) MarshalJSON() ([]byte, error) {
	stored := opJSON{Site: &o.Site, Op: o.Edit.Op}
	switch {
	case o.Edit.Insert != "":
		stored.Pos, stored.Insert = &o.Edit.Pos, &o.Edit.Insert
	case o.Edit.Op == "":
		stored.Pos, stored.Delete = &o.Edit.Pos, &o.Edit.Delete
	}
	encoded, err := model.Encode(stored)
	return []byte(encoded), err
}

// UnmarshalJSON implements json.Unmarshaler.
func (o *Op) UnmarshalJSON(data []byte) (err error) {
	*o, err = parseOp(json.RawMessage(data))
	return err
}

// New assembles a scenario from an engine's findings, given by operation id.
func New(control model.Control, document model.JSON, blank bool, sites []int, edits []model.Edit) *Scenario {
	s := &Scenario{Format: Format, Control: control, Document: document, Blank: blank}
	for id, site := range sites {
		s.Ops = append(s.Ops, Op{Site: site, Edit: edits[id]})
	}
	return s
}

// File returns the scenario as it is saved: valid JSON with a line for each operation.
func (s *Scenario) File() []byte {
	field := func(name string, value model.JSON) string { return `  "` + name + `": ` + string(value) }
	text := "{\n" + field("format", encode(s.Format)) + ",\n" + field("control", encode(s.Control)) + ",\n" + field("document", s.Document) + ",\n"
	if s.Blank {
		text += field("blank", "true") + ",\n"
	}
	text += field("ops", "[")
	for i, op := range s.Ops {
		if i > 0 {
			text += ","
		}
		text += "\n    " + string(encode(op))
	}
	text += "\n  ],\n"
	if s.Server != nil {
		text += field("server", encode(s.Server)) + ",\n"
	}
	return []byte(text + field("histories", encode(s.Histories)) + "\n}\n")
}

func encode[T int | []int | [][]int | model.Control | Op](v T) model.JSON {
	encoded, _ := model.Encode(v) // none of these types can fail
	return encoded
}
