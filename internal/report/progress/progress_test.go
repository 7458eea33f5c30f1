package progress

import (
	"slices"
	"strings"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/engine/work"
	"otcheck/internal/question"
)

func TestShareFollowsTheQuestionsOfTheCurrentSize(t *testing.T) {
	const ops = 7
	b := bounds.Default()
	b.Ops = ops
	layout := work.Layout{Bounds: b, Engines: slices.Repeat([]work.Engine{work.SAT}, ops+1), Questions: question.Crossings}
	m := &Meter{}
	m.Level(layout, ops, layout.Units(ops))
	m.count(t.Context())
	m.stopped.Wait()
	for u := range layout.Units(ops) {
		if u.Size < ops || u.Part < u.Parts/2 {
			m.Done(u, false)
		}
	}
	if line := m.line(); !strings.HasPrefix(line, "7 of 7 operations 49%") && !strings.HasPrefix(line, "7 of 7 operations 50%") {
		t.Errorf("halfway, the line is %q", line)
	}
}
