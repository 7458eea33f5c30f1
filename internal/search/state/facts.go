package state

import (
	"context"
	"fmt"
	"strings"

	"otcheck/internal/model"
)

// A Witness knows the facts about a real implementation, whose code is not in the manifest.
type Witness interface {
	// NewFacts returns what was seen since it was last called.
	NewFacts() ([]model.Fact, error)
	// Recheck returns the facts that it found unchanged, or else a description of a change.
	Recheck(facts []model.Fact) (same []model.Fact, change string, err error)
	// SeesFiles reports whether the facts name every file of code that is loaded.
	SeesFiles() bool
}

// knownFacts is what the logs of facts in a folder say.
type knownFacts struct {
	all []model.Fact
	// hashes has the hash of each fact, under that fact without its hash.
	hashes map[model.Fact]string
	// lines counts the good lines of each run's log.
	lines map[string]int
}

func subject(fact model.Fact) model.Fact { return model.Fact{File: fact.File, Call: fact.Call} }

// readFacts returns an error if two runs saw different code, as when folders were copied together.
func (f *Folder) readFacts(ctx context.Context) error {
	var conflict error
	for _, name := range logNames(f.dir, factsSuffix) {
		eachLine(ctx, f.dir, name, 0, func(line []byte) {
			facts, ok := parseLine[[]model.Fact](f.key, line)
			if !ok {
				return
			}
			f.facts.lines[strings.TrimSuffix(name, factsSuffix)]++
			for _, fact := range facts {
				if hash, known := f.facts.hashes[subject(fact)]; !known {
					f.facts.hashes[subject(fact)] = fact.Hash
					f.facts.all = append(f.facts.all, fact)
				} else if hash != fact.Hash && conflict == nil {
					conflict = fmt.Errorf("the state folder %s has work that was done by different code: "+
						"its runs disagree on %s%.200s; use another folder", f.dir, fact.File, fact.Call)
				}
			}
		})
	}
	return conflict
}

// recheck refuses the folder unless the code is as its runs saw it.
func (f *Folder) recheck() error {
	same, change, err := f.witness.Recheck(f.facts.all)
	if err != nil {
		return err
	}
	if change != "" {
		return errAnotherSearch(f.dir, "the code has changed: "+change)
	}
	for _, fact := range same {
		if fact.File != "" {
			f.reuse.Files++
		} else {
			f.reuse.Calls++
		}
	}
	f.reuse.Sampled = !f.witness.SeesFiles()
	return nil
}

// addFacts records what is new of the code. It comes before each record, which may rest on it.
func (f *Folder) addFacts() error {
	if f.witness == nil {
		return nil
	}
	seen, err := f.witness.NewFacts()
	if err != nil {
		return err
	}
	var facts []model.Fact
	for _, fact := range seen {
		// Files are few, so each run lists its own, and its logs can stand alone.
		if fact.File != "" || f.facts.hashes[subject(fact)] != fact.Hash {
			facts = append(facts, fact)
		}
	}
	if len(facts) == 0 && f.facts.lines[f.own] > 0 {
		return nil
	}
	line, err := encodeLine(f.key, facts)
	if err != nil {
		return err
	}
	f.facts.lines[f.own]++
	return f.append(factsSuffix, line)
}
