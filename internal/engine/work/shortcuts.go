package work

import "otcheck/internal/property"

// Under also switches off each reduction that one of the properties does not permit.
func (o Off) Under(properties property.Set) Off {
	permitted := properties.Shortcuts()
	return Off{
		Symmetry:  o.Symmetry || !permitted.Symmetry,
		Listeners: o.Listeners || !permitted.Listeners,
		Merging:   o.Merging || !permitted.Merging,
		Packing:   o.Packing || !permitted.Packing,
		Memo:      o.Memo || !permitted.Memo,
		Proofs:    o.Proofs || permitted.Proof == property.NoQuestion,
	}
}
