package scenario

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/model"
	"otcheck/internal/property"
	"otcheck/internal/suggest"
	"otcheck/internal/sys/textfile"
)

// Limits on a scenario.
const (
	MaxFileSize = 32 << 20
	MaxNesting  = 200
	MaxOps      = 1000
	MaxSites    = 64
)

// Read parses a scenario, a counterexample, or a whole result. Errors start with name.
// The histories are checked later, by Order.
func Read(name string, r io.Reader) (*Scenario, error) {
	text, err := textfile.Decode(name, r, MaxFileSize)
	if err != nil {
		return nil, err
	}
	if err := textfile.RequireUTF8(name, text); err != nil {
		return nil, err
	}
	if offset, err := checkSyntax(text); err != nil {
		return nil, fmt.Errorf("%s:%d: %w", name, 1+strings.Count(text[:min(offset, len(text))], "\n"), err)
	}
	s, err := parse(json.RawMessage(text))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return s, nil
}

func checkSyntax(text string) (offset int, err error) {
	if strings.TrimSpace(text) == "" {
		return 0, errors.New("it is empty; a scenario is a JSON object")
	}
	depth, quoted := 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == ']' || c == '}':
			depth--
		case c == '[' || c == '{':
			if depth++; depth > MaxNesting {
				return i, fmt.Errorf("the JSON is nested deeper than the limit of %d", MaxNesting)
			}
		}
	}
	syntaxErr, broken := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(text), new(json.RawMessage)))
	if !broken {
		return 0, nil
	}
	offset = max(0, int(syntaxErr.Offset)-1)
	hint := ""
	switch rest := text[offset:]; {
	case strings.HasPrefix(rest, "/") || strings.HasPrefix(rest, "#"):
		hint = "; JSON has no comments"
	case strings.HasSuffix(strings.TrimSpace(text[:offset]), ",") && strings.IndexAny(rest, "]}") == 0:
		hint = "; remove the comma before it"
	case strings.IndexAny(rest, "'“”‘’") == 0:
		hint = `; JSON takes plain double quotes`
	case strings.HasPrefix(rest, "\u00a0"):
		hint = "; that is a no-break space"
	}
	return offset, fmt.Errorf("not valid JSON: %w%s", syntaxErr, hint)
}

// An object is a JSON object whose keys are exact: encoding/json would ignore case and repeats.
type object map[string]json.RawMessage

func parseObject(data json.RawMessage, what string) (object, error) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	if token, err := decoder.Token(); err != nil || token != json.Delim('{') {
		return nil, fmt.Errorf("%s must be a JSON object", what)
	}
	o := object{}
	for decoder.More() {
		token, err := decoder.Token()
		if err != nil {
			return nil, err
		}
		key, _ := token.(string)
		if _, repeated := o[key]; repeated {
			return nil, fmt.Errorf("the key %.64q appears twice", key)
		}
		var value json.RawMessage
		if err := decoder.Decode(&value); err != nil {
			return nil, err
		}
		o[key] = value
	}
	return o, nil
}

func (o object) only(known ...string) error {
	for _, key := range slices.Sorted(maps.Keys(o)) {
		if !slices.Contains(known, key) {
			return fmt.Errorf("unknown key %.64q%s", key, suggest.Hint(key, known))
		}
	}
	return nil
}

func (o object) require(keys ...string) error {
	for _, key := range keys {
		if o[key] == nil {
			return fmt.Errorf("%q is missing", key)
		}
	}
	return nil
}

// get leaves into alone if the key is absent.
func get[T any](o object, key, shape string, into *T) error {
	if value := o[key]; value != nil && (string(value) == "null" || json.Unmarshal(value, into) != nil) {
		return fmt.Errorf("%q must be %s", key, shape)
	}
	return nil
}

func first(errs ...error) error {
	if i := slices.IndexFunc(errs, func(err error) bool { return err != nil }); i >= 0 {
		return errs[i]
	}
	return nil
}

func parse(data json.RawMessage) (*Scenario, error) {
	o, err := parseObject(data, "a scenario")
	if err != nil {
		return nil, err
	}
	s := &Scenario{Format: Format}
	if err := get(o, "format", "a whole number", &s.Format); err != nil {
		return nil, err
	}
	if s.Format != Format {
		return nil, fmt.Errorf(
			"it has format %d, and this otcheck reads format %d; a newer format needs a newer otcheck",
			s.Format, Format)
	}
	if o["ops"] == nil && (o["verdict"] != nil || o["agree"] != nil) {
		return parseResult(o)
	}
	err = first(
		o.only(slices.Concat(scenarioKeys(), outcomeKeys())...),
		o.require("document", "ops", "histories"),
		s.Document.UnmarshalJSON(o["document"]),
		get(o, "blank", "true or false", &s.Blank),
		checkCount(o["ops"], MaxOps),
		checkCount(o["histories"], MaxSites),
		checkCount(o["server"], MaxOps),
	)
	if err != nil {
		return nil, err
	}
	var ops []json.RawMessage
	err = first(
		get(o, "ops", "a list of operations", &ops),
		getIndexes(o, "histories", "a list with one list of indexes for each site", &s.Histories),
		getIndexes(o, "server", "a list of indexes", &s.Server),
		s.readControl(o),
		s.readProperty(o),
		s.readCompose(o),
	)
	if err != nil {
		return nil, err
	}
	for i, raw := range ops {
		op, err := parseOp(raw)
		if err != nil {
			return nil, fmt.Errorf("operation %d: %w", i, err)
		}
		s.Ops = append(s.Ops, op)
	}
	return s, nil
}

