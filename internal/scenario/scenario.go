// Package scenario is the stored form of an editing scenario, and the checks on its structure.
package scenario

import (
	"encoding/json"
	"strings"

	"otcheck/internal/bounds"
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
	// Property names what the scenario is judged by besides convergence.
	Property []string `json:"property,omitempty"`
	// Compose is how many edits of real code one operation may be made of. It is 0 for one.
	Compose int  `json:"compose,omitempty"`
	Ops     []Op `json:"ops"`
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
		stored.Pos = &o.Edit.Pos
		stored.Insert = &o.Edit.Insert
	case o.Edit.Op == "":
		stored.Pos = &o.Edit.Pos
		stored.Delete = &o.Edit.Delete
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

// Within is New for a search: the scenario takes its control, model, properties and Compose from b.
func Within(b bounds.Bounds, document model.JSON, sites []int, edits []model.Edit) *Scenario {
	s := New(b.Control, document, b.Window > 0, sites, edits)
	s.Property = b.Property
	s.Compose = b.Compose
	return s
}

// File returns the scenario as it is saved: valid JSON with a line for each operation.
func (s *Scenario) File() []byte {
	var fields []string
	add := func(name string, value model.JSON) { fields = append(fields, `  "`+name+`": `+string(value)) }
	add("format", encode(s.Format))
	add("control", encode(s.Control))
	if len(s.Property) > 0 {
		add("property", encode(s.Property))
	}
	if s.Compose > 0 {
		add("compose", encode(s.Compose))
	}
	add("document", s.Document)
	if s.Blank {
		add("blank", "true")
	}
	var ops []string
	for _, op := range s.Ops {
		ops = append(ops, "\n    "+string(encode(op)))
	}
	add("ops", model.JSON("["+strings.Join(ops, ",")+"\n  ]"))
	if s.Server != nil {
		add("server", encode(s.Server))
	}
	add("histories", encode(s.Histories))
	return []byte("{\n" + strings.Join(fields, ",\n") + "\n}\n")
}

func encode[T int | []int | [][]int | []string | model.Control | Op](v T) model.JSON {
	encoded, _ := model.Encode(v) // none of these types can fail
	return encoded
}
