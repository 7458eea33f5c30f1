package random

import (
	"cmp"
	"context"
	"slices"

	"otcheck/internal/model"
)

const (
	// documentsTried bounds the earlier documents on which the same edits are tried.
	documentsTried = 400
	// editsTried bounds the earlier edits that are tried in the place of one.
	editsTried = 24
	// leastResamples is the number of samples spent on a smaller failure if the first came quickly.
	leastResamples = 4000
	// patience: a failure with fewer operations is sought so many times as long as the first took.
	patience = 8
)

// smaller is the order in which shrinking descends: as for a minimal counterexample, and then by edits.
func smaller(a, b *outcome) bool {
	return cmp.Or(
		cmp.Compare(len(a.script.moves), len(b.script.moves)),
		cmp.Compare(a.script.document, b.script.document),
		cmp.Compare(a.script.sites, b.script.sites),
		cmp.Compare(a.script.edits(), b.script.edits()),
		cmp.Compare(a.lateness, b.lateness),
	) < 0
}

func (s script) edits() (count int) {
	for _, m := range s.moves {
		count += len(m.parts)
	}
	return count
}

// shrink cuts a failing script down. Cuts alone get stuck where one operation only prepares the
// document for the others, so it then samples among the smaller scenarios, and cuts again. effort is
// the number of samples that the first failure took.
func (e *Engine) shrink(ctx context.Context, best *outcome, effort int, report func(Finding) error) error {
	for round := uint64(1); best != nil; round++ {
		for next := best; next != nil; {
			best = next
			if err := report(Finding{Scenario: best.scenario(), Document: best.script.document}); err != nil {
				return err
			}
			var err error
			if next, err = e.cut(ctx, best); err != nil {
				return err
			}
		}
		var err error
		if best, err = e.resample(ctx, best, effort, round); err != nil {
			return err
		}
	}
	return nil
}

// resample looks for a failure with fewer operations, and then for one on an earlier document.
func (e *Engine) resample(ctx context.Context, best *outcome, effort int, round uint64) (*outcome, error) {
	const pair = 2
	ops := len(best.script.moves)
	if ops > e.bounds.MinOps() {
		count := leastResamples
		if ops > pair {
			count += patience * effort
		}
		fewer := limits{ops: ops - 1, documents: e.system.FirstDocuments(), like: &best.script}
		if found, _, err := e.sample(ctx, count, fewer, 2*round-1); found != nil || err != nil {
			return found, err
		}
	}
	if best.script.document == 0 {
		return nil, nil
	}
	earlier := limits{ops: ops, documents: best.script.document, like: &best.script}
	found, _, err := e.sample(ctx, leastResamples, earlier, 2*round)
	return found, err
}

// cut returns a smaller outcome that fails too, or nil. It tries the cheap and large cuts first.
func (e *Engine) cut(ctx context.Context, best *outcome) (*outcome, error) {
	ways := []func(script) []script{e.fewerOps, e.fewerSites, fewerEdits, e.earlierDocuments, earlierEdits}
	for _, cuts := range ways {
		candidates := cuts(best.script)
		found, _, err := e.first(ctx, len(candidates), func(i int) (*outcome, error) {
			result, err := e.play(candidates[i], inParts)
			if result == nil || !result.fails || !smaller(result, best) {
				return nil, err
			}
			return result, err
		})
		if found != nil || err != nil {
			return found, err
		}
	}
	return nil, nil
}

// fewerOps drops each operation, and joins each to the one that its site made before.
func (e *Engine) fewerOps(s script) (cuts []script) {
	if len(s.moves) <= e.bounds.MinOps() {
		return nil
	}
	for i, dropped := range slices.Backward(s.moves) {
		cut := s.clone()
		cut.moves = slices.Delete(cut.moves, i, i+1)
		cuts = append(cuts, cut)
		for j, earlier := range slices.Backward(s.moves[:i]) {
			if earlier.site == dropped.site && len(earlier.parts)+len(dropped.parts) <= e.bounds.EditsPerOp() {
				joined := cut.clone()
				joined.moves[j].parts = slices.Concat(earlier.parts, dropped.parts)
				cuts = append(cuts, joined)
			}
		}
	}
	return cuts
}

// fewerSites removes each site, and gives its operations, if it makes any, to each of the others.
func (e *Engine) fewerSites(s script) (cuts []script) {
	if s.sites <= e.bounds.MinSites() {
		return nil
	}
	for gone := s.sites - 1; gone >= 0; gone-- {
		for heir := range s.sites - 1 {
			cut := s.clone()
			cut.sites--
			if s.arrivals != nil {
				cut.arrivals = slices.Delete(slices.Clone(s.arrivals), gone, gone+1)
			}
			for i, m := range s.moves {
				if m.site == gone {
					cut.moves[i].site = heir
				} else if m.site > gone {
					cut.moves[i].site--
				}
			}
			cuts = append(cuts, cut)
			if !slices.ContainsFunc(s.moves, func(m move) bool { return m.site == gone }) {
				break
			}
		}
	}
	return cuts
}

// fewerEdits drops each edit of an operation that has several.
func fewerEdits(s script) (cuts []script) {
	for i, m := range s.moves {
		for part := 0; part < len(m.parts) && len(m.parts) > 1; part++ {
			cut := s.clone()
			cut.moves[i].parts = slices.Delete(slices.Clone(m.parts), part, part+1)
			cuts = append(cuts, cut)
		}
	}
	return cuts
}

// earlierDocuments tries the edits on the earlier documents that are most like the script's own,
// earliest first. In a text they are also tried moved to the left, as if its start had been cut off.
func (e *Engine) earlierDocuments(s script) (cuts []script) {
	own := e.system.FirstDocument(s.document)
	distances := make([]int, s.document)
	documents := make([]int, s.document)
	for i := range documents {
		documents[i] = i
		distances[i] = distance(string(own), string(e.system.FirstDocument(i)))
	}
	slices.SortStableFunc(documents, func(a, b int) int { return cmp.Compare(distances[a], distances[b]) })
	documents = documents[:min(len(documents), documentsTried)]
	slices.Sort(documents)
	for _, document := range documents {
		cut := s.clone()
		cut.document = document
		cuts = append(cuts, cut)
		if isText := s.moves[0].parts[0].Op == ""; isText {
			cuts = append(cuts, cut.movedLeft(s.document-document))
		}
	}
	return cuts
}

func (s script) movedLeft(by int) script {
	s = s.clone()
	for i, m := range s.moves {
		edit := m.parts[0]
		edit.Pos = max(0, edit.Pos-by)
		s.moves[i].parts = []model.Edit{edit}
	}
	return s
}

// earlierEdits puts each of the first edits of its menu in the place of each edit.
func earlierEdits(s script) (cuts []script) {
	for entry := range editsTried {
		for i, m := range s.moves {
			for part := range m.parts {
				cut := s.clone()
				cut.moves[i].swap = &swap{part: part, entry: entry}
				cuts = append(cuts, cut)
			}
		}
	}
	return cuts
}
