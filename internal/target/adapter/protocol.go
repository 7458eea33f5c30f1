package adapter

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"

	"otcheck/internal/model"
)

// Protocol is the version of the JSON lines that otcheck and an adapter exchange.
const Protocol = 1

// The calls.
const (
	CallHello     = "hello"
	CallDocuments = "documents"
	CallEdits     = "edits"
	CallApply     = "apply"
	CallTransform = "transform"
	CallView      = "view"
	CallText      = "text"
	CallCompose   = "compose"
	CallInvert    = "invert"
	CallInvariant = "invariant"
	CallLabel     = "label"

	// These two are only for the JavaScript host.
	CallSample = "sample"
	CallLoaded = "loaded"
)

// A Request is one call. It is comparable, and so its own cache key.
type Request struct {
	Call  string     `json:"call"`
	Doc   model.JSON `json:"doc,omitempty"`
	Op    model.JSON `json:"op,omitempty"`
	Other model.JSON `json:"other,omitempty"`
	Side  string     `json:"side,omitempty"`
	Site  int        `json:"site,omitempty"`
	// Fresh holds the letters that an edit may insert, under a list property.
	Fresh string `json:"fresh,omitempty"`
	// Load tells the JavaScript host what to load.
	Load model.JSON `json:"-"`
}

// A Reply has a Result, or else the message of what the call threw.
type Reply struct {
	Result model.JSON
	Thrown string
}

// bearsOnVerdict reports whether a search may rest on the answer, which must then never change.
func (r Request) bearsOnVerdict() bool {
	return r.Call != CallHello && r.Call != CallLabel && r.Call != CallSample
}

func (r Request) appendLine(line []byte, id int) []byte {
	line = strconv.AppendInt(append(line, `{"id":`...), int64(id), 10)
	line = append(append(append(line, `,"call":"`...), r.Call...), '"')
	add := func(key string, value model.JSON) {
		if value != "" {
			line = append(append(append(append(line, `,"`...), key...), `":`...), value...)
		}
	}
	add("doc", r.Doc)
	add("op", r.Op)
	add("other", r.Other)
	add("load", r.Load)
	switch r.Call {
	case CallHello:
		add("protocol", model.JSON(strconv.Itoa(Protocol)))
	case CallEdits:
		add("site", model.JSON(strconv.Itoa(r.Site)))
		if r.Fresh != "" {
			add("fresh", model.Quote(r.Fresh))
		}
	case CallTransform:
		add("side", model.JSON(`"`+r.Side+`"`))
	}
	return append(line, "}\n"...)
}

// String writes the request as the call that it stands for.
func (r Request) String() string {
	switch r.Call {
	case CallEdits:
		if r.Fresh != "" {
			return fmt.Sprintf("edits(%.80s, %d, %q)", r.Doc, r.Site, r.Fresh)
		}
		return fmt.Sprintf("edits(%.80s, %d)", r.Doc, r.Site)
	case CallApply:
		return fmt.Sprintf("apply(%.80s, %.80s)", r.Doc, r.Op)
	case CallTransform:
		return fmt.Sprintf("transform(%.80s, %.80s, %q)", r.Op, r.Other, r.Side)
	case CallCompose:
		return fmt.Sprintf("compose(%.80s, %.80s)", r.Op, r.Other)
	case CallInvert:
		return fmt.Sprintf("invert(%.80s, %.80s)", r.Op, r.Doc)
	case CallLabel:
		return fmt.Sprintf("label(%.80s)", r.Op)
	}
	return fmt.Sprintf("%s(%.80s)", r.Call, r.Doc)
}

func (r Reply) String() string {
	if r.Result == "" {
		return fmt.Sprintf("the error %.80q", r.Thrown)
	}
	return fmt.Sprintf("%.80s", r.Result)
}

// ReplyLine is a reply on the wire. Fatal ends the run: it is a fault of the adapter, not a finding.
type ReplyLine struct {
	ID     *int       `json:"id"`
	Result model.JSON `json:"result,omitempty"`
	Error  *string    `json:"error,omitempty"`
	Fatal  string     `json:"fatal,omitempty"`
}

// errStray marks a line that is no reply at all, such as a log message.
var errStray = errors.New("not a reply")

// isMeantAsReply tells a malformed reply from a log message. Passing over it would end in a wait for nothing.
func isMeantAsReply(line []byte, id int) bool {
	packed := bytes.ReplaceAll(line, []byte(" "), nil)
	if bytes.HasPrefix(packed, []byte(`{"result":`)) {
		return bytes.HasSuffix(packed, fmt.Appendf(nil, `,"id":%d}`, id))
	}
	return bytes.HasPrefix(packed, fmt.Appendf(nil, `{"id":%d,"result":`, id))
}

func parseReply(line []byte, id int) (Reply, error) {
	var r ReplyLine
	err := json.Unmarshal(line, &r)
	answers := r.Result != "" || r.Error != nil || r.Fatal != ""
	switch {
	case err != nil && !json.Valid(line) && isMeantAsReply(line, id):
		const advice = "JSON has no NaN or Infinity, and a reply is one line"
		return Reply{}, fmt.Errorf("answered request %d with %.120s, which is not JSON (%w); %s", id, line, err, advice)
	case r.ID == nil && (!answers || err != nil), !answers && err == nil && *r.ID != id:
		return Reply{}, errStray
	case err != nil || r.ID == nil || *r.ID != id || !answers || r.Error != nil && r.Result != "" && r.Result != "null":
		const rule = `must have that "id" and either "result" or "error"`
		return Reply{}, fmt.Errorf("broke the protocol: the reply to request %d %s, but was %.120s", id, rule, line)
	case r.Fatal != "":
		return Reply{}, errors.New(r.Fatal)
	case r.Error != nil:
		return Reply{Thrown: *r.Error}, nil
	}
	return Reply{Result: r.Result}, nil
}
