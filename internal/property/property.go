// Package property says what it means for a scenario to fail. Each property has a file that says
// how to judge the steps of the replicas, and which shortcuts stay sound when it is asked for.
//
// Other packages ask a Set and never compare names.
package property

import (
	"fmt"
	"slices"

	"otcheck/internal/model"
	"otcheck/internal/suggest"
)

// All lists the properties, convergence first. Their failures rank in the same order.
func All() []Property {
	return []Property{convergence(), weakList(), strongList(), compose(), invert(), invariant()}
}

// A Property is something that must hold of every scenario. One with only a name and a Judge is
// checked on every trace set of every scenario, with no shortcut at all.
type Property struct {
	Name string
	// Includes names the properties that this one checks too.
	Includes []string
	// Needs is the export, if any, that a System must offer to be judged.
	Needs model.Export
	// Distinct: every character of a scenario must differ from every other. See model.List.
	Distinct bool
	// Judge returns the first-ranking violation, or nil. An error means that no judgement was possible.
	Judge func(model.System, *Execution) (*Violation, error)

	Shortcuts

	// Law is set if Judge asks only that each short stretch of a replica's history obeys it.
	Law *Law
	// Order is set if Judge asks only for the right characters in such an order.
	Order Order
}

// Names lists what --property takes.
func Names() []string {
	var names []string
	for _, p := range All() {
		names = append(names, p.Name)
	}
	return names
}

// Canonical checks names as a user typed them, and returns the one spelling that is stored: in the
// order of All, without convergence, repeats, or what another includes. For convergence it is nil.
func Canonical(typed []string) ([]string, error) {
	var names []string
	for _, name := range typed {
		name, err := suggest.Choose("property", name, Names())
		if err != nil {
			return nil, err
		}
		names = append(names, name)
	}
	return Of(names).Names(), nil
}

// A Set is the properties that are checked together. Convergence is always the first.
type Set []Property

// Named returns convergence and the named properties, and an error for a name that is none.
func Named(names []string) (Set, error) {
	for _, name := range names {
		if !slices.Contains(Names(), name) {
			return Of(names), errUnknown(name)
		}
	}
	return Of(names), nil
}

func errUnknown(name string) error { return fmt.Errorf("there is no property called %.64q", name) }

// Of is Named for names that were checked before. An unknown one permits no shortcut, and cannot be judged.
func Of(names []string) Set {
	set := Set{convergence()}
	if len(names) == 0 {
		return set
	}
	for _, p := range All()[1:] {
		if slices.Contains(names, p.Name) {
			set = slices.DeleteFunc(set, func(weaker Property) bool { return slices.Contains(p.Includes, weaker.Name) })
			set = append(set, p)
		}
	}
	for _, name := range names {
		if !slices.Contains(Names(), name) {
			set = append(set, Property{Name: name})
		}
	}
	return set
}

// Beyond returns the properties other than convergence.
func (s Set) Beyond() Set {
	return slices.DeleteFunc(slices.Clone(s), func(p Property) bool { return p.Name == Convergence })
}

// Names returns the names of the properties other than convergence, or nil.
func (s Set) Names() []string {
	var names []string
	for _, p := range s.Beyond() {
		names = append(names, p.Name)
	}
	return names
}

// Distinct reports whether every character of a scenario must differ from every other.
func (s Set) Distinct() bool {
	return slices.ContainsFunc(s, func(p Property) bool { return p.Distinct })
}

// Require returns an error if the system cannot be judged by one of the properties.
func (s Set) Require(system model.System) error {
	for _, p := range s {
		if p.Judge == nil {
			return errUnknown(p.Name)
		}
		if p.Needs == "" {
			continue
		}
		if err := model.Lacks(system, p.Needs); err != nil {
			return fmt.Errorf("the property %s needs the export %s: %w", p.Name, p.Needs, err)
		}
	}
	return nil
}

// Unchecked names the laws that the system offers and the set leaves out.
func (s Set) Unchecked(system model.System) []string {
	var names []string
	for _, p := range All() {
		if p.Law != nil && model.Offers(system, p.Needs) && !slices.Contains(s.Names(), p.Name) {
			names = append(names, p.Name)
		}
	}
	return names
}

// Judge returns the violation whose failure ranks first, or nil if the execution has none.
func (s Set) Judge(system model.System, e *Execution) (*Violation, error) {
	if err := s.Require(system); err != nil {
		return nil, err
	}
	var first *Violation
	for _, p := range s {
		v, err := p.Judge(system, e)
		if err != nil {
			return nil, err
		}
		if v != nil && (first == nil || v.Failure.Outranks(first.Failure)) {
			v.Property = p.Name
			first = v
		}
	}
	return first, nil
}
