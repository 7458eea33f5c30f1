package report

import (
	"slices"
	"strconv"
	"strings"

	"otcheck/internal/bounds"
	"otcheck/internal/check"
	"otcheck/internal/control"
	"otcheck/internal/engine/work"
	"otcheck/internal/model"
	"otcheck/internal/property"
	"otcheck/internal/search"
)

// notes are the remarks on what a search left out, how it ran, and how to go on with it.
func notes(r *check.Result) []string {
	var sentences []string
	if r.Verdict == search.Holds {
		sentences = append(sentences, nextBound(r), convergenceOnly(r.Target, r.Bounds))
	}
	sentences = append(sentences, uncheckedLaws(r.Target, r.Bounds.Property))
	if r.Refusal != "" {
		sentences = append(sentences, "The enumerator ran because of "+r.Refusal+".")
	}
	sentences = append(sentences, reuseWords(r), howToGoOn(r), sampleInstead(r))
	return slices.DeleteFunc(sentences, func(sentence string) bool { return sentence == "" })
}

// nextBound names the bound behind which a failure is most likely to hide.
func nextBound(r *check.Result) string {
	const start = "The bound most likely to matter is "
	b := r.Bounds
	rules := control.Of(b.Control)
	moreOps := "--ops " + strconv.Itoa(min(b.Ops+1, bounds.MaxOps))
	if b.Iter != nil {
		moreOps = "--ops " + strconv.Itoa(max(b.Ops, bounds.Default().Ops)) + " in place of --iter"
	}
	switch {
	case r.Proved:
		return ""
	case r.Target.ReadsChar && b.Alphabet > 0 && r.Refusal != "":
		return start + "the alphabet, because the file reads char: try a larger one, or --alphabet any if the file " +
			"only compares characters."
	case r.Refusal != "":
		return start + "the number of operations: try " + moreOps + ", or sample larger scenarios with --engine random."
	case r.Target.ReadsChar && b.Alphabet > 0:
		return start + "the alphabet, because the file reads char: try --alphabet any, with " + moreOps + "."
	case r.Target.Source != "" && b.MaxLen > 0:
		return start + "the length of an edit: try --max-len any --doc-len any."
	case r.Target.Version != "" && b.Edits != bounds.FullEdits:
		return start + "the kinds of edit: try --edits full, and --compose 2."
	case b.Iter == nil && rules.Needs(b.Sites) < rules.Needs(b.Sites+1):
		return start + "the number of sites, because two cannot show a fault in TP2: try --sites 3."
	case b.Iter != nil:
		return start + "the fixed pattern of operations: try " + moreOps + "."
	case r.Target.Source == "":
		return start + "the number of operations: try " + moreOps + ", or sample larger scenarios with --engine random."
	case b.DocLen != bounds.Any && b.Window == 0:
		return start + "the number of operations: try " + moreOps + ", with --doc-len any."
	}
	return start + "the number of operations: try " + moreOps + "."
}

// convergenceOnly keeps a plain "holds" from promising too much.
func convergenceOnly(target check.About, b bounds.Bounds) string {
	switch {
	case len(b.Property) > 0:
		return ""
	case target.Source != "" || slices.Contains(target.Offers, string(model.ExportText)):
		return "This is about convergence; --property weak-list also checks for lost text."
	}
	return "This is about convergence; --property checks more, with further exports."
}

// lawsLeftOut lists the laws that the target has the exports for, and that were not asked for.
func lawsLeftOut(target check.About, asked []string) (laws []string) {
	for _, p := range property.All() {
		if p.Law != nil && slices.Contains(target.Offers, string(p.Needs)) && !slices.Contains(asked, p.Name) {
			laws = append(laws, p.Name)
		}
	}
	return laws
}

func uncheckedLaws(target check.About, asked []string) string {
	laws := lawsLeftOut(target, asked)
	if len(laws) == 0 {
		return ""
	}
	return "Available, and not checked: " + list(laws) + ". To check, give --property " +
		strings.Join(slices.Concat(asked, laws), ",") + "."
}

// sampleInstead offers the random engine when real code has more scenarios than there was time for.
func sampleInstead(r *check.Result) string {
	inShards := r.Shard != "" || r.Reuse != nil && r.Reuse.Merged
	if r.Verdict != search.Incomplete || r.Target.Source != "" || r.Engine == work.Random || inShards {
		return ""
	}
	const sample = "For a space that is too large to search, --engine random samples it."
	const cheapOps = 3
	if !r.Bounds.Distinct() || r.Bounds.Ops <= cheapOps || r.Bounds.Iter != nil {
		return sample
	}
	return "Real code may look at the letters, so a list property tries every way to share them out among the " +
		"operations: 6 ways for 3 operations, and 24 for 4. Try --ops 3. " + sample
}

// reason says why work is missing.
func reason(r *check.Result) string {
	if r.Shard != "" && r.ShardDone && !r.Whole {
		return "this run did only shard " + r.Shard
	}
	return r.Reason
}
