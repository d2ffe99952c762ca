package realtime

import (
	"context"
	"encoding/json"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/fault"
)

// maxHistoryBytes keeps a page of history well within what may wait for one socket.
const maxHistoryBytes = 2 << 20

// event handles a client's event and returns its acknowledgement.
type event func(ctx context.Context, c *client, data json.RawMessage) (json.RawMessage, error)

// events holds all but message:send, which is acknowledged later.
var events = map[string]event{
	"room:join":       on(joinRoom),
	"room:leave":      on(leaveRoom),
	"room:list":       on(listRooms),
	"message:history": on(readHistory),
	"message:read":    on(markRead),
}

func on[Request, Reply any](handle func(context.Context, *client, Request) (Reply, error)) event {
	return func(ctx context.Context, c *client, data json.RawMessage) (json.RawMessage, error) {
		var request Request
		if err := input.JSON(data, &request); err != nil {
			return nil, err
		}
		reply, err := handle(ctx, c, request)
		if err != nil {
			return nil, err
		}
		return encode(reply), nil
	}
}

func refuseUnknown(context.Context, *client, json.RawMessage) (json.RawMessage, error) {
	return nil, fault.Field("event", "must be one of: room:join, room:leave, room:list, message:send, message:history, message:read")
}

type roomRequest struct {
	RoomID string `json:"roomId"`
}

type doneReply struct {
	OK bool `json:"ok"`
}

func joinRoom(ctx context.Context, c *client, request roomRequest) (doneReply, error) {
	return doneReply{OK: true}, c.session.Join(ctx, request.RoomID)
}

func leaveRoom(ctx context.Context, c *client, request roomRequest) (doneReply, error) {
	return doneReply{OK: true}, c.session.Leave(ctx, request.RoomID)
}

type roomsReply struct {
	Rooms []wire.RoomLabel `json:"rooms"`
}

func listRooms(ctx context.Context, c *client, _ struct{}) (roomsReply, error) {
	joined, err := c.server.rooms.Joined(ctx, c.caller)
	return roomsReply{wire.List(joined, wire.NewRoomLabel)}, err
}

type historyRequest struct {
	roomRequest
	wire.Window
	Before string `json:"before"`
}

func readHistory(ctx context.Context, c *client, request historyRequest) (wire.History, error) {
	// Several large pages asked for at once must not add up to a disconnect.
	if err := c.Drained(ctx); err != nil {
		return wire.History{}, fault.ErrUnavailable.Because(err)
	}
	page, err := c.server.rooms.History(ctx, c.caller, request.RoomID, request.Query("before", request.Before))
	size := 0
	for i, message := range page.Messages {
		if size += len(encode(wire.NewMessage(message))); size > maxHistoryBytes {
			page = rooms.Page{Messages: page.Messages[:i], HasMore: true}
			break
		}
	}
	return wire.NewHistory(page), err
}

type readRequest struct {
	roomRequest
	Seq *int64 `json:"seq"`
}

func markRead(ctx context.Context, c *client, request readRequest) (doneReply, error) {
	return doneReply{OK: true}, c.server.rooms.MarkRead(ctx, c.caller, request.RoomID, request.Seq)
}
