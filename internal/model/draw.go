package model

// A Draw asks for one random operation. The same Draw on the same document gets the same answer.
type Draw struct {
	Site int `json:"site"`
	// Fresh has the letters of each edit, under a list property. See List.
	Fresh []string `json:"fresh,omitempty"`
	// Seed differs for each operation. Mix is shared by all the operations of a scenario, and says which
	// kinds of edit and which places it favours.
	Seed uint32 `json:"seed"`
	Mix  uint32 `json:"mix"`
	// Count is how many edits the operation is to have.
	Count int `json:"count"`
	// Parts asks for those edits one by one, even if the System could compose them.
	Parts bool `json:"parts,omitempty"`
}

// A Drawer is a System that can pick a random edit without listing them all.
type Drawer interface {
	// Draws reports whether DrawEdits may be called.
	Draws() bool
	// DrawEdits returns edits that run one after the other, or their composition. It returns none if
	// the site can do nothing on doc.
	DrawEdits(doc Doc, draw Draw) ([]Edit, error)
}
