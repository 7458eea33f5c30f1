package adapter

import (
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
)

// A Request is one call. It is comparable, and so its own cache key.
type Request struct {
	Call  string     `json:"call"`
	Doc   model.JSON `json:"doc"`
	Op    model.JSON `json:"op"`
	Other model.JSON `json:"other"`
	Side  string     `json:"side"`
	Site  int        `json:"site"`
	// Load tells the JavaScript host what to load.
	Load model.JSON `json:"-"`
}

// A Reply has a Result, or else the message of what the call threw.
type Reply struct {
	Result model.JSON
	Thrown string
}

// Hello is the result of the first call.
type Hello struct {
	Protocol int    `json:"protocol"`
	Control  string `json:"control,omitempty"`
	// View: the adapter answers view calls.
	View bool `json:"view,omitempty"`
	// Version changes when the implementation does. State folders are tied to it.
	Version string `json:"version,omitempty"`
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
	case CallTransform:
		add("side", model.JSON(`"`+r.Side+`"`))
	}
	return append(line, "}\n"...)
}

// String writes the request as the call that it stands for.
func (r Request) String() string {
	switch r.Call {
	case CallEdits:
		return fmt.Sprintf("edits(%.80s, %d)", r.Doc, r.Site)
	case CallApply:
		return fmt.Sprintf("apply(%.80s, %.80s)", r.Doc, r.Op)
	case CallTransform:
		return fmt.Sprintf("transform(%.80s, %.80s, %q)", r.Op, r.Other, r.Side)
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

func parseReply(line []byte, id int) (Reply, error) {
	var r ReplyLine
	err := json.Unmarshal(line, &r)
	answers := r.Result != "" || r.Error != nil || r.Fatal != ""
	switch {
	case r.ID == nil && (!answers || err != nil), !answers && err == nil && *r.ID != id:
		return Reply{}, errStray
	case err != nil || r.ID == nil || *r.ID != id || !answers || r.Error != nil && r.Result != "" && r.Result != "null":
		return Reply{}, fmt.Errorf(`broke the protocol: the reply to request %d must have that "id" and either "result" or "error", but was %.120s`, id, line)
	case r.Fatal != "":
		return Reply{}, errors.New(r.Fatal)
	case r.Error != nil:
		return Reply{Thrown: *r.Error}, nil
	}
	return Reply{Result: r.Result}, nil
}
