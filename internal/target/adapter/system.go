// Package adapter makes a real implementation a model.System: a JavaScript module, a known npm
// library, any program that speaks the JSON-lines protocol, or Go functions. Documents and
// operations cross as JSON, so every call gets fresh copies.
package adapter

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"

	"otcheck/internal/bounds"
	"otcheck/internal/control"
	"otcheck/internal/model"
)

// A System is a running adapter. Close it when done.
type System struct {
	*client
	// Control is the adapter's default.
	Control model.Control
	// Fingerprint covers the adapter's version and its first documents.
	Fingerprint string
	// Library is set for a known npm library, whose edits follow the bounds.
	Library *Library
	// Version is that library's installed version, and Kinds names the kinds of edit made on it.
	Version string
	Kinds   []string
	// Outside lists the optional exports that a module has beside its default export. They are ignored.
	Outside []string

	// offered lists the optional calls that the adapter answers, and exports every name that it has.
	offered, exports []string
	documents        []model.JSON
	// sitesAlike: every site may make the same edits.
	sitesAlike bool
	careful    bool

	// An operation is up to editsPerOp edits. If sampling is set, the engine composes them itself.
	editsPerOp int
	sampling   bool
	menus      *menus
	// letters are cut into the values of fresh, each freshPerEdit long. They are nil without a list property.
	letters      []rune
	freshPerEdit int

	// hosted: the adapter is JavaScript, and module is its file unless it is built in.
	hosted bool
	module string
	// command is that of an exec: adapter.
	command []string
	// home is the folder to which the names of the adapter's files are relative.
	home string
}

// Connect greets an adapter that runs in this process.
func Connect(name string, connection Connection, o Options) (*System, error) {
	s, err := connect(name, connection, "")
	if err != nil {
		return nil, err
	}
	return s.within(o)
}

// connect greets an adapter. load is for the JavaScript host, and else empty.
func connect(name string, connection Connection, load model.JSON) (*System, error) {
	s := &System{client: newClient(name, connection), Control: control.Default, menus: &menus{}}
	hello, err := s.greet(load)
	if err == nil {
		err = call(s, Request{Call: CallDocuments}, "a list", &s.documents)
	}
	if err != nil {
		connection.Close()
		return nil, err
	}
	s.Fingerprint = fmt.Sprintf("%s %.8x", hello.Version, sha256.Sum256(fmt.Append(nil, s.documents)))
	return s, nil
}

// within fits the adapter's edits to the bounds, or else closes it.
func (s *System) within(o Options) (*System, error) {
	s.editsPerOp = o.Bounds.EditsPerOp()
	s.sampling = o.Sampling
	s.freshPerEdit = freshPerEdit
	if s.Library != nil {
		s.freshPerEdit = o.Bounds.MaxLen
		s.sitesAlike = o.Bounds.Edits == bounds.BasicEdits
	}
	err := o.Bounds.Properties().Require(s)
	if err == nil && s.editsPerOp > 1 {
		if err = s.Lacks(model.ExportCompose); err != nil {
			err = fmt.Errorf("--compose needs the export compose: %w", err)
		}
	}
	if err == nil && o.Bounds.Distinct() {
		err = s.cutLetters()
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// call is for the calls in which a throw is a fault of the adapter, not a finding.
func call[T any](s *System, r Request, shape string, into *T) error {
	reply, err := s.ask(r)
	switch {
	case err != nil:
		return err
	case reply.Result == "":
		return fmt.Errorf("the adapter %s threw in %s: %s", s.name, r, reply.Thrown)
	case json.Unmarshal([]byte(reply.Result), into) != nil || reply.Result == "null" && r.Call != CallView:
		return fmt.Errorf("the adapter %s must answer %s with %s, not %s", s.name, r, shape, reply)
	}
	return nil
}

// Close ends the adapter.
func (s *System) Close() { s.connection.Close() }

// Careful returns the same adapter for confirming findings: it asks again instead of trusting memos.
func (s *System) Careful() model.System {
	careful := *s
	careful.careful = true
	return &careful
}

// Traits implements model.System. A library sees sites only as sides, but edits may use their numbers.
func (s *System) Traits() model.Traits { return model.Traits{SitesOnlyOrdered: s.sitesAlike} }

// FirstDocuments implements model.System.
func (s *System) FirstDocuments() int { return len(s.documents) }

// FirstDocument implements model.System.
func (s *System) FirstDocument(i int) model.JSON { return s.documents[i] }

// Open implements model.System.
func (s *System) Open(document model.JSON) (model.Doc, error) { return model.Doc(document), nil }

// An op carries its site, which decides the side.
type op struct {
	value model.JSON
	site  int
}

func (o op) Key() string      { return string(rune('0'+o.site)) + string(o.value) }
func (o op) String() string   { return string(o.value) }
func (o op) JSON() model.JSON { return o.value }

// Make implements model.System.
func (s *System) Make(edit model.Edit, site, _ int) (model.Op, error) {
	return op{value: edit.Op, site: site}, nil
}

// Side is "left" for the operation of the lower site.
func Side(site, otherSite int) string {
	if site < otherSite {
		return "left"
	}
	return "right"
}

func transformRequest(a, b model.Op) Request {
	return Request{Call: CallTransform, Op: a.JSON(), Other: b.JSON(), Side: Side(a.(op).site, b.(op).site)}
}

func applyRequest(doc model.Doc, o model.Op) Request {
	return Request{Call: CallApply, Doc: model.JSON(doc), Op: o.JSON()}
}

// try is for the calls in which a throw is a finding.
func (s *System) try(r Request) (model.JSON, error) {
	if s.careful {
		if err := s.verify(r); err != nil {
			return "", err
		}
	}
	reply, err := s.ask(r)
	if err == nil && reply.Result == "" {
		err = &model.Thrown{Call: r.Call, Message: reply.Thrown}
	}
	return reply.Result, err
}

// Transform implements model.System.
func (s *System) Transform(a, b model.Op) (model.Op, error) {
	value, err := s.try(transformRequest(a, b))
	return op{value: value, site: a.(op).site}, err
}

// Apply implements model.System.
func (s *System) Apply(doc model.Doc, o model.Op) (model.Doc, error) {
	value, err := s.try(applyRequest(doc, o))
	return model.Doc(value), err
}

// View implements model.System.
func (s *System) View(doc model.Doc) (model.JSON, error) {
	view := model.JSON(doc)
	if s.Offers(CallView) {
		if err := call(s, Request{Call: CallView, Doc: view}, "a value", &view); err != nil {
			return "", err
		}
	}
	return view.Canonical()
}

// PrefetchTransforms implements model.Prefetcher.
func (s *System) PrefetchTransforms(a, b []model.Op) error {
	return s.fetchEach(len(a), func(i int) Request { return transformRequest(a[i], b[i]) })
}

// PrefetchApplies implements model.Prefetcher.
func (s *System) PrefetchApplies(docs []model.Doc, ops []model.Op) error {
	return s.fetchEach(len(docs), func(i int) Request { return applyRequest(docs[i], ops[i]) })
}
