package property

import "otcheck/internal/model"

// Compose asks that, for two operations that a replica executes in a row, their composition gives the
// same document. Clients compose what a user types while they wait for the server.
//
// It does not ask that transforming against a composition equals transforming against its parts:
// sound libraries differ there.
const Compose = "compose"

func compose() Property {
	return lawProperty(Compose, model.ExportCompose, Law{Span: 2, Check: checkCompose})
}

func checkCompose(system model.System, stretches []Stretch) ([]*Violation, error) {
	if prefetcher, ok := system.(model.LawPrefetcher); ok {
		if err := prefetcher.PrefetchComposes(column(stretches, firstForm), column(stretches, secondForm)); err != nil {
			return nil, err
		}
	}
	claims := make([]claim, len(stretches))
	for i, s := range stretches {
		both, err := system.(model.Composer).Compose(s.Forms[0], s.Forms[1])
		claims[i] = claim{from: s.Before, to: s.After, op: both, err: err}
	}
	return checkClaims(system, model.BadCompose, claims)
}
