package question_test

import (
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"testing"

	"otcheck/internal/control"
	"otcheck/internal/question"
	"otcheck/internal/trace"
)

func list(t *testing.T, s question.Scope, ops int) []question.Question {
	t.Helper()
	questions, err := s.List(t.Context(), ops)
	if err != nil {
		t.Fatal(err)
	}
	return questions.Part(0, 1)
}

func keysUpTo(t *testing.T, s question.Scope, most int) map[question.Key]bool {
	keys := map[question.Key]bool{}
	for ops := 2; ops <= most; ops++ {
		for _, q := range list(t, s, ops) {
			keys[q.Key] = true
		}
	}
	return keys
}

func graphOf(plan *trace.Plan) question.Graph {
	g := question.Graph{Ops: plan.Ops()}
	for _, form := range plan.Forms[plan.Ops():] {
		g.Steps = append(g.Steps, question.Step{A: int32(form.A), B: int32(form.B)})
	}
	return g
}

// The reference lists every family and runs the control algorithm on it. Each step of T that any
// replica performs must be one side of a listed crossing, and nothing else may be listed.
func TestCrossingsAreThoseOfEveryPlan(t *testing.T) {
	for _, c := range []struct {
		rules      control.Rules
		sites, ops int
		most       []int
	}{
		{rules: control.Of(control.Server), sites: 3, ops: 5},
		{rules: control.Of(control.Server), sites: 4, ops: 4},
		{rules: control.Of(control.Server), sites: 3, ops: 5, most: []int{1, 3, 1}},
		{rules: control.Of(control.Server), sites: 2, ops: 6},
		{rules: control.Of(control.Peer), sites: 2, ops: 7},
		{rules: control.Of(control.Peer), sites: 2, ops: 6, most: []int{2, 4}},
	} {
		listed := keysUpTo(t, question.Scope{Kind: question.Crossings, Sites: c.sites, Most: c.most}, c.ops)
		met := map[question.Key]bool{}
		for f := range (trace.Scope{Most: c.most, HasServer: c.rules.HasServer()}).Families(c.ops, c.sites) {
			plan, err := c.rules.FullPlan(t.Context(), f)
			if err != nil {
				t.Fatal(err)
			}
			g := graphOf(plan)
			for _, step := range g.Steps {
				crossing := g.Cut(step.A, step.B)
				if met[crossing.Key()] = true; !listed[crossing.Key()] {
					t.Fatalf("%s, %+v: not listed: %s", c.rules.Name, f, crossing)
				}
			}
		}
		if len(met) != len(listed) {
			t.Errorf("%s, %d sites: %d listed, %d met", c.rules.Name, c.sites, len(listed), len(met))
		}
	}
}

// shape is the least spelling of a causal order and its tips under every numbering, by brute force.
func shape(pasts []trace.Set, ops []int, tips trace.Set) string {
	var least string
	var number func(order, rest []int)
	number = func(order, rest []int) {
		for i, op := range rest {
			number(append(slices.Clip(order), op), slices.Concat(rest[:i], rest[i+1:]))
		}
		if len(rest) > 0 {
			return
		}
		var text []byte
		for _, op := range order {
			var letter byte
			for i, earlier := range order {
				if pasts[op].Has(earlier) {
					letter |= 1 << i
				}
			}
			if tips.Has(op) {
				letter |= 1 << len(order)
			}
			text = append(text, letter)
		}
		if least == "" || string(text) < least {
			least = string(text)
		}
	}
	number(nil, ops)
	return least
}

// linked returns the operations of a cone that a chain of concurrent ones links to the tips.
func linked(f trace.Family, cone, tips trace.Set) []int {
	reached := tips
	for range cone.All() {
		for op := range cone.All() {
			for other := range reached.All() {
				if !f.Past[op].Has(other) && !f.Past[other].Has(op) {
					reached = reached.With(op)
				}
			}
		}
	}
	return slices.Collect(reached.All())
}

func tipSets(ready trace.Set) (sets []trace.Set) {
	for tips := ready; tips != 0; tips = (tips - 1) & ready {
		if tips.Len() == 2 || tips.Len() == 3 {
			sets = append(sets, tips)
		}
	}
	return sets
}

