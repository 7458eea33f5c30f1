package otcheck

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"otcheck/internal/bounds"
	"otcheck/internal/check"
	"otcheck/internal/control"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/property"
	"otcheck/internal/suggest"
)

// Options bound a search. A zero field takes its default.
type Options struct {
	// Sites and Ops are the most sites and operations in a scenario. The defaults are 3 and 4.
	Sites, Ops int
	// Control overrides the Type's.
	Control Control
	// Workers is the number of goroutines. The default is one for each core.
	Workers int

	// Property is what must hold besides convergence, such as WeakList|Invert.
	Property Property
	// Compose lets an operation be up to so many edits, made one after the other and composed.
	// The default is 1. More needs the Type's Compose.
	Compose int
	// Engine is Enum by default.
	Engine Engine
	// Seed chooses what Random samples. The same seed finds the same failure. The default is 1.
	Seed uint64
	// Timeout ends the search, as the end of its context does. The default is none, except that Random
	// stops after a minute if the context has no deadline.
	Timeout time.Duration
}

// A Property is a set of things that must hold of every scenario. Convergence is always checked.
type Property uint

// The properties. Each names the fields of Type that it needs.
const (
	// WeakList: no character is lost or made up, and no two texts order two characters differently.
	// It needs Text and FreshEdits.
	WeakList Property = 1 << iota
	// StrongList is WeakList with one order of all the characters, deleted ones too, that fits every text.
	StrongList
	// Compose: two operations in a row do what their composition does. It needs Compose.
	Compose
	// Invert: an operation's inverse restores the document before it. It needs Invert.
	Invert
	// Invariant: every document of every replica is well formed. It needs Invariant.
	Invariant
)

func (p Property) names() ([]string, error) {
	var names []string
	for bit, name := range map[Property]string{
		WeakList:   property.WeakList,
		StrongList: property.StrongList,
		Compose:    property.Compose,
		Invert:     property.Invert,
		Invariant:  property.Invariant,
	} {
		if p&bit != 0 {
			names = append(names, name)
			p &^= bit
		}
	}
	if p != 0 {
		return nil, fmt.Errorf("unknown property %#x", uint(p))
	}
	return property.Canonical(names)
}

// An Engine is a way to search.
type Engine string

// The engines.
const (
	// Enum tries every scenario within the bounds, smallest first.
	Enum Engine = "enum"
	// Random samples scenarios and shrinks a failure, for spaces too large to enumerate. Its verdict
	// is never Holds.
	Random Engine = "random"
)

// internal returns the options of a search on a type that promises to converge under promised.
func (o Options) internal(promised Control) (check.Options, error) {
	b := bounds.Default()
	name, err := suggest.Choose("control", string(cmp.Or(o.Control, promised, Control(b.Control))), control.Names())
	if err != nil {
		return check.Options{}, err
	}
	b.Control = model.Control(name)
	b.Sites = cmp.Or(o.Sites, b.Sites)
	b.Ops = cmp.Or(o.Ops, b.Ops)
	if o.Compose != 1 {
		b.Compose = o.Compose
	}
	if b.Property, err = o.Property.names(); err != nil {
		return check.Options{}, err
	}
	engine, err := suggest.Choose("engine", string(cmp.Or(o.Engine, Enum)), []string{string(Enum), string(Random)})
	if err != nil {
		return check.Options{}, err
	}
	if o.Timeout < 0 {
		return check.Options{}, errors.New("the Timeout must not be negative")
	}
	options := check.Options{Bounds: b, Workers: o.Workers, Engine: work.Engine(engine), Seed: cmp.Or(o.Seed, 1)}
	return options, b.Validate()
}
