package realtime

import (
	"encoding/json"
	"slices"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/socketio"
	"github.com/agenthub-go/agenthub/application/rooms"
)

// format is a wire format. Both carry the same events.
type format int

const (
	plainFormat format = iota
	socketIOFormat
)

type helloJSON struct {
	AgentID string           `json:"agentId"`
	Rooms   []string         `json:"rooms"`
	Heads   map[string]int64 `json:"heads"`
}

type presenceJSON struct {
	AgentID string `json:"agentId"`
	RoomID  string `json:"roomId"`
	Status  string `json:"status"`
}

type membershipJSON struct {
	RoomID string `json:"roomId"`
	Slug   string `json:"slug,omitempty"`
	Name   string `json:"name,omitempty"`
}

type deletedJSON struct {
	RoomID    string  `json:"roomId"`
	MessageID string  `json:"messageId"`
	Seq       int64   `json:"seq"`
	DeletedAt *string `json:"deletedAt"`
}

type truncatedJSON struct {
	RoomID   string `json:"roomId"`
	FirstSeq int64  `json:"firstSeq"`
}

func (f format) Encode(update rooms.Update) []byte {
	switch u := update.(type) {
	case rooms.NewMessage:
		return f.event("message:new", encode(wire.NewMessage(u.Message)))
	case rooms.Presence:
		presence := presenceJSON{AgentID: u.AgentID, RoomID: u.RoomID, Status: "offline"}
		if u.Online {
			presence.Status = "online"
		}
		return f.event("presence:update", encode(presence))
	case rooms.Hello:
		return f.event("agent:hello-ack", encode(helloJSON{AgentID: u.AgentID, Rooms: u.RoomIDs, Heads: u.Heads}))
	case rooms.Added:
		return f.event("room:added", encode(membershipJSON(u)))
	case rooms.Removed:
		return f.event("room:removed", encode(membershipJSON{RoomID: u.RoomID}))
	case rooms.MessageDeleted:
		return f.event("message:deleted", encode(deletedJSON{u.RoomID, u.MessageID, u.Seq, wire.Time(u.DeletedAt)}))
	case rooms.Truncated:
		return f.event("history:truncated", encode(truncatedJSON(u)))
	default:
		panic("realtime: an update without a wire form")
	}
}

func (f format) event(name string, data json.RawMessage) []byte {
	if f == socketIOFormat {
		return socketio.EncodeEvent(path, name, data)
	}
	return slices.Concat([]byte(`{"event":"`+name+`","data":`), data, []byte("}"))
}

// encode is for this package's own types, which hold nothing that can fail to encode.
func encode[T any](value T) json.RawMessage {
	data, _ := json.Marshal(value)
	return data
}
