package otcheck

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"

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
	requests, replies := bufio.NewReader(in), bufio.NewWriter(out)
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

func open[D, O any](ctx context.Context, t Type[D, O]) (*check.Target, error) {
	if err := t.validate(); err != nil {
		return nil, err
	}
	system, err := adapter.Connect(typeName[O](), inProcess{ctx, t.answer}, adapter.Options{})
	if err != nil {
		return nil, err
	}
	return check.AdapterTarget(typeName[O](), system), nil
}

func (t Type[D, O]) validate() error {
	if t.Edits == nil || t.Apply == nil || t.Transform == nil {
		return errors.New("a Type needs Edits, Apply and Transform")
	}
	return errors.Join(survivesJSON(reflect.TypeFor[D](), map[reflect.Type]bool{}), survivesJSON(reflect.TypeFor[O](), map[reflect.Type]bool{}))
}

// answer returns an error only if a value does not pass through JSON.
func (t Type[D, O]) answer(r adapter.Request) (adapter.Reply, error) {
	doc, docErr := decode[D](r.Doc)
	op, opErr := decode[O](r.Op)
	other, otherErr := decode[O](r.Other)
	if err := errors.Join(docErr, opErr, otherErr); err != nil {
		return adapter.Reply{}, err
	}
	switch r.Call {
	case adapter.CallHello:
		return adapter.Reply{Result: t.hello()}, nil
	case adapter.CallDocuments:
		return reply(func() ([]D, error) { return append([]D{}, t.Documents...), nil })
	case adapter.CallEdits:
		return reply(func() ([]O, error) { return append([]O{}, t.Edits(doc, r.Site)...), nil })
	case adapter.CallApply:
		return reply(func() (D, error) { return t.Apply(doc, op) })
	case adapter.CallTransform:
		return reply(func() (O, error) { return t.Transform(op, other, Side(r.Side)) })
	}
	return reply(func() (string, error) { return t.View(doc), nil })
}

func (t Type[D, O]) hello() model.JSON {
	encoded, _ := model.Encode(struct { // plain data
		adapter.Hello
		View bool `json:"view,omitempty"`
	}{
		Hello: adapter.Hello{Protocol: adapter.Protocol, Control: string(t.Control)},
		View:  t.View != nil,
	})
	return encoded
}

func decode[T any](text model.JSON) (value T, err error) {
	if text != "" {
		if err := json.Unmarshal([]byte(text), &value); err != nil {
			return value, fmt.Errorf("cannot read %.80s as %s: %w", text, typeName[T](), err)
		}
	}
	return value, nil
}

func reply[T any](call func() (T, error)) (r adapter.Reply, err error) {
	defer func() {
		if reason := recover(); reason != nil {
			r, err = adapter.Reply{Thrown: fmt.Sprint("panic: ", reason)}, nil
		}
	}()
	value, thrown := call()
	if thrown != nil {
		return adapter.Reply{Thrown: thrown.Error()}, nil
	}
	if r.Result, err = model.Encode(&value); err == nil {
		err = faithful(reflect.ValueOf(&value).Elem())
	}
	if err != nil {
		err = fmt.Errorf("returned a value that JSON cannot hold: %w", err)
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
	replies, ended := make([]adapter.Reply, len(requests)), make(chan error, 1)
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
