package work

import (
	"otcheck/internal/model"
	"otcheck/internal/property"
)

// Off names the reductions that are switched off. None of them changes a result.
type Off struct {
	Symmetry  bool `json:"symmetry,omitempty"`
	Listeners bool `json:"listeners,omitempty"`
	Merging   bool `json:"merging,omitempty"`
	Packing   bool `json:"packing,omitempty"`
	Memo      bool `json:"memo,omitempty"`
	Proofs    bool `json:"proofs,omitempty"`
	Questions bool `json:"questions,omitempty"`
	Loosening bool `json:"loosening,omitempty"`
	Batching  bool `json:"batching,omitempty"`
}

// Switches returns the fields of o by the names that --without takes.
func (o *Off) Switches() map[string]*bool {
	return map[string]*bool{
		"symmetry":  &o.Symmetry,
		"listeners": &o.Listeners,
		"merging":   &o.Merging,
		"packing":   &o.Packing,
		"memo":      &o.Memo,
		"proofs":    &o.Proofs,
		"questions": &o.Questions,
		"loosening": &o.Loosening,
		"batching":  &o.Batching,
	}
}

// Under also switches off each reduction that one of the properties does not permit.
func (o Off) Under(properties property.Set) Off {
	permitted := properties.Shortcuts()
	o.Symmetry = o.Symmetry || !permitted.Symmetry
	o.Listeners = o.Listeners || !permitted.Listeners
	o.Merging = o.Merging || !permitted.Merging
	o.Packing = o.Packing || !permitted.Packing
	o.Memo = o.Memo || !permitted.Memo
	o.Proofs = o.Proofs || permitted.Proof == property.NoQuestion
	o.Questions = o.Questions || permitted.Local == property.NoQuestion
	return o
}

// Limit returns the traits that the remaining reductions may use.
func (o Off) Limit(traits model.Traits) model.Traits {
	traits.SitesUnread = traits.SitesUnread && !o.Symmetry
	traits.SitesOnlyOrdered = traits.SitesOnlyOrdered && !o.Listeners
	return traits
}
