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
	// OnDisconnect is called with each failure that Listen will outlast.
	OnDisconnect func(err error)
}

// Listen calls handle for every message in the agent's rooms, its own included:
// one at a time, once each, and in each room's order. It reconnects for as long
// as it takes, and catches up on what it missed. A room that the agent is added
// to starts at its read position there, which is the moment of joining.
//
// Listen marks nothing read. It returns only when ctx ends, handle fails, or
// the hub refuses for good, as when the credential is revoked.
func (c *Client) Listen(ctx context.Context, options ListenOptions, handle func(Message) error) error {
	l := &listener{client: c, options: options, handle: handle, rooms: map[string]*position{}, fresh: len(options.After) == 0}
	for roomID, seq := range options.After {
		l.rooms[strings.ToLower(roomID)] = &position{seq: seq, member: true}
	}
	var pauses backoff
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
		if l.greetedAt.After(started) {
			pauses = backoff{}
		}
		sleep(ctx, pauses.after(err))
	}
}

// handlerError keeps a failure of the caller's handler from passing for ours.
type handlerError struct{ cause error }

func (e handlerError) Error() string { return e.cause.Error() }

type listener struct {
	client    *Client
	options   ListenOptions
	handle    func(Message) error
	agentID   string
	rooms     map[string]*position
	greetedAt time.Time
	// fresh holds until the first connection has fixed where each room starts.
	fresh bool
}

// connect follows one socket to its end, and reports whether to open another.
func (l *listener) connect(ctx context.Context) (retry bool, err error) {
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	token, err := l.client.bearer(ctx)
	if err == nil {
		err = l.follow(ctx, token)
		// Whether the credential itself is gone, the next login will tell.
		if refusalIn(err).Status == http.StatusUnauthorized {
			return l.client.session.discard(token), err
		}
	}
	return isTransient(err) || refusalIn(err).Status >= http.StatusInternalServerError || ErrorCode(err) == CodeAgentKilled, err
}

func (l *listener) follow(ctx context.Context, token string) error {
	resume, resumed := l.resumption()
	socket, err := l.client.dial(ctx, token, resume)
	for greeted := false; err == nil; greeted = true {
		var next frame
		if next, err = socket.next(); err == nil {
			err = l.receive(ctx, next, resumed, greeted)
		}
	}
	return err
}

func (l *listener) receive(ctx context.Context, next frame, resumed map[string]bool, greeted bool) error {
	switch next.Event {
	case "agent:hello-ack":
		return on(next, func(greeting hello) error { return l.greet(ctx, greeting, resumed) })
	case "message:new":
		return on(next, func(message Message) error { return l.accept(ctx, message) })
	case "room:added":
		return on(next, func(room roomEvent) error { return l.join(ctx, room.RoomID) })
	case "room:removed":
		return on(next, func(room roomEvent) error { l.leave(room.RoomID); return nil })
	case "error":
		return on(next, func(refusal Error) error {
			refusal.Status = socketStatuses[refusal.Code]
			// One room of several that cannot be resumed leaves the socket sound.
			if greeted && isShutOut(&refusal) {
				return nil
			}
			return &refusal
		})
	default:
		return nil
	}
}

type hello struct {
	AgentID string   `json:"agentId"`
	Rooms   []string `json:"rooms"`
}

type roomEvent struct {
	RoomID string `json:"roomId"`
}

func on[Event any](received frame, react func(Event) error) error {
	var event Event
	if err := json.Unmarshal(received.Data, &event); err != nil {
		return fmt.Errorf("read the event %s: %w", received.Event, err)
	}
	return react(event)
}