func scenarioKeys() []string {
	return []string{"format", "control", "property", "compose", "document", "blank", "ops", "histories", "server"}
}

// outcomeKeys are what a counterexample adds to a scenario. Replay works them out anew.
func outcomeKeys() []string {
	return []string{"failure", "texts", "server_text", "minimal", "cause", "violation"}
}

// readControl takes a scenario that names no control but has a server's order to mean a server.
func (s *Scenario) readControl(o object) error {
	name := string(control.Default)
	if o["server"] != nil {
		name = string(control.Server)
	}
	if err := get(o, "control", "a string", &name); err != nil {
		return err
	}
	name, err := suggest.Choose("control", name, control.Names())
	s.Control = model.Control(name)
	return err
}

func (s *Scenario) readProperty(o object) (err error) {
	var names []string
	if err := get(o, "property", `a list of names, such as ["weak-list"]`, &names); err != nil {
		return err
	}
	s.Property, err = property.Canonical(names)
	if s.Blank && property.Of(s.Property).Distinct() {
		return errors.New("the list properties exclude blank text, which has no characters to keep in order")
	}
	return err
}

func (s *Scenario) readCompose(o object) error {
	shape := fmt.Sprintf("a number of edits from 1 to %d", bounds.MaxCompose)
	edits := 1
	var b bounds.Bounds
	if get(o, "compose", shape, &edits) != nil || b.SetCompose(edits) != nil {
		return errors.New(`"compose" must be ` + shape)
	}
	s.Compose = b.Compose
	return nil
}

// getIndexes refuses null, which encoding/json would read as index 0.
func getIndexes[T []int | [][]int](o object, key, shape string, into *T) error {
	if bytes.Contains(o[key], []byte("null")) {
		return fmt.Errorf("%q must be %s", key, shape)
	}
	return get(o, key, shape, into)
}

// checkCount refuses a long list before it is decoded.
func checkCount(list json.RawMessage, limit int) error {
	var elements []skipped
	if json.Unmarshal(list, &elements) == nil && len(elements) > limit {
		return fmt.Errorf("it is past the limit of %d operations or %d sites", MaxOps, MaxSites)
	}
	return nil
}

type skipped struct{}

func (*skipped) UnmarshalJSON([]byte) error { return nil }

// parseResult finds the counterexample in the output of check, merge, prove or compare.
func parseResult(result object) (*Scenario, error) {
	holders := []object{result}
	for _, key := range []string{"property", "tp1", "tp2", "disagreement", "enum", "sat"} {
		if holder, err := parseObject(result[key], key); err == nil {
			holders = append(holders, holder)
		}
	}
	for _, holder := range holders {
		if found := holder["counterexample"]; found != nil {
			return parse(found)
		}
	}
	return nil, errors.New("this result has no counterexample to replay")
}

func parseOp(data json.RawMessage) (Op, error) {
	o, err := parseObject(data, "it")
	if err != nil {
		return Op{}, err
	}
	var op Op
	err = first(
		o.only("site", "pos", "insert", "delete", "op"), o.require("site"),
		get(o, "site", "a whole number", &op.Site),
		get(o, "pos", "a whole number", &op.Edit.Pos),
		get(o, "insert", "a string", &op.Edit.Insert),
		get(o, "delete", "a length, such as 1", &op.Edit.Delete),
	)
	switch {
	case err != nil:
		return op, err
	case o["op"] != nil && len(o) == 2:
		return op, op.Edit.Op.UnmarshalJSON(o["op"])
	case o["op"] != nil || o["pos"] == nil || len(o) != 3:
		return op, errors.New(`give "pos" with either "insert" or "delete", or else only "op"`)
	case op.Edit.Insert == "" && op.Edit.Delete < 1:
		return op, errors.New("it must insert or delete at least one character")
	case max(op.Edit.Pos, op.Edit.Delete) > 1<<30:
		return op, errors.New("its position or length is out of range")
	}
	return op, nil
}
