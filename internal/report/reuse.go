package report

import (
	"fmt"
	"strconv"
	"strings"

	"otcheck/internal/check"
	"otcheck/internal/model"
	"otcheck/internal/search"
)

// reuseWords says what a result owes to a state folder, and why that work is believed.
func reuseWords(r *check.Result) string {
	reuse := r.Reuse
	if reuse == nil {
		return ""
	}
	var sentences []string
	if reuse.Merged && reuse.Units > 0 {
		sentences = append(sentences, "Merged "+model.Plural(reuse.Units, "finished unit")+" from "+reuse.Dir+".")
	} else if reuse.Units > 0 {
		sentences = append(sentences, "Reused "+model.Plural(reuse.Units, "finished unit")+" from "+reuse.Dir+".")
		sentences = append(sentences, evidence(reuse)...)
	}
	if reuse.Unverified {
		sentences = append(sentences,
			"An earlier release recorded them, and could not see all the code; after any change use a new folder.")
	}
	if reuse.Dropped > 0 {
		sentences = append(sentences, "Set aside "+model.Plural(reuse.Dropped, "unit")+" in "+reuse.Dir+
			", which an earlier release recorded with a shortcut that is not known to be sound for this file.")
	}
	return strings.Join(sentences, " ")
}

// evidence says what shows that real code has not changed since its work was recorded.
func evidence(reuse *search.Reuse) (sentences []string) {
	var checks []string
	if reuse.Files > 0 {
		checks = append(checks, "the "+model.Plural(reuse.Files, "file")+" that it had loaded")
	}
	if reuse.Calls > 0 {
		checks = append(checks, "its answers to "+model.Plural(reuse.Calls, "recorded call"))
	}
	if len(checks) > 0 {
		sentences = append(sentences, "Unchanged since then: "+list(checks)+".")
	}
	if reuse.Sampled {
		sentences = append(sentences,
			"That is only a sample: after changing the program, use a new folder or change its version.")
	}
	return sentences
}

// howToGoOn says how to finish a search that has work missing.
func howToGoOn(r *check.Result) string {
	merged := r.Reuse != nil && r.Reuse.Merged
	switch {
	case r.Shard != "" && r.ShardDone:
		return "Shard " + r.Shard + " is done and recorded. For the verdict, run: " +
			shellWords([]string{"otcheck", "merge", r.StateDir})
	case r.Whole:
		return ""
	case merged && len(r.MissingShards) > 0:
		var shards []string
		for _, shard := range r.MissingShards {
			shards = append(shards, strconv.Itoa(shard))
		}
		// Slurm's --array takes this list as it is.
		return fmt.Sprintf("Shards to run again, of %d: %s", r.Reuse.Shards, strings.Join(shards, ","))
	case merged:
		return "Run the same check command again to finish the search."
	case r.StateDir != "":
		return "The same command resumes from " + r.StateDir + "."
	}
	return ""
}
