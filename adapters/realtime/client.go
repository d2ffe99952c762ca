package realtime

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"time"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/application/limit"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

const codeAuthFailed = "AUTH_FAILED"

// transport is a socket in either wire format. Only Drained blocks.
type transport interface {
	Send(frames ...[]byte)
	Drained(ctx context.Context) error
	// closeFor closes the socket after what is queued. Only after fault.Unavailable and fault.Internal should the client come back.
	closeFor(why fault.Kind)
}

// client is one socket's conversation with the hub, and the rooms.Listener of its session.
type client struct {
	transport
	server *Server
	format format
	caller identity.Principal
	rate   limit.Socket
	// session is nil for a socket that was refused.
	session *rooms.Session
}

type errorJSON struct {
	Code      string            `json:"code"`
	Message   string            `json:"message"`
	Details   map[string]string `json:"details,omitempty"`
	RequestID string            `json:"requestId,omitempty"`
}

type failedAckJSON struct {
	Error   string            `json:"error"`
	Code    string            `json:"code"`
	Details map[string]string `json:"details,omitempty"`
}

// open greets the caller and starts its session, or tells it why not and closes the socket.
func (s *Server) open(t transport, f format, arrival wire.Arrival, resumeText string) *client {
	c := &client{transport: t, server: s, format: f, caller: arrival.Caller, rate: s.limiter.SocketOf(arrival.Caller.AgentID)}
	resume, badResume := messaging.ParseResume(resumeText)
	err := arrival.Refusal
	if err == nil {
		err = c.listen(resume)
	}
	if fault.Is(err, fault.RateLimited) { // the limit passes, so the client should come back
		c.report(err, "")
		c.closeFor(fault.Unavailable)
		return c
	}
	if fault.Is(err, fault.Forbidden) {
		err = identity.ErrUnauthenticated.Saying("A socket needs an agent's token")
	}
	if err != nil {
		c.Ended(err)
		return c
	}
	s.metrics.SocketsChanged(+1)
	if badResume != nil {
		c.report(badResume, "")
	}
	return c
}

func (c *client) listen(resume messaging.Resume) (err error) {
	if err := c.server.limiter.OpenSocket(c.caller.AgentID); err != nil {
		return err
	}
	if c.session, err = c.server.rooms.Listen(context.Background(), c.caller, resume, c); err != nil {
		c.server.limiter.CloseSocket(c.caller.AgentID)
	}
	return err
}

func (c *client) close() {
	if c.session != nil {
		c.session.Close()
		c.server.limiter.CloseSocket(c.caller.AgentID)
		c.server.metrics.SocketsChanged(-1)
	}
}

func (c *client) Format() rooms.Format { return c.format }

func (c *client) Ended(cause error) {
	c.report(cause, "")
	c.closeFor(fault.From(cause).Kind)
}

// handle runs one event, and passes its outcome to ack. The transport calls it for one event at a time.
func (c *client) handle(name string, data json.RawMessage, ack func(json.RawMessage)) {
	if len(data) == 0 || string(data) == "null" {
		data = json.RawMessage("{}")
	}
	run, known := events[name]
	if !known {
		name, run = "unknown", refuseUnknown
	}
	c.attempt(name, data, ack, run)
}

func (c *client) attempt(name string, data json.RawMessage, ack func(json.RawMessage), run event) {
	if c.session == nil {
		return
	}
	start := time.Now()
	var reply json.RawMessage
	flooding, err := c.rate.Charge(start)
	if err == nil {
		reply, err = run(context.Background(), c, data)
		c.server.metrics.EventHandled(name, time.Since(start))
	}
	if err != nil {
		var request struct {
			ID string `json:"requestId"`
		}
		_ = input.JSON(data, &request) // the id is sent back if it can be read at all
		reported := c.report(err, request.ID)
		reply = encode(failedAckJSON{Error: reported.Message, Code: reported.Code, Details: reported.Details})
	}
	ack(reply)
	if flooding || fault.Is(err, fault.Unauthenticated) {
		c.session.Close()
		c.closeFor(fault.From(err).Kind)
	}
}

// report sends the error event, in the codes that socket clients know.
func (c *client) report(err error, requestID string) errorJSON {
	failure := wire.Failure(c.server.logger, err, slog.String("actorId", c.caller.AgentID))
	reported := errorJSON{Code: failure.Code, Message: failure.Message, Details: failure.Details, RequestID: requestID}
	switch {
	case failure.Kind == fault.Unauthenticated:
		reported.Code = codeAuthFailed
	case errors.Is(failure, identity.ErrInsufficientScope):
		reported.Code = identity.ErrForbidden.Code
	}
	c.Send(c.format.event("error", encode(reported)))
	return reported
}