func TestDiamondsAreThoseOfEveryFamily(t *testing.T) {
	for _, c := range []struct {
		sites, ops int
		most       []int
	}{{sites: 3, ops: 5}, {sites: 4, ops: 4}, {sites: 3, ops: 5, most: []int{1, 1, 3}}} {
		scope := question.Scope{Kind: question.Diamonds, Sites: c.sites, Most: c.most}
		asked := keysUpTo(t, scope, c.ops)
		listed := map[string]bool{}
		for ops := 2; ops <= c.ops; ops++ {
			for order, questions := range scope.Orders(t.Context(), ops) {
				sets := tipSets(order.Latest(order.Everything()))
				unasked := func(q question.Diamond) bool { return !asked[q.Key] || q.Ops != ops }
				if len(sets) != len(questions) || slices.ContainsFunc(questions, unasked) {
					t.Fatalf("%v has the questions %v", order.Past, questions)
				}
				for _, tips := range sets {
					listed[shape(order.Past, slices.Collect(order.Everything().All()), tips)] = true
				}
			}
		}
		met := map[string]bool{}
		shapes := map[string]string{}
		for f := range (trace.Scope{Most: c.most}).Families(c.ops, c.sites) {
			for context := range f.Contexts() {
				for _, tips := range tipSets(f.Ready(context)) {
					ops := linked(f, context|tips, tips)
					name := fmt.Sprint(f.Past, ops, tips)
					if shapes[name] == "" {
						shapes[name] = shape(f.Past, ops, tips)
					}
					if met[shapes[name]] = true; !listed[shapes[name]] {
						t.Fatalf("%+v: tips %b after %b are not listed", f, tips, context)
					}
				}
			}
		}
		if len(met) != len(listed) {
			t.Errorf("%+v: %d listed, %d met", c, len(listed), len(met))
		}
	}
}

// term spells a form out in full, with the operations renamed.
func term(g question.Graph, form int32, names []int) string {
	if int(form) < g.Ops {
		return fmt.Sprint(names[form])
	}
	step := g.Steps[int(form)-g.Ops]
	return "T(" + term(g, step.A, names) + "," + term(g, step.B, names) + ")"
}

func TestKeysAreEqualJustForRenamedGraphs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	termsOf := map[question.Key]string{}
	keyOf := map[string]question.Key{}
	for range 3000 {
		g := question.Graph{Ops: 3}
		for range 3 {
			forms := int32(g.Ops + len(g.Steps))
			step := question.Step{A: random.Int32N(forms), B: random.Int32N(forms)}
			if !slices.Contains(g.Steps, step) {
				g.Steps = append(g.Steps, step)
			}
		}
		forms := random.Perm(g.Ops + len(g.Steps))
		g.Tips = []int32{int32(forms[0]), int32(forms[1])}
		var spellings []string
		for _, names := range [][]int{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}} {
			first, second := term(g, g.Tips[0], names), term(g, g.Tips[1], names)
			spellings = append(spellings, first+" "+second, second+" "+first)
		}
		terms, key := slices.Min(spellings), g.Key()
		if termsOf[key] != "" && termsOf[key] != terms || keyOf[terms] != "" && keyOf[terms] != key {
			t.Fatalf("the key of %s is also that of %s", terms, termsOf[key])
		}
		if g.Cut(g.Tips...).Key() != key {
			t.Fatalf("cutting changes the key of %s", terms)
		}
		termsOf[key], keyOf[terms] = terms, key
	}
}

func TestPartsMakeUpTheList(t *testing.T) {
	scope := question.Scope{Kind: question.Crossings, Sites: 3}
	whole := list(t, scope, 5)
	packed, _ := scope.List(t.Context(), 5)
	for _, parts := range []int{1, scope.Parts(5), 7, 100} {
		var joined []question.Question
		for part := range parts {
			joined = append(joined, packed.Part(part, parts)...)
		}
		if !slices.EqualFunc(joined, whole, func(a, b question.Question) bool { return a.Key == b.Key }) {
			t.Errorf("%d parts have %d of %d questions", parts, len(joined), len(whole))
		}
	}
}

// State folders record parts by number. If this test fails, stored work would cover other questions
// than it did: give the Kind a new name instead of changing these values.
func TestNumberingIsThatOfStoredFolders(t *testing.T) {
	for _, c := range []struct {
		scope question.Scope
		ops   int
		want  string
	}{
		{question.Scope{Kind: question.Crossings, Sites: 2}, 8, "217 questions, 16 parts, sum c5fcb160"},
		{question.Scope{Kind: question.Crossings, Sites: 3}, 6, "451 questions, 37 parts, sum 11a56a94"},
		{question.Scope{Kind: question.Crossings, Sites: 5}, 6, "789 questions, 61 parts, sum 576591bd"},
		{question.Scope{Kind: question.Diamonds, Sites: 3}, 7, "1627 questions, 123 parts, sum bf4e81ac"},
		{question.Scope{Kind: question.Diamonds, Sites: 5}, 6, "472 questions, 33 parts, sum 7f6269e3"},
	} {
		questions := list(t, c.scope, c.ops)
		sum := crc32.NewIEEE()
		for _, q := range questions {
			sum.Write([]byte(q.Key))
		}
		got := fmt.Sprintf("%d questions, %d parts, sum %08x", len(questions), c.scope.Parts(c.ops), sum.Sum32())
		if got != c.want {
			t.Errorf("%+v, %d operations: got %q", c.scope, c.ops, got)
		}
	}
}

func TestUnknownKindIsAnError(t *testing.T) {
	for _, kind := range []question.Kind{"", "triangles"} {
		if _, err := (question.Scope{Kind: kind, Sites: 3}).List(t.Context(), 1); err == nil {
			t.Errorf("%q has questions", kind)
		}
	}
}
