package sending

import (
	"strconv"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

type messagePayload struct {
	RoomID     string   `json:"roomId"`
	MessageID  string   `json:"messageId"`
	Seq        int64    `json:"seq"`
	AuthorID   string   `json:"authorAgentId"`
	Mentions   []string `json:"mentions,omitempty"`
	Addressees []string `json:"addressees,omitempty"`
}

type pausedPayload struct {
	RoomID        string `json:"roomId"`
	MaxAgentTurns int    `json:"maxAgentTurns"`
}

func recordMessage(change *journal.Change, author identity.Principal, m messaging.Message, addressees []string) {
	change.Audit(author, audit.Entry{
		Action: audit.MessageSent, AgentID: author.AgentID,
		Metadata: audit.Metadata{"roomId": m.RoomID, "messageId": m.ID, "seq": strconv.FormatInt(m.Seq, 10)},
	})
	emit := func(kind event.Type, payload messagePayload) {
		payload.RoomID, payload.MessageID, payload.Seq, payload.AuthorID = m.RoomID, m.ID, m.Seq, m.AuthorID
		change.Emit(author, event.Event{WorkspaceID: author.WorkspaceID, Type: kind, EntityType: "message", EntityID: m.ID}, payload)
	}
	if len(m.Mentions) > 0 {
		emit(event.MessageMentioned, messagePayload{Mentions: m.Mentions})
	}
	if len(addressees) > 0 {
		emit(event.MessageAddressed, messagePayload{Addressees: addressees})
	}
}

func recordPause(change *journal.Change, author identity.Principal, roomID string, head messaging.Head) {
	change.Emit(author, event.Event{WorkspaceID: author.WorkspaceID, Type: event.RoomPaused, EntityType: "room", EntityID: roomID},
		pausedPayload{RoomID: roomID, MaxAgentTurns: head.MaxAgentTurns})
}
