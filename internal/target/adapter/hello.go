package adapter

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"otcheck/internal/control"
	"otcheck/internal/model"
	"otcheck/internal/suggest"
)

// Hello is the result of the first call. Besides these keys it has `"NAME": true` for each optional
// call that the adapter answers.
type Hello struct {
	Protocol int    `json:"protocol"`
	Control  string `json:"control,omitempty"`
	// Version changes when the implementation does. State folders are tied to it.
	Version string `json:"version,omitempty"`
}

// Offering returns the whole result of the first call, for an adapter with these optional calls.
func (h Hello) Offering(calls []string) model.JSON {
	encoded, _ := model.Encode(h) // plain data
	text := strings.TrimSuffix(string(encoded), "}")
	for _, call := range slices.Sorted(slices.Values(calls)) {
		text += "," + string(model.Quote(call)) + ":true"
	}
	return model.JSON(text + "}")
}

// hostHello is what the JavaScript host adds to Hello, under "host".
type hostHello struct {
	// Missing lists the required functions that the module lacks, and Exports all that it has.
	Missing []string `json:"missing"`
	Exports []string `json:"exports"`
	// Outside lists the optional exports that stand beside a default export, and so do not count.
	Outside []string `json:"outside"`
	// Installed and Kinds are a known library's version, and the kinds of edit made on it.
	Installed string   `json:"installed"`
	Kinds     []string `json:"kinds"`
}

func requiredCalls() []string { return []string{CallDocuments, CallEdits, CallApply, CallTransform} }

func optionalCalls() []string {
	return []string{CallView, CallText, CallCompose, CallInvert, CallInvariant, CallLabel}
}

// greet makes the first call, and takes in what the adapter says of itself.
func (s *System) greet(load model.JSON) (Hello, error) {
	request := Request{Call: CallHello, Load: load}
	var hello Hello
	if err := call(s, request, "an object", &hello); err != nil {
		return hello, err
	}
	if hello.Protocol != Protocol {
		return hello, fmt.Errorf("the adapter %s speaks protocol %d, and this otcheck speaks %d",
			s.name, hello.Protocol, Protocol)
	}
	// A program that knows nothing of an optional call may use its name for something else.
	var keys map[string]model.JSON
	if err := call(s, request, "an object", &keys); err != nil {
		return hello, err
	}
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		if keys[key] == "true" {
			s.exports = append(s.exports, key)
		}
	}
	for _, name := range optionalCalls() {
		if slices.ContainsFunc(s.exports, func(key string) bool { return strings.EqualFold(key, name) }) {
			s.offered = append(s.offered, name)
		}
	}
	if load != "" {
		if err := s.greetHost(keys["host"]); err != nil {
			return hello, err
		}
	}
	if hello.Control == "" {
		return hello, nil
	}
	name, err := suggest.Choose("control", hello.Control, control.Names())
	if err != nil {
		return hello, fmt.Errorf("the adapter %s names an %w", s.name, err)
	}
	s.Control = model.Control(name)
	return hello, nil
}

func (s *System) greetHost(text model.JSON) error {
	var host hostHello
	if err := json.Unmarshal([]byte(text), &host); err != nil {
		return fmt.Errorf("internal error: the JavaScript host's greeting: %w", err)
	}
	s.hosted = true
	s.exports = host.Exports
	s.Outside = host.Outside
	s.Version = host.Installed
	s.Kinds = host.Kinds
	if len(host.Missing) > 0 {
		name := host.Missing[0]
		return fmt.Errorf("the adapter %s failed to load: it must export the function %s%s", s.name, name, s.hint(name))
	}
	return nil
}

// Offers reports whether the adapter answers an optional call.
func (s *System) Offers(call string) bool { return slices.Contains(s.offered, call) }

// Offered lists the optional calls that the adapter answers.
func (s *System) Offered() []string { return slices.Clone(s.offered) }

// Lacks implements model.Partial.
func (s *System) Lacks(export model.Export) error {
	call := string(export)
	switch {
	case s.Offers(call):
		return nil
	case s.Library != nil && s.Version != "":
		return fmt.Errorf("%s %s does not offer it", s.name, s.Version)
	case s.Library != nil:
		return fmt.Errorf("%s does not offer it", s.name)
	case s.hosted:
		return fmt.Errorf("the adapter %s does not export the function %s%s", s.name, call, s.hint(call))
	case s.command != nil:
		return fmt.Errorf(`the adapter %s does not answer hello with "%s": true%s`, s.name, call, s.hint(call))
	}
	return fmt.Errorf("the Type's field %s is nil", strings.ToUpper(call[:1])+call[1:])
}

// hint names an export that may be meant as the missing one.
func (s *System) hint(missing string) string {
	if s.hosted && slices.Contains(s.exports, missing) {
		return "; its " + missing + " is not a function"
	}
	if slices.Contains(s.Outside, missing) {
		return "; move it into the default export"
	}
	if missing == CallInvert && slices.Contains(s.exports, "invertWithDoc") {
		return "; export its invertWithDoc under that name"
	}
	if typed := s.Misspelt(missing); typed != "" {
		return fmt.Sprintf("; it has %s: did you mean %s?", typed, missing)
	}
	return ""
}

// Misspelt returns an export whose name is close to one that the adapter lacks, or "".
func (s *System) Misspelt(name string) string {
	if slices.Contains(s.exports, name) {
		return ""
	}
	known := slices.Concat(requiredCalls(), optionalCalls(), []string{"control"})
	for _, export := range s.exports {
		if !slices.Contains(known, export) && suggest.Hint(export, known) == suggest.Hint(name, known) {
			return export
		}
	}
	return ""
}
