package adapter

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"otcheck/internal/sys/child"
)

// maxReply bounds one line of an adapter's output.
const maxReply = 64 << 20

// A process is a Connection to a child that speaks the protocol on its standard streams.
type process struct {
	ctx      context.Context
	kill     context.CancelFunc
	patience time.Duration
	watchdog *time.Timer
	hung     chan struct{}

	input   *os.File
	output  *os.File
	replies *bufio.Scanner
	log     io.Writer
	tail    *child.Tail
	ended   chan struct{}
	exit    error

	nextID int
	lines  []byte
}

func startProcess(ctx context.Context, o Options, program string, args ...string) (*process, error) {
	p := &process{
		ctx:      ctx,
		patience: o.Patience,
		tail:     &child.Tail{},
		hung:     make(chan struct{}, 1),
		ended:    make(chan struct{}),
	}
	if p.log = p.tail; o.Log != nil {
		p.log = io.MultiWriter(p.tail, o.Log)
	}
	childIn, input, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer func() { _ = childIn.Close() }()
	output, childOut, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, input.Close())
	}
	defer func() { _ = childOut.Close() }()
	p.input = input
	p.output = output
	p.replies = bufio.NewScanner(output)
	p.replies.Buffer(make([]byte, 1<<16), maxReply)

	life, kill := context.WithCancel(ctx)
	cmd := child.Command(life, program, args...)
	cmd.Stdin = childIn
	cmd.Stdout = childOut
	cmd.Stderr = p.log
	p.kill = kill
	ended, err := child.Start(cmd)
	if err != nil {
		kill()
		return nil, errors.Join(err, input.Close(), output.Close())
	}
	go func() {
		p.exit = <-ended
		close(p.ended)
	}()
	// A grandchild that escaped the kill could keep the pipe open.
	context.AfterFunc(life, func() { _ = output.Close() })
	p.watchdog = time.AfterFunc(time.Hour, func() {
		select {
		case p.hung <- struct{}{}:
		default:
		}
		kill()
	})
	p.watchdog.Stop()
	return p, nil
}

// Close lets the child end by itself if it does so at once.
func (p *process) Close() {
	_ = p.input.Close()
	select {
	case <-p.ended:
	case <-time.After(300 * time.Millisecond):
	}
	p.kill()
	<-p.ended
}

func (p *process) Exchange(requests []Request) ([]Reply, error) {
	first := p.nextID
	p.lines = p.lines[:0]
	for _, r := range requests {
		p.lines = r.appendLine(p.lines, p.nextID)
		p.nextID++
	}
	p.watchdog.Reset(p.patience)
	defer p.watchdog.Stop()
	// A failed write shows as a missing reply. What fits any pipe needs no goroutine against deadlock.
	const smallestPipe = 4096
	if len(p.lines) <= smallestPipe {
		_, _ = p.input.Write(p.lines)
	} else {
		go func(lines []byte) { _, _ = p.input.Write(lines) }(bytes.Clone(p.lines))
	}
	replies := make([]Reply, 0, len(requests))
	for len(replies) < len(requests) {
		if !p.replies.Scan() {
			return nil, p.silence(requests[len(replies)])
		}
		reply, err := parseReply(p.replies.Bytes(), first+len(replies))
		if errors.Is(err, errStray) {
			if len(p.replies.Bytes()) > 0 {
				_, _ = fmt.Fprintf(p.log, "%s\n", p.replies.Bytes())
			}
			continue
		} else if err != nil {
			return nil, err
		}
		if replies = append(replies, reply); len(replies) < len(requests) {
			p.watchdog.Reset(p.patience)
		}
	}
	return replies, nil
}

// silence explains why the output ended. Replies come in bunches, so the call named is the first
// that may be at fault.
func (p *process) silence(unanswered Request) error {
	if errors.Is(p.replies.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("printed a line longer than the limit of %d MiB", maxReply>>20)
	}
	during := "at or soon after " + unanswered.String()
	if unanswered.Call == CallHello {
		during = "while loading"
	}
	<-p.ended // the watchdog is still running
	switch {
	case p.ctx.Err() != nil:
		return p.ctx.Err()
	case len(p.hung) > 0:
		return fmt.Errorf("hangs: no answer within %s %s; if it is only slow, raise --adapter-timeout%s",
			p.patience, during, p.tail.LastLine())
	case p.exit == nil:
		return fmt.Errorf("exited %s%s", during, p.tail.LastLine())
	}
	return fmt.Errorf("exited (%w) %s%s", p.exit, during, p.tail.LastLine())
}
