package search

// Reuse says what a result owes to a state folder, and how that work was shown to be still good.
type Reuse struct {
	Dir string `json:"dir"`
	// Units counts the finished units that were taken from the folder.
	Units int `json:"units"`
	// Dropped counts those of an earlier release that rest on a shortcut not known to be sound here.
	Dropped int `json:"dropped,omitempty"`

	// Files counts a real implementation's files that are unchanged, and Calls its recorded calls that
	// gave the same answers again.
	Files int `json:"files,omitempty"`
	Calls int `json:"calls,omitempty"`
	// Sampled: what the program loads cannot be known, so a change may show only in those calls.
	Sampled bool `json:"sampled,omitempty"`
	// Unverified: the first release recorded work on real code, with no files or calls to check.
	Unverified bool `json:"unverified,omitempty"`

	// Merged: the result is that of merge, and Shards is the number of shards.
	Merged bool `json:"merged,omitempty"`
	Shards int  `json:"shards,omitempty"`
}
