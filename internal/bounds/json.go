package bounds

import (
	"encoding/json"

	"otcheck/internal/model"
)

// MarshalJSON writes Any as "any".
func (l Length) MarshalJSON() ([]byte, error) {
	if l == Any {
		return []byte(`"any"`), nil
	}
	return json.Marshal(int(l))
}

// UnmarshalJSON reads what MarshalJSON writes.
func (l *Length) UnmarshalJSON(data []byte) error {
	if string(data) == `"any"` {
		*l = Any
		return nil
	}
	return json.Unmarshal(data, (*int)(l))
}

// stored is Bounds as JSON has it. A bound at its default is left out unless it was there from the
// first format on, because state folders recognise a search by these bytes.
type stored struct {
	Control   model.Control `json:"control"`
	Sites     int           `json:"sites"`
	Ops       int           `json:"ops"`
	Iter      []int         `json:"iter,omitempty"`
	Deps      []Dep         `json:"deps,omitzero"`
	DocLen    Length        `json:"doc_len"`
	Window    int           `json:"window,omitempty"`
	Alphabet  Length        `json:"alphabet,omitempty"`
	MaxLen    Length        `json:"max_len,omitempty"`
	Documents int           `json:"documents,omitempty"`
	Count     bool          `json:"count,omitempty"`
	Property  []string      `json:"property,omitempty"`
	Compose   int           `json:"compose,omitempty"`
	Edits     EditKinds     `json:"edits,omitempty"`
}

// MarshalJSON implements json.Marshaler.
func (b Bounds) MarshalJSON() ([]byte, error) {
	return json.Marshal(stored{
		Control: b.Control, Sites: b.Sites, Ops: b.Ops, Iter: b.Iter, Deps: b.Deps,
		DocLen: b.DocLen, Window: b.Window, Alphabet: Length(b.Alphabet), MaxLen: Length(b.MaxLen),
		Documents: b.Documents, Count: b.Count, Property: b.Property, Compose: b.Compose, Edits: b.Edits,
	})
}

// UnmarshalJSON implements json.Unmarshaler.
func (b *Bounds) UnmarshalJSON(data []byte) error {
	var s stored
	if err := json.Unmarshal(data, &s); err != nil {
		return err
	}
	*b = Bounds{
		Control: s.Control, Sites: s.Sites, Ops: s.Ops, Iter: s.Iter, Deps: s.Deps,
		DocLen: s.DocLen, Window: s.Window, Alphabet: int(s.Alphabet), MaxLen: int(s.MaxLen),
		Documents: s.Documents, Count: s.Count, Property: s.Property, Compose: s.Compose, Edits: s.Edits,
	}
	return nil
}
