package model

// A Fact is something seen of a real implementation that recorded work rests on: the content of a
// file that it loaded, or its answer to a call. Exactly one of File and Call is set.
type Fact struct {
	File string `json:"file,omitempty"`
	Call JSON   `json:"call,omitempty"`
	// Hash is that of the content or the answer.
	Hash string `json:"hash"`
}
