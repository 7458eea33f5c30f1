package bounds

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"otcheck/internal/model"
	"otcheck/internal/suggest"
)

// ParseLength reads the value of --doc-len.
func ParseLength(s string) (Length, error) {
	if strings.EqualFold(strings.TrimSpace(s), "any") {
		return Any, nil
	}
	n, ok := natural(s)
	if !ok {
		return 0, fmt.Errorf("--doc-len %.64q: give a length such as 3, or any", s)
	}
	return Length(n), nil
}

// ParseLimit reads the value of --alphabet or --max-len: a number, or Any.
func ParseLimit(flag, s string) (int, error) {
	n, err := ParseLength(s)
	if err != nil {
		return 0, fmt.Errorf("%s %.64q: give a number such as 2, or any", flag, s)
	}
	return int(n), nil
}

// SetCompose takes the value of --compose.
func (b *Bounds) SetCompose(edits int) error {
	switch {
	case edits < 1 || edits > MaxCompose:
		return errCompose()
	case edits == 1:
		b.Compose = 0
	default:
		b.Compose = edits
	}
	return nil
}

// ParseEdits reads the value of --edits.
func ParseEdits(s string) (EditKinds, error) {
	const basic = "basic"
	name, err := suggest.Choose("set of edits", s, []string{basic, string(FullEdits)})
	if name == basic {
		return BasicEdits, nil
	}
	return EditKinds(name), err
}

// SetIter reads the value of --iter, and sets the sites and operations that it implies.
func (b *Bounds) SetIter(s string) error {
	b.Iter = nil
	b.Ops = 0
	for part := range strings.SplitSeq(s, ",") {
		n, ok := natural(part)
		if !ok {
			return fmt.Errorf("--iter %.64q: give each site's number of operations, such as 2,1,1", s)
		}
		b.Iter = append(b.Iter, n)
		b.Ops += n
	}
	b.Sites = len(b.Iter)
	return nil
}

// ParseDeps reads the value of --deps. The result is not nil.
func ParseDeps(s string) ([]Dep, error) {
	deps := []Dep{}
	if strings.EqualFold(strings.TrimSpace(s), "none") {
		return deps, nil
	}
	for part := range strings.SplitSeq(s, ",") {
		left, right, _ := strings.Cut(part, ":")
		before, okBefore := natural(left)
		after, okAfter := natural(right)
		if !okBefore || !okAfter {
			return nil, fmt.Errorf("--deps %.64q: give none, or pairs such as 0:1,2:3", s)
		}
		deps = append(deps, Dep{before, after})
	}
	return deps, nil
}

func natural(s string) (int, bool) {
	n, err := strconv.ParseUint(strings.TrimSpace(s), 10, 24)
	return int(n), err == nil
}

// Flags returns the command-line arguments that select b.
func (b Bounds) Flags() []string {
	flags := []string{"--control", string(b.Control)}
	add := func(name string, value int) {
		if value == Any {
			flags = append(flags, name, "any")
		} else if value > 0 {
			flags = append(flags, name, strconv.Itoa(value))
		}
	}
	if b.Iter != nil {
		flags = append(flags, "--iter", join(b.Iter, ",", strconv.Itoa))
	} else {
		add("--sites", b.Sites)
		add("--ops", b.Ops)
	}
	if b.Fixed() {
		flags = append(flags, "--deps", b.depsText())
	}
	add("--window", b.Window)
	if b.DocLen == Any {
		flags = append(flags, "--doc-len", "any")
	} else if b.Window == 0 && b.Documents == 0 {
		flags = append(flags, "--doc-len", strconv.Itoa(int(b.DocLen)))
	}
	if !b.Distinct() {
		add("--alphabet", b.Alphabet)
	}
	add("--max-len", b.MaxLen)
	add("--compose", b.Compose)
	if b.Edits != BasicEdits {
		flags = append(flags, "--edits", string(b.Edits))
	}
	if len(b.Property) > 0 {
		flags = append(flags, "--property", strings.Join(b.Property, ","))
	}
	if b.Count {
		flags = append(flags, "--count")
	}
	return flags
}

// Phrases names every bound in words. What is checked within them is no bound, and is left out.
func (b Bounds) Phrases() []string {
	control := []string{string(b.Control) + " control"}
	return slices.Concat(control, b.sizePhrases(), b.documentPhrases(), b.editPhrases())
}

func (b Bounds) sizePhrases() []string {
	counts := join(b.Iter, ",", strconv.Itoa)
	switch {
	case b.Fixed():
		return []string{
			fmt.Sprintf("%d sites making exactly %s operations", b.Sites, counts),
			"dependencies " + b.depsText(),
		}
	case b.Iter != nil:
		return []string{
			fmt.Sprintf("%d sites making up to %s operations", b.Sites, counts),
			fmt.Sprintf("up to %d in all", b.Ops),
		}
	}
	return []string{fmt.Sprintf("up to %d sites", b.Sites), "up to " + model.Plural(b.Ops, "operation")}
}

func (b Bounds) documentPhrases() []string {
	switch {
	case b.Documents > 0:
		return []string{"the adapter's " + model.Plural(b.Documents, "first document"), "the edits that it lists"}
	case b.Window > 0:
		return []string{fmt.Sprintf("blank text with positions 0 to %d", b.Window-1)}
	case b.DocLen == Any:
		return []string{"first documents of any length"}
	}
	return []string{fmt.Sprintf("first documents of length up to %d", b.DocLen)}
}

func (b Bounds) editPhrases() []string {
	var phrases []string
	switch {
	case b.Distinct():
		phrases = append(phrases, "characters that all differ")
	case b.Alphabet == Any:
		phrases = append(phrases, "any alphabet")
	case b.Alphabet > 0:
		phrases = append(phrases, fmt.Sprintf("an alphabet of %d", b.Alphabet))
	}
	switch {
	case b.MaxLen == Any:
		phrases = append(phrases, "edits of any length")
	case b.MaxLen > 0:
		phrases = append(phrases, fmt.Sprintf("edits of length up to %d", b.MaxLen))
	}
	if b.Edits == FullEdits {
		phrases = append(phrases, "the full set of edits")
	}
	if b.Compose > 1 {
		phrases = append(phrases, fmt.Sprintf("up to %d edits in an operation", b.Compose))
	}
	return phrases
}

func (b Bounds) depsText() string {
	if len(b.Deps) == 0 {
		return "none"
	}
	return join(b.Deps, ",", func(d Dep) string { return fmt.Sprintf("%d:%d", d[0], d[1]) })
}

func join[T any](items []T, separator string, format func(T) string) string {
	parts := make([]string, len(items))
	for i, item := range items {
		parts[i] = format(item)
	}
	return strings.Join(parts, separator)
}
