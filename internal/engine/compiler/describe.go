package compiler

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"go.starlark.net/starlark"

	"otcheck/internal/engine/circuit"
)

// Describe returns o's fields in a model, as in: INS pos=2 char="x" seen={1}. It leaves out the
// built-in ones that the file never reads.
func (b *Builder) Describe(m *circuit.Model, o *Op) string {
	source := b.program.source
	kind := "DEL"
	if m.Bool(o.Insert) {
		kind = "INS"
	}
	words := []string{kind, fmt.Sprintf("pos=%d", m.Int(o.Pos))}
	if source.Strings {
		words = append(words, fmt.Sprintf("len=%d", m.Int(o.Len)))
	}
	if source.Reads("char") {
		words = append(words, "char="+describeChar(m.Int(o.Char)))
	}
	if source.Reads("site") {
		words = append(words, fmt.Sprintf("site=%d", m.Int(o.Site)))
	}
	if source.Reads("id") {
		words = append(words, fmt.Sprintf("id=%d", m.Int(o.ID)))
	}
	for i, v := range o.extra {
		if text := describeValue(m, v); text != "" {
			words = append(words, b.program.fields[i].name+"="+text)
		}
	}
	return strings.Join(words, " ")
}

func describeChar(code int) string {
	if code >= 0 && code <= unicode.MaxRune && unicode.IsPrint(rune(code)) {
		return strconv.Quote(string(rune(code)))
	}
	return strconv.Itoa(code)
}

// describeValue returns "" for a missing value.
func describeValue(m *circuit.Model, v value) string {
	i := slices.IndexFunc(v, func(a alternative) bool { return m.Bool(a.when) })
	if i < 0 {
		return ""
	}
	d := v[i].datum
	items := mapEach(d.items, func(item value) string { return describeValue(m, item) })
	switch d.dataType {
	case constantType:
		return d.constant.String()
	case intType:
		return strconv.Itoa(m.Int(d.number.signal))
	case boolType:
		return starlark.Bool(m.Bool(d.flag)).String()
	case setType:
		return describeSet(m, d.set)
	case tupleType:
		return "(" + strings.Join(items, ",") + ")"
	case listType:
		return "[" + strings.Join(items, ",") + "]"
	case dictType:
		var entries []string
		for entry := range slices.Chunk(items, 2) {
			entries = append(entries, strings.Join(entry, ":"))
		}
		return "{" + strings.Join(entries, ",") + "}"
	}
	return ""
}

func describeSet(m *circuit.Model, s set) string {
	var numbers []int
	for _, member := range s.members {
		if m.Bool(member.Present) {
			numbers = append(numbers, m.Int(member.Number))
		}
	}
	slices.Sort(numbers)
	elements := mapEach(slices.Compact(numbers), strconv.Itoa)
	if more := m.Int(s.unlisted); more > 0 {
		elements = append(elements, fmt.Sprintf("+%d", more))
	}
	return "{" + strings.Join(elements, ",") + "}"
}
