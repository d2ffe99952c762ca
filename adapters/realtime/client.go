package realtime

import (
	"context"
	"errors"
	"log/slog"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/sync/semaphore"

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
	// unstored weighs the sends that are on their way to disk.
	unstored   *semaphore.Weighted
	noPresence bool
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

// options is what a client asks for as it connects.
type options struct {
	Resume, Presence string
}

// optionsIn copies the values, since a part of the query would keep the whole request line in memory.
func optionsIn(query url.Values) options {
	return options{Resume: strings.Clone(query.Get("resume")), Presence: strings.Clone(query.Get("presence"))}
}

// open greets the caller and starts its session, or tells it why not and closes the socket.
func (s *Server) open(t transport, f format, arrival wire.Arrival, asked options) *client {
	c := &client{
		transport: t, server: s, format: f, caller: arrival.Caller, rate: s.limiter.SocketOf(arrival.Caller.AgentID),
		unstored: semaphore.NewWeighted(maxUnstored), noPresence: asked.Presence == "off",
	}
	resume, badResume := messaging.ParseResume(asked.Resume)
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
	if !slices.Contains([]string{"", "on", "off"}, asked.Presence) {
		c.report(fault.Field("presence", "must be on or off"), "")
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
		c.awaitSends()
		c.session.Close()
		c.server.limiter.CloseSocket(c.caller.AgentID)
		c.server.metrics.SocketsChanged(-1)
	}
}

func (c *client) Format() rooms.Format { return c.format }

func (c *client) IgnoresPresence() bool { return c.noPresence }

func (c *client) Ended(cause error) {
	c.report(cause, "")
	c.closeFor(fault.From(cause).Kind)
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
