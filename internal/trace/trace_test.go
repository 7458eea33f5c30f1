package trace

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"otcheck/internal/model"
)

// A world is the reference: sites that make and receive operations one event at a time.
type world struct {
	histories [][]int
	makers    []int
	pasts     []Set
}

func setOf(ops []int) (s Set) {
	for _, op := range ops {
		s = s.With(op)
	}
	return s
}

// everyRun returns each family that some run gives, with every history that each of its sites has.
func everyRun(ops, sites int) map[string][]map[string]bool {
	families := map[string][]map[string]bool{}
	visited := map[string]bool{}
	var step func(w world)
	step = func(w world) {
		if visited[fmt.Sprint(w)] {
			return
		}
		visited[fmt.Sprint(w)] = true
		finished := len(w.makers) == ops
		for site, history := range w.histories {
			execute := func(next world, op int) {
				next.histories = slices.Clone(w.histories)
				next.histories[site] = append(slices.Clip(history), op)
				step(next)
			}
			done := setOf(history)
			if len(w.makers) < ops {
				execute(world{makers: append(slices.Clip(w.makers), site), pasts: append(slices.Clip(w.pasts), done)}, len(w.makers))
			}
			for op, past := range w.pasts {
				if !done.Has(op) && done.Covers(past) {
					finished = false
					execute(w, op)
				}
			}
		}
		if finished {
			w.record(families)
		}
	}
	step(world{histories: make([][]int, sites)})
	return families
}

func (w world) record(families map[string][]map[string]bool) {
	identity := []int{0, 1, 2, 3}
	named := Family{Site: w.makers, Past: w.pasts}.named(identity, len(w.histories))
	key := fmt.Sprint(named.Family)
	for site, history := range w.histories {
		if len(families[key]) == site {
			families[key] = append(families[key], map[string]bool{})
		}
		var ids []int
		for _, op := range history {
			ids = append(ids, named.IDs[op])
		}
		families[key][site][fmt.Sprint(ids)] = true
	}
}

func TestFamiliesAndHistoriesAreThoseOfAllRuns(t *testing.T) {
	for _, size := range [][2]int{{3, 3}, {4, 2}} {
		want := everyRun(size[0], size[1])
		count := 0
		for f := range (Scope{}).Families(size[0], size[1]) {
			count++
			for site, histories := range want[fmt.Sprint(f)] {
				got := map[string]bool{}
				for history := range f.Histories(site) {
					got[fmt.Sprint(history)] = true
				}
				if !maps.Equal(got, histories) {
					t.Fatalf("%+v, site %d: got %v, want %v", f, site, got, histories)
				}
			}
			if want[fmt.Sprint(f)] == nil {
				t.Fatalf("no run gives %+v, or it came twice", f)
			}
			delete(want, fmt.Sprint(f))
		}
		if len(want) > 0 {
			t.Errorf("%v: %d families, and %d missing", size, count, len(want))
		}
	}
}

func TestServerOrdersAreThoseThatGiveThePasts(t *testing.T) {
	for f := range (Scope{}).Families(4, 3) {
		var want []string
		for order := range f.Histories(Listener) {
			// A client has seen some first part of what the others sent, in the server's order.
			seesPrefix := func(op int) bool {
				others := slices.DeleteFunc(slices.Clone(order), func(o int) bool { return f.Site[o] == f.Site[op] })
				seen := f.Past[op] &^ f.MadeBy(f.Site[op])
				return setOf(others[:seen.Len()]) == seen
			}
			if !slices.ContainsFunc(order, func(op int) bool { return !seesPrefix(op) }) {
				want = append(want, fmt.Sprint(order))
			}
		}
		var got []string
		for order := range f.ServerOrders() {
			got = append(got, fmt.Sprint(order))
		}
		if !slices.Equal(got, want) || (f.ServerOrderNear(nil) == nil) != (len(want) == 0) {
			t.Fatalf("%+v: got %v, want %v", f, got, want)
		}
	}
}

func TestContextsAreTheClosedSets(t *testing.T) {
	for f := range (Scope{}).Families(4, 3) {
		var want []Set
		for set := range f.Everything() + 1 {
			if !slices.ContainsFunc(slices.Collect(set.All()), func(op int) bool { return !set.Covers(f.Past[op]) }) {
				want = append(want, set)
			}
		}
		if got := slices.Sorted(f.Contexts()); !slices.Equal(got, want) {
			t.Fatalf("%+v: got %b, want %b", f, got, want)
		}
	}
}

// unnamed renumbers a family's operations in a causal order, and its sites by first appearance.
func unnamed(f Family) Family {
	return f.Diamond(f.Everything()).Family
}

func TestNamingsAndSharingsGiveEveryFamilyBack(t *testing.T) {
	for _, scope := range []Scope{
		{}, {Most: []int{1, 2, 1}}, {Traits: model.Traits{SitesOnlyOrdered: true}},
		{HasServer: true, Traits: model.Traits{SitesOnlyOrdered: true}},
	} {
		families := map[string]bool{}
		for f := range scope.Families(4, 3) {
			families[fmt.Sprint(f)] = true
		}
		for f := range scope.Families(4, 3) {
			met := false
			for shared := range unnamed(f).Sharings(3) {
				for naming := range scope.Namings(shared, 3) {
					met = met || fmt.Sprint(naming.Family) == fmt.Sprint(f)
					if !families[fmt.Sprint(naming.Family)] && scope.possible(naming.Family) {
						t.Fatalf("%+v: %+v is no family", scope, naming.Family)
					}
				}
			}
			if !met {
				t.Fatalf("%+v: no naming gives %+v", scope, f)
			}
		}
	}
}

func TestSymmetryKeepsAnImageOfEveryFamily(t *testing.T) {
	symmetric := Scope{Traits: model.Traits{SitesUnread: true, IDsOpaque: true}}
	kept := map[string]bool{}
	for f := range symmetric.Families(4, 3) {
		kept[fmt.Sprint(f)] = true
	}
	all := 0
	for f := range (Scope{}).Families(4, 3) {
		all++
		hasImage := false
		for image := range (Scope{}).Namings(f, 3) {
			hasImage = hasImage || kept[fmt.Sprint(image.Family)]
		}
		if !hasImage {
			t.Fatalf("no image of %+v is kept", f)
		}
	}
	if len(kept)*3 > all {
		t.Errorf("%d of %d families are kept", len(kept), all)
	}
}

func TestDiamondsKeepThePastsOfTheirFamily(t *testing.T) {
	for f := range (Scope{}).Families(4, 3) {
		for d := range f.Diamonds() {
			for op, origin := range d.Origin {
				for other, otherOrigin := range d.Origin {
					samePast := d.Past[op].Has(other) == f.Past[origin].Has(otherOrigin)
					sameSite := (d.Site[op] == d.Site[other]) == (f.Site[origin] == f.Site[otherOrigin])
					if !samePast || !sameSite || d.Past[op]>>op != 0 || !d.Context().Covers(d.Past[op]) {
						t.Fatalf("%+v is no diamond of %+v", d, f)
					}
				}
			}
		}
	}
}
