package model

// About describes what is checked, as plain data for reports and state folders.
type About struct {
	// Name is the target as the user gave it.
	Name string `json:"name"`
	// File, Doc and Source are those of an algorithm file.
	File   string `json:"file,omitempty"`
	Doc    string `json:"doc,omitempty"`
	Source string `json:"source,omitempty"`
	// ReadsChar and Tombstones decide what a report suggests, and Hints point at likely slips in the file.
	ReadsChar  bool   `json:"reads_char,omitempty"`
	Tombstones bool   `json:"tombstones,omitempty"`
	Hints      []Hint `json:"hints,omitempty"`
	// Fingerprint covers what a real implementation shows of its code when it starts. See also Fact.
	Fingerprint string `json:"fingerprint,omitempty"`
	// Version and EditKinds are a known library's installed version, and the kinds of edit made on it.
	Version   string   `json:"version,omitempty"`
	EditKinds []string `json:"edit_kinds,omitempty"`
	// Offers lists a real implementation's optional exports.
	Offers []string `json:"offers,omitempty"`
}

// A Hint points at a line that is valid, but probably not what its author meant.
type Hint struct {
	File string `json:"file"`
	Line int    `json:"line"`
	Text string `json:"text"`
}
