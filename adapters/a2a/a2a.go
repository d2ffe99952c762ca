// Package a2a is the hub's client of the Agent2Agent protocol, versions 0.3 and 1.0, over JSON-RPC.
package a2a

import (
	"bytes"
	"context"
	"errors"
	"io"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	jsonType      = "application/json"
	streamType    = "text/event-stream"
	versionHeader = "A2A-Version"

	maxAnswerBytes = 10 << 20
	// Only a few answers larger than smallAnswerBytes are read at a time, to limit memory.
	smallAnswerBytes   = 256 << 10
	largeAnswersAtOnce = 4
)

var errTooLarge = workspace.ErrAgentUnreachable.Saying("The agent's answer is larger than 10 MiB")

// client implements ports.A2A.
type client struct {
	outbound ports.Outbound
	timeout  time.Duration
	large    chan struct{}
}

// New returns a client whose relayed calls wait up to timeout for a whole answer, or for the next part of a stream.
func New(outbound ports.Outbound, timeout time.Duration) ports.A2A {
	return &client{outbound: outbound, timeout: timeout, large: make(chan struct{}, largeAnswersAtOnce)}
}

func (c *client) post(ctx context.Context, to ports.A2ATarget, header map[string]string, body []byte) (ports.OutboundResponse, error) {
	header["Authorization"], header["Content-Type"] = "Bearer "+to.Token, jsonType
	response, err := c.outbound.Post(ctx, ports.OutboundRequest{URL: to.URL, Header: header, Body: body})
	if err != nil {
		return response, describeFailure(ctx, err)
	}
	return response, nil
}

// withAnswer reads a whole answer and passes it to use, which must not keep the bytes.
func (c *client) withAnswer(ctx context.Context, body io.Reader, use func(answer []byte) error) error {
	var answer bytes.Buffer
	_, err := answer.ReadFrom(io.LimitReader(body, smallAnswerBytes))
	if err == nil && answer.Len() == smallAnswerBytes {
		select {
		case c.large <- struct{}{}:
			defer func() { <-c.large }()
			_, err = answer.ReadFrom(io.LimitReader(body, maxAnswerBytes-smallAnswerBytes+1))
		case <-ctx.Done():
			err = ctx.Err()
		}
	}
	switch {
	case err != nil:
		return describeFailure(ctx, err)
	case answer.Len() > maxAnswerBytes:
		return errTooLarge
	default:
		return use(answer.Bytes())
	}
}

// describeFailure turns the cause of a failed call into an error for the caller.
func describeFailure(ctx context.Context, err error) *fault.Error {
	cause := context.Cause(ctx)
	if ended, ok := errors.AsType[*fault.Error](cause); ok {
		return ended
	}
	switch {
	case errors.Is(cause, context.DeadlineExceeded):
		return workspace.ErrAgentTimeout
	case errors.Is(err, ports.ErrUnreachable):
		return workspace.ErrAgentUnreachable.Saying("The call to the agent failed: %s", fault.From(err).Message).Because(err)
	default:
		return workspace.ErrAgentUnreachable.Saying("The agent's answer broke off").Because(err)
	}
}

// notJSONRPC describes a response from something that does not speak the protocol, without passing on what it said.
func notJSONRPC(status int) error {
	if status/100 == 3 {
		return workspace.ErrAgentUnreachable.Saying("The agent answered with a redirect, which the hub does not follow; register the final URL")
	}
	return workspace.ErrAgentUnreachable.Saying("The agent answered with HTTP %d and no JSON-RPC response", status)
}
