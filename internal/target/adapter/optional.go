package adapter

import (
	"fmt"
	"strings"

	"otcheck/internal/model"
)

// The optional exports, as the interfaces of model. Callers ask Lacks first.
var _ interface {
	model.Partial
	model.List
	model.Composer
	model.Inverter
	model.Inspector
	model.Labeller
	model.LawPrefetcher
	model.TextPrefetcher
} = (*System)(nil)

func composeRequest(a, b model.Op) Request {
	return Request{Call: CallCompose, Op: a.JSON(), Other: b.JSON()}
}

func invertRequest(o model.Op, doc model.Doc) Request {
	return Request{Call: CallInvert, Op: o.JSON(), Doc: model.JSON(doc)}
}

// Compose implements model.Composer.
func (s *System) Compose(a, b model.Op) (model.Op, error) {
	value, err := s.try(composeRequest(a, b))
	return op{value: value, site: a.(op).site}, err
}

// Invert implements model.Inverter.
func (s *System) Invert(o model.Op, doc model.Doc) (model.Op, error) {
	value, err := s.try(invertRequest(o, doc))
	return op{value: value, site: o.(op).site}, err
}

// Invariant implements model.Inspector. It takes false for nothing, as `bad && "message"` gives it.
func (s *System) Invariant(doc model.Doc) (string, error) {
	request := Request{Call: CallInvariant, Doc: model.JSON(doc)}
	value, err := s.try(request)
	if err != nil || value == "null" || value == "false" {
		return "", err
	}
	message, isString := value.Unquote()
	if !isString {
		const shape = "nothing if the document is well formed, and else a message"
		return "", fmt.Errorf("the adapter %s must answer %s with %s, not %.80s", s.name, request, shape, value)
	}
	return message, nil
}

// Label implements model.Labeller. A label decides nothing, so one that fails gives way to the JSON.
func (s *System) Label(o model.Op) (string, error) {
	reply, err := s.ask(Request{Call: CallLabel, Op: o.JSON()})
	if label, _ := reply.Result.Unquote(); strings.TrimSpace(label) != "" {
		return label, nil
	}
	return o.String(), err
}

// VisibleText implements model.List.
func (s *System) VisibleText(doc model.Doc) (string, error) {
	var text string
	err := call(s, Request{Call: CallText, Doc: model.JSON(doc)}, "a string", &text)
	return text, err
}

// PrefetchComposes implements model.LawPrefetcher.
func (s *System) PrefetchComposes(a, b []model.Op) error {
	return s.fetchEach(len(a), func(i int) Request { return composeRequest(a[i], b[i]) })
}

// PrefetchInverts implements model.LawPrefetcher.
func (s *System) PrefetchInverts(ops []model.Op, docs []model.Doc) error {
	return s.fetchEach(len(ops), func(i int) Request { return invertRequest(ops[i], docs[i]) })
}

// PrefetchInvariants implements model.LawPrefetcher.
func (s *System) PrefetchInvariants(docs []model.Doc) error { return s.fetchFor(CallInvariant, docs) }

// PrefetchTexts implements model.TextPrefetcher.
func (s *System) PrefetchTexts(docs []model.Doc) error { return s.fetchFor(CallText, docs) }

// fetchFor makes a call that takes one document, for each of them.
func (s *System) fetchFor(call string, docs []model.Doc) error {
	return s.fetchEach(len(docs), func(i int) Request { return Request{Call: call, Doc: model.JSON(docs[i])} })
}

func (s *System) fetchEach(count int, request func(i int) Request) error {
	requests := make([]Request, count)
	for i := range requests {
		requests[i] = request(i)
	}
	return s.fetch(requests)
}
