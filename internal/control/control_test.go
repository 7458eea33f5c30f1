package control

import (
	"fmt"
	"slices"
	"testing"

	"otcheck/internal/question"
	"otcheck/internal/trace"
)

func TestControlThatDeclaresNothingGetsNoShortcut(t *testing.T) {
	concurrent := trace.Family{Sites: 2, Site: []int{0, 1}, Past: []trace.Set{0, 0}}
	for _, rules := range []Rules{{}, {Name: "new", newSites: newPeers}, {Name: "new", newServer: newRelay}, Of("unknown")} {
		for sites := 2; sites <= 4; sites++ {
			if rules.Needs(sites) != NoProof || rules.Questions(sites) != "" {
				t.Errorf("%q gets a proof or questions with %d sites", rules.Name, sites)
			}
		}
		if rules.Merges(concurrent) || rules.Sweeps(concurrent) {
			t.Errorf("%q gets merging", rules.Name)
		}
	}
	if _, err := Named("unknown"); err == nil {
		t.Error("an unknown name is no error")
	}
}

func TestWhatEachControlDeclares(t *testing.T) {
	type declared struct {
		need Need
		kind question.Kind
	}
	for name, want := range map[string][2]declared{
		"peer":   {{TP1, question.Crossings}, {TP1AndTP2, question.Diamonds}},
		"server": {{TP1, question.Crossings}, {TP1, question.Crossings}},
		"dopt":   {},
	} {
		rules := All()[slices.Index(Names(), name)]
		got := [2]declared{{rules.Needs(2), rules.Questions(2)}, {rules.Needs(3), rules.Questions(3)}}
		if got != want {
			t.Errorf("%s with two and three sites: got %v", name, got)
		}
	}
}

func spell(plan *trace.Plan, form int) string {
	if f := plan.Forms[form]; f.A != trace.None {
		return "T(" + spell(plan, f.A) + "," + spell(plan, f.B) + ")"
	}
	return fmt.Sprint(form)
}

func executed(plan *trace.Plan, state int) (forms []string) {
	for ; state > 0; state = plan.States[state].Parent {
		forms = slices.Insert(forms, 0, spell(plan, plan.States[state].Form))
	}
	return forms
}

// peerForm is the definition of peer control, word for word and with no memory.
func peerForm(f trace.Family, op int, history []int) string {
	inPast := func(other int) bool { return f.Past[op].Has(other) }
	concurrent := slices.DeleteFunc(slices.Clone(history), inPast)
	past := slices.DeleteFunc(slices.Clone(history), func(other int) bool { return !inPast(other) })
	reordered := slices.Concat(past, concurrent)
	form := fmt.Sprint(op)
	for i := len(past); i < len(reordered); i++ {
		form = "T(" + form + "," + peerForm(f, reordered[i], reordered[:i]) + ")"
	}
	return form
}

func TestPeersExecuteWhatTheDefinitionSays(t *testing.T) {
	for f := range (trace.Scope{}).Families(4, 3) {
		planner := Of(Peer).NewPlanner(f)
		for history := range f.Histories(trace.Listener) {
			for at, got := range executed(planner.Plan, planner.AddHistory(history)) {
				if want := peerForm(f, history[at], history[:at]); got != want {
					t.Fatalf("%+v, history %v: got %s, want %s", f, history, got, want)
				}
			}
		}
	}
}

// Site 0 makes operation 0. Site 1 makes 1 and then 2, and has seen nothing else.
func puzzle() trace.Family {
	return trace.Family{Sites: 2, Site: []int{0, 1, 1}, Past: []trace.Set{0, 0, 0b010}}
}

func TestDOPTDoesNotReorder(t *testing.T) {
	planner := Of(DOPT).NewPlanner(puzzle())
	got := executed(planner.Plan, planner.AddHistory([]int{0, 1, 2}))
	if want := []string{"0", "T(1,0)", "T(2,0)"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestServerAndClientsCrossTheirQueues(t *testing.T) {
	planner := Of(Server).NewPlanner(puzzle())
	planner.AddServerOrder([]int{1, 0, 2})
	for replica, want := range [][]string{
		{"0", "T(1,0)", "T(2,T(0,1))"},
		{"1", "2", "T(T(0,1),2)"},
		{"1", "T(0,1)", "T(2,T(0,1))"},
	} {
		if got := executed(planner.Plan, planner.Choices[0][replica][0]); !slices.Equal(got, want) {
			t.Errorf("replica %d: got %v, want %v", replica, got, want)
		}
	}
}

// Where TP1 is declared to be enough, no operation may have two forms after one set in one trace set.
func TestFormsHaveOneDerivationWhereTP1IsEnough(t *testing.T) {
	type placed struct {
		op      int
		context trace.Set
	}
	for _, rules := range All() {
		for sites := 2; sites <= 3 && rules.Needs(sites) == TP1; sites++ {
			for f := range (trace.Scope{HasServer: rules.HasServer()}).Families(4, sites) {
				for order := range rules.Orders(f) {
					seen := map[placed]bool{}
					for _, form := range rules.PlanNear(f, order).Forms {
						if seen[placed{form.Op, form.Context}] {
							t.Fatalf("%s, %+v: operation %d has two forms after %b", rules.Name, f, form.Op, form.Context)
						}
						seen[placed{form.Op, form.Context}] = true
					}
				}
			}
		}
	}
}
