package solver

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// The exit codes of the SAT competition. Some solvers exit 0 whatever they answer.
const (
	exitSatisfiable   = 10
	exitUnsatisfiable = 20
)

// answerLines collects a solver's output without its comments, which are endless in a long run.
type answerLines struct {
	kept               []byte
	midLine, inComment bool
	overflowed         bool
}

func (a *answerLines) Write(p []byte) (int, error) {
	const limit = 256 << 20
	for _, b := range p {
		if !a.midLine {
			a.inComment = b == 'c'
		}
		a.midLine = b != '\n'
		if !a.inComment {
			a.kept = append(a.kept, b)
		}
	}
	if a.overflowed = len(a.kept) > limit; a.overflowed {
		return 0, errors.New("too much output")
	}
	return len(p), nil
}

// parseAnswer returns a model, indexed by variable, or nil for a clear "unsatisfiable".
func parseAnswer(output string, exitCode, variables int) ([]bool, error) {
	var statuses []string
	values := make([]bool, variables+1)
	hasValues := false
	for line := range strings.Lines(output) {
		words := strings.Fields(line)
		if len(words) > 0 && words[0] == "s" {
			statuses = append(statuses, strings.Join(words[1:], " "))
		} else if len(words) > 0 && words[0] == "v" {
			hasValues = true
			for _, word := range words[1:] {
				l, err := strconv.Atoi(word)
				if err != nil || l > variables || l < -variables {
					return nil, fmt.Errorf("printed %.20q, which is not a literal of the query", word)
				}
				values[max(l, -l)] = l > 0
			}
		}
	}
	switch status := strings.Join(statuses, " and "); {
	case status == "":
		return nil, fmt.Errorf("gave no answer: its output has no s line (it begins %.40q)", output)
	case status == "SATISFIABLE" && !hasValues:
		return nil, errors.New("answered SATISFIABLE without a model")
	case status == "SATISFIABLE" && exitCode != exitUnsatisfiable:
		return values, nil
	case status == "UNSATISFIABLE" && exitCode != exitSatisfiable && !hasValues:
		return nil, nil
	default:
		return nil, fmt.Errorf("answered %.40s with exit code %d", status, exitCode)
	}
}
