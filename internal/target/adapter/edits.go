package adapter

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"otcheck/internal/model"
)

const (
	// maxOperations bounds the operations on one document. Even pairs of more could never all be tried.
	maxOperations = 200_000
	// maxRecognised bounds those that are composed only to recognise the one in a scenario.
	maxRecognised = 20_000
	// maxMenuEntries bounds the operations that are remembered, over all documents.
	maxMenuEntries = 2_000_000
	// composeBatch chains are lengthened in one round trip.
	composeBatch = 64
)

var errTooMany = errors.New("too many operations")

// Edits implements model.System.
func (s *System) Edits(doc model.Doc, site int) ([]model.Edit, error) {
	return s.operations(doc, site, s.FreshParts(0))
}

// SingleEdits lists the edits that the adapter offers, without composing any. fresh is empty unless
// a list property is checked.
func (s *System) SingleEdits(doc model.Doc, site int, fresh string) ([]model.Edit, error) {
	var ops []model.JSON
	err := call(s, s.editsRequest(doc, site, fresh), "a list", &ops)
	edits := make([]model.Edit, len(ops))
	for i, op := range ops {
		edits[i].Op = op
	}
	return edits, err
}

func (s *System) editsRequest(doc model.Doc, site int, fresh string) Request {
	if s.sitesAlike {
		site = 0
	}
	return Request{Call: CallEdits, Doc: model.JSON(doc), Site: site, Fresh: fresh}
}

// menus remembers composed operations, which cost many calls each.
type menus struct {
	mu      sync.Mutex
	known   map[Request][]model.Edit
	entries int
}

// operations lists the single edits, then the compositions of two, and so on, each operation once.
// fresh has an entry for each edit that may be composed.
func (s *System) operations(doc model.Doc, site int, fresh []string) ([]model.Edit, error) {
	if len(fresh) == 1 || s.sampling {
		return s.SingleEdits(doc, site, fresh[0])
	}
	key := s.editsRequest(doc, site, strings.Join(fresh, ""))
	s.menus.mu.Lock()
	defer s.menus.mu.Unlock()
	if edits, known := s.menus.known[key]; known {
		return edits, nil
	}
	var edits []model.Edit
	err := s.eachOperation(doc, site, fresh, maxOperations, func(edit model.Edit) bool {
		edits = append(edits, edit)
		return true
	})
	if errors.Is(err, errTooMany) {
		return nil, &model.Incomplete{Reason: fmt.Sprintf(
			"--compose %d gives more than %s operations on one document, so only --engine random can search them",
			len(fresh), model.Number(maxOperations))}
	} else if err != nil {
		return nil, err
	}
	s.menus.entries += len(edits)
	if s.menus.known == nil || s.menus.entries > maxMenuEntries {
		s.menus.known = map[Request][]model.Edit{}
		s.menus.entries = len(edits)
	}
	s.menus.known[key] = edits
	return edits, nil
}

// A chain is edits made one after the other: composed is all of them, and last is made on doc.
// The next edit is made on what the edits give one by one, as in an editor, whatever compose gives.
type chain struct {
	composed, last op
	doc            model.Doc
}

// eachOperation visits what operations lists, until visit returns false or more than limit chains exist.
func (s *System) eachOperation(doc model.Doc, site int, fresh []string, limit int, visit func(model.Edit) bool) error {
	singles, err := s.SingleEdits(doc, site, fresh[0])
	if err != nil {
		return err
	}
	visited := map[model.JSON]bool{}
	visitAll := func(chains []chain) bool {
		for _, c := range chains {
			if !visited[c.composed.value] && !visit(model.Edit{Op: c.composed.value}) {
				return false
			}
			visited[c.composed.value] = true
		}
		return true
	}
	var level []chain
	for _, edit := range singles {
		single := op{value: edit.Op, site: site}
		level = append(level, chain{composed: single, last: single, doc: doc})
	}
	if !visitAll(level) {
		return nil
	}
	extended := map[reached]bool{}
	for _, letters := range fresh[1:] {
		var next []chain
		for batch := range slices.Chunk(level, composeBatch) {
			longer, err := s.lengthen(batch, letters, extended)
			if err != nil || !visitAll(longer) {
				return err
			}
			next = append(next, longer...)
			if len(visited) > limit || len(next) > 4*limit {
				return errTooMany
			}
		}
		level = next
	}
	return nil
}

