// Package suggest matches what a user typed against the names that exist.
package suggest

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Hint returns "; did you mean X?" if one of the names is close to typed, else "".
func Hint(typed string, names []string) string {
	const longestName = 64
	if len(typed) > longestName {
		return ""
	}
	best := ""
	bestDistance := len(typed)/3 + 2
	for _, name := range names {
		d := levenshtein.ComputeDistance(strings.ToLower(typed), strings.ToLower(name))
		if d < bestDistance && d < len(name) {
			best = name
			bestDistance = d
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %s?", best)
}

// Choose returns the name that equals typed, ignoring case. The error calls the names a kind of what.
func Choose(what, typed string, names []string) (string, error) {
	for _, name := range names {
		if strings.EqualFold(name, strings.TrimSpace(typed)) {
			return name, nil
		}
	}
	hint := Hint(typed, names)
	if hint == "" {
		hint = "; choose from " + strings.Join(names, ", ")
	}
	return "", fmt.Errorf("unknown %s %.64q%s", what, typed, hint)
}
