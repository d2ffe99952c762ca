package client

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"
)

// ListenOptions says where listening starts. The zero value starts with the
// messages sent after the first connection.
type ListenOptions struct {
	// Unread starts each room at the agent's read position.
	Unread bool
	// After maps room ids to the last seq already handled. If it has any, the
	// other rooms start at the agent's read position.
	After map[string]int64
	// OnConnect is called on each connection. No message sent after its first
	// call is missed.
	OnConnect func()
	// OnDisconnect is called with each error after which Listen reconnects.
	OnDisconnect func(err error)
	// OnDeleted is called when a message is erased while the socket is connected.
	OnDeleted func(DeletedMessage)
	// OnTruncated is called when retention has removed messages before they were handled. The room goes on from firstSeq.
	OnTruncated func(roomID string, firstSeq int64)
}

// Listen calls handle for every message in the agent's rooms, its own included:
// one at a time, once each, and in each room's order. It reconnects for as long
// as it takes, and catches up on what it missed. A room that the agent is added
// to starts at its read position there, which is the moment of joining.
//
// Listen marks nothing read. It returns only when ctx ends, handle fails, or the hub
// returns a permanent error, as when the credential is revoked.
func (c *Client) Listen(ctx context.Context, options ListenOptions, handle func(Message) error) error {
	l := &listener{client: c, options: options, handle: handle, rooms: map[string]*position{}, firstConnection: len(options.After) == 0}
	for roomID, seq := range options.After {
		l.rooms[strings.ToLower(roomID)] = &position{seq: seq, member: true}
	}
	var delays backoff
	for {
		started := time.Now()
		retry, err := l.connect(ctx)
		if failed, ok := errors.AsType[handlerError](err); ok {
			return failed.cause
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if !retry {
			return err
		}
		if options.OnDisconnect != nil {
			options.OnDisconnect(err)
		}
		if l.connectedAt.After(started) {
			delays = backoff{}
		}
		sleep(ctx, delays.next(err))
	}
}

// handlerError marks an error from the caller's handler, so that it is not treated as a connection error.
type handlerError struct{ cause error }

func (e handlerError) Error() string { return e.cause.Error() }

type listener struct {
	client      *Client
	options     ListenOptions
	handle      func(Message) error
	agentID     string
	rooms       map[string]*position
	connectedAt time.Time
	// firstConnection is true until a connection has set each room's start position.
	firstConnection bool
}

// connect reads one socket until it closes, and reports whether to reconnect.
func (l *listener) connect(ctx context.Context) (retry bool, err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	token, err := l.client.bearer(ctx)
	if err == nil {
		err = l.readSocket(ctx, token)
		// The next login shows whether only the token expired, or the credential was revoked.
		if asError(err).Status == http.StatusUnauthorized {
			return l.client.session.discard(token), err
		}
	}
	return isTransient(err) || asError(err).Status >= http.StatusInternalServerError || ErrorCode(err) == CodeAgentKilled, err
}

func (l *listener) readSocket(ctx context.Context, token string) error {
	resume, resumed := l.resumeParameter()
	socket, err := l.client.dial(ctx, token, resume)
	for connected := false; err == nil; connected = true {
		var next frame
		if next, err = socket.next(); err == nil {
			err = l.receive(ctx, next, resumed, connected)
		}
	}
	return err
}

func (l *listener) receive(ctx context.Context, next frame, resumed map[string]bool, connected bool) error {
	switch next.Event {
	case "agent:hello-ack":
		return decodeEvent(next, func(ack helloAck) error { return l.handleHello(ctx, ack, resumed) })
	case "message:new":
		return decodeEvent(next, func(message Message) error { return l.handleMessage(ctx, message) })
	case "message:deleted":
		return decodeEvent(next, func(deleted DeletedMessage) error {
			if l.options.OnDeleted != nil {
				l.options.OnDeleted(deleted)
			}
			return nil
		})
	case "history:truncated":
		return decodeEvent(next, func(room roomEvent) error { l.skipTo(room.RoomID, room.FirstSeq); return nil })
	case "room:added":
		return decodeEvent(next, func(room roomEvent) error { return l.join(ctx, room.RoomID) })
	case "room:removed":
		return decodeEvent(next, func(room roomEvent) error { l.markLeft(room.RoomID); return nil })
	case "error":
		return decodeEvent(next, func(hubError Error) error {
			hubError.Status = socketStatuses[hubError.Code]
			// If one room cannot be resumed, the socket still works for the others.
			if connected && isNoAccess(&hubError) {
				return nil
			}
			return &hubError
		})
	default:
		return nil
	}
}

type helloAck struct {
	AgentID string   `json:"agentId"`
	Rooms   []string `json:"rooms"`
}

type roomEvent struct {
	RoomID   string `json:"roomId"`
	FirstSeq int64  `json:"firstSeq"`
}

func decodeEvent[Event any](received frame, handle func(Event) error) error {
	var event Event
	if err := json.Unmarshal(received.Data, &event); err != nil {
		return fmt.Errorf("read the event %s: %w", received.Event, err)
	}
	return handle(event)
}