// reached is where a chain has got to. Two chains that reach the same go on alike.
type reached struct {
	composed op
	doc      model.Doc
	fresh    string
}

// lengthen adds each possible edit to each chain that reaches something not yet extended.
func (s *System) lengthen(chains []chain, fresh string, extended map[reached]bool) ([]chain, error) {
	err := s.fetchEach(len(chains), func(i int) Request { return applyRequest(chains[i].doc, chains[i].last) })
	if err != nil {
		return nil, err
	}
	var ends []reached
	for _, c := range chains {
		reply, err := s.ask(applyRequest(c.doc, c.last))
		if err != nil {
			return nil, err
		}
		end := reached{composed: c.composed, doc: model.Doc(reply.Result), fresh: fresh}
		// Nothing can follow an edit that throws. A search meets the throw when it runs that chain.
		if reply.Result != "" && !extended[end] {
			extended[end] = true
			ends = append(ends, end)
		}
	}
	editsAt := func(i int) Request { return s.editsRequest(ends[i].doc, ends[i].composed.site, fresh) }
	if err := s.fetchEach(len(ends), editsAt); err != nil {
		return nil, err
	}
	var longer []chain
	for _, end := range ends {
		edits, err := s.SingleEdits(end.doc, end.composed.site, fresh)
		if err != nil {
			return nil, err
		}
		for _, edit := range edits {
			last := op{value: edit.Op, site: end.composed.site}
			longer = append(longer, chain{composed: end.composed, last: last, doc: end.doc})
		}
	}
	return longer, s.composeLast(longer)
}

// composeLast takes each chain's last edit into its composition.
func (s *System) composeLast(chains []chain) error {
	request := func(i int) Request { return composeRequest(chains[i].composed, chains[i].last) }
	if err := s.fetchEach(len(chains), request); err != nil {
		return err
	}
	for i := range chains {
		reply, err := s.ask(request(i))
		if err != nil {
			return err
		}
		if reply.Result == "" {
			const advice = "for a scenario with such a throw, give --property compose without --compose"
			return fmt.Errorf("--compose cannot make an operation, because the adapter %s threw in %s: %s; %s",
				s.name, request(i), reply.Thrown, advice)
		}
		chains[i].composed.value = reply.Result
	}
	return nil
}

// Allows implements model.System. A library's edits stop at a search's bounds, so for a library it
// also allows whatever applies. Where compositions are too many to look through, it allows any edit.
func (s *System) Allows(doc model.Doc, site int, edit model.Edit) (bool, error) {
	made := op{value: edit.Op, site: site}
	if s.Library != nil {
		if applies, err := s.applies(doc, made); applies || err != nil {
			return applies, err
		}
	}
	candidates, err := s.freshCandidates(doc, made)
	if err != nil {
		return false, err
	}
	for _, fresh := range candidates {
		found := false
		err := s.eachOperation(doc, site, fresh, maxRecognised, func(offered model.Edit) bool {
			found = sameReply(Reply{Result: offered.Op}, Reply{Result: edit.Op})
			return !found
		})
		if errors.Is(err, errTooMany) {
			return true, nil
		}
		if found || err != nil {
			return found, err
		}
	}
	return false, nil
}

func (s *System) applies(doc model.Doc, made op) (bool, error) {
	_, err := s.Apply(doc, made)
	if model.Is[*model.Thrown](err) {
		return false, nil
	}
	return err == nil, err
}
