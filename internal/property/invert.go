package property

import "otcheck/internal/model"

// Invert asks that, after each operation that a replica executes, its inverse gives the document
// before it. Undo rests on that, and so does taking back an operation that the server refused.
const Invert = "invert"

func invert() Property {
	return lawProperty(Invert, model.ExportInvert, Law{Span: 1, Check: checkInvert})
}

func checkInvert(system model.System, stretches []Stretch) ([]*Violation, error) {
	if prefetcher, ok := system.(model.LawPrefetcher); ok {
		if err := prefetcher.PrefetchInverts(column(stretches, firstForm), column(stretches, docBefore)); err != nil {
			return nil, err
		}
	}
	claims := make([]claim, len(stretches))
	for i, s := range stretches {
		inverse, err := system.(model.Inverter).Invert(s.Forms[0], s.Before)
		claims[i] = claim{from: s.After, to: s.Before, op: inverse, err: err}
	}
	return checkClaims(system, model.BadInvert, claims)
}
