package otcheck

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"

	"otcheck/internal/check"
	"otcheck/internal/model"
	"otcheck/internal/target/adapter"
)

// Serve answers the adapter protocol for t until in ends. A main package that calls it with the
// standard streams works with every command of otcheck, as exec:PROGRAM.
func Serve[D, O any](t Type[D, O], in io.Reader, out io.Writer) error {
	if err := t.validate(); err != nil {
		return err
	}
	requests := bufio.NewReader(in)
	replies := bufio.NewWriter(out)
	for {
		line, err := requests.ReadBytes('\n')
		if err != nil {
			if errors.Is(err, io.EOF) {
				return replies.Flush()
			}
			return err
		}
		var request struct {
			ID int `json:"id"`
			adapter.Request
		}
		if err := json.Unmarshal(line, &request); err != nil {
			return err
		}
		reply, err := t.answer(request.Request)
		wire := adapter.ReplyLine{ID: &request.ID, Result: reply.Result}
		if err != nil {
			wire.Fatal = err.Error()
		} else if reply.Result == "" {
			wire.Error = &reply.Thrown
		}
		encoded, _ := model.Encode(wire) // the result is JSON already
		if _, err = replies.WriteString(string(encoded) + "\n"); err == nil && requests.Buffered() == 0 {
			err = replies.Flush()
		}
		if err != nil {
			return err
		}
	}
}

func open[D, O any](ctx context.Context, t Type[D, O], o adapter.Options) (*check.Target, error) {
	if err := t.validate(); err != nil {
		return nil, err
	}
	if o.Bounds.Distinct() && t.Text != nil && t.FreshEdits == nil {
		return nil, errors.New("the list properties need the Type's FreshEdits")
	}
	system, err := adapter.Connect(typeName[O](), inProcess{ctx: ctx, answer: t.answer}, o)
	if err != nil {
		return nil, err
	}
	return check.AdapterTarget(typeName[O](), system), nil
}

func (t Type[D, O]) validate() error {
	if t.Edits == nil || t.Apply == nil || t.Transform == nil {
		return errors.New("a Type needs Edits, Apply and Transform")
	}
	seen := map[reflect.Type]bool{}
	return errors.Join(survivesJSON(reflect.TypeFor[D](), seen), survivesJSON(reflect.TypeFor[O](), seen))
}

// answer returns an error only if a value does not pass through JSON, or t has no such function.
func (t Type[D, O]) answer(r adapter.Request) (adapter.Reply, error) {
	doc, docErr := decode[D](r.Doc)
	op, opErr := decode[O](r.Op)
	other, otherErr := decode[O](r.Other)
	if err := errors.Join(docErr, opErr, otherErr); err != nil {
		return adapter.Reply{}, err
	}
	if offered, optional := t.optional()[r.Call]; optional && !offered {
		return adapter.Reply{}, fmt.Errorf("was asked for %s, which its Type does not have", r.Call)
	}
	switch r.Call {
	case adapter.CallHello:
		return adapter.Reply{Result: t.hello()}, nil
	case adapter.CallDocuments:
		return reply(r, func() ([]D, error) { return append([]D{}, t.Documents...), nil })
	case adapter.CallEdits:
		return reply(r, func() ([]O, error) { return append([]O{}, t.edits(doc, r.Site, r.Fresh)...), nil })
	case adapter.CallApply:
		return reply(r, func() (D, error) { return t.Apply(doc, op) })
	case adapter.CallTransform:
		return reply(r, func() (O, error) { return t.Transform(op, other, Side(r.Side)) })
	case adapter.CallView:
		return reply(r, func() (string, error) { return t.View(doc), nil })
	case adapter.CallText:
		return reply(r, func() (string, error) { return t.Text(doc), nil })
	case adapter.CallCompose:
		return reply(r, func() (O, error) { return t.Compose(op, other) })
	case adapter.CallInvert:
		return reply(r, func() (O, error) { return t.Invert(op, doc) })
	case adapter.CallInvariant:
		return reply(r, func() (string, error) { return complaint(t.Invariant(doc)), nil })
	case adapter.CallLabel:
		return reply(r, func() (string, error) { return strings.ToValidUTF8(t.Label(op), "?"), nil })
	}
	return adapter.Reply{}, fmt.Errorf("was asked for %.40q, which is no call of the protocol", r.Call)
}

// optional says which of the optional calls t answers.
func (t Type[D, O]) optional() map[string]bool {
	return map[string]bool{
		adapter.CallView:      t.View != nil,
		adapter.CallText:      t.Text != nil,
		adapter.CallCompose:   t.Compose != nil,
		adapter.CallInvert:    t.Invert != nil,
		adapter.CallInvariant: t.Invariant != nil,
		adapter.CallLabel:     t.Label != nil,
	}
}

func (t Type[D, O]) hello() model.JSON {
	var offered []string
	for call, has := range t.optional() {
		if has {
			offered = append(offered, call)
		}
	}
	return adapter.Hello{Protocol: adapter.Protocol, Control: string(t.Control)}.Offering(offered)
}

func (t Type[D, O]) edits(doc D, site int, fresh string) []O {
	if fresh != "" && t.FreshEdits != nil {
		return t.FreshEdits(doc, site, fresh)
	}
	return t.Edits(doc, site)
}

// complaint is empty only for nil, since an empty answer means that the document is well formed.
func complaint(err error) string {
	if err == nil {
		return ""
	}
	return cmp.Or(strings.ToValidUTF8(err.Error(), "?"), "an error with no message")
}

func decode[T any](text model.JSON) (value T, err error) {
	if text != "" {
		if err := json.Unmarshal([]byte(text), &value); err != nil {
			return value, fmt.Errorf("cannot read %.80s as %s: %w", text, typeName[T](), err)
		}
	}
	return value, nil
}

func reply[T any](request adapter.Request, call func() (T, error)) (r adapter.Reply, err error) {
	defer func() {
		if reason := recover(); reason != nil {
			r = adapter.Reply{Thrown: fmt.Sprint("panic: ", reason)}
			err = nil
		}
	}()
	value, thrown := call()
	if thrown != nil {
		return adapter.Reply{Thrown: thrown.Error()}, nil
	}
	if r.Result, err = encodeFaithfully(value); err != nil {
		err = fmt.Errorf("returned a value from %s that does not survive JSON: %w", request, err)
	}
	return r, err
}

// inProcess is an adapter.Connection that calls Go functions.
type inProcess struct {
	ctx    context.Context
	answer func(adapter.Request) (adapter.Reply, error)
}

func (inProcess) Close() {}

// Exchange calls on another goroutine, so that a function that hangs cannot outlast the context.
func (c inProcess) Exchange(requests []adapter.Request) ([]adapter.Reply, error) {
	replies := make([]adapter.Reply, len(requests))
	ended := make(chan error, 1)
	go func() {
		err := errors.New("ended its goroutine in the middle of a call")
		defer func() { ended <- err }()
		var failed error
		for i := 0; i < len(requests) && failed == nil; i++ {
			if failed = c.ctx.Err(); failed == nil {
				replies[i], failed = c.answer(requests[i])
			}
		}
		err = failed
	}()
	select {
	case err := <-ended:
		return replies, err
	case <-c.ctx.Done():
		return nil, c.ctx.Err()
	}
}
