package property

import "otcheck/internal/model"

// Invariant asks that every document that a replica has, the first one too, is well formed.
//
// For example, a list must never be empty. Each of two sites deletes a different one of its two
// items, and both end with the same empty list.
const Invariant = "invariant"

func invariant() Property {
	return lawProperty(Invariant, model.ExportInvariant, Law{Span: 0, Check: checkInvariant})
}

func checkInvariant(system model.System, stretches []Stretch) ([]*Violation, error) {
	if prefetcher, ok := system.(model.LawPrefetcher); ok {
		if err := prefetcher.PrefetchInvariants(column(stretches, docBefore)); err != nil {
			return nil, err
		}
	}
	violations := make([]*Violation, len(stretches))
	for i, s := range stretches {
		message, err := system.(model.Inspector).Invariant(s.Before)
		switch {
		case err != nil:
			if violations[i], err = thrown(err, ""); err != nil {
				return nil, err
			}
		case message != "":
			violations[i] = &Violation{Failure: model.BadInvariant, Message: message}
		}
	}
	return violations, nil
}
