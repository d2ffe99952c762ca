package ports

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/messaging"
)

// Inboxes records whom messages are addressed to, and reads an agent's unread messages across many rooms.
// Without it the inbox still works, more slowly, but cannot select addressed messages.
type Inboxes interface {
	// Address records addressees, in the transaction that appends their messages.
	Address(ctx context.Context, addressees []Addressee) error
	// Positions returns the agent's positions in the rooms that have messages above its read position, in
	// any order. With roomIDs, of which there are at most 1,000, it keeps to those rooms.
	Positions(ctx context.Context, agentID string, roomIDs []string) ([]ReadPosition, error)
	// First returns, for each room of after that has one, its first matching message above that seq.
	First(ctx context.Context, filter InboxFilter, after map[string]int64) (map[string]MessageRef, error)
	// Read returns up to limit matching messages of a room above a seq, oldest first.
	Read(ctx context.Context, filter InboxFilter, roomID string, after int64, limit int) ([]messaging.Message, error)

	// SaveCursor stores a cursor that is too long for a URL, and drops all but the agent's newest keep. Ids sort by age.
	SaveCursor(ctx context.Context, agentID, id, cursor string, keep int) error
	// LoadCursor returns one of the agent's stored cursors, or "".
	LoadCursor(ctx context.Context, agentID, id string) (string, error)
}

// Addressee says that a message is addressed to an agent.
type Addressee struct {
	RoomID  string
	AgentID string
	Seq     int64
}

// ReadPosition is how far a member has read, and how far the room goes.
type ReadPosition struct {
	RoomID  string
	ReadSeq int64
	LastSeq int64
}

// InboxFilter matches the messages that others than the agent wrote. At most one of the flags is set.
type InboxFilter struct {
	AgentID string
	// Mentioning keeps only the messages that mention the agent.
	Mentioning bool
	// Addressed keeps only the messages of which the agent is an addressee.
	Addressed bool
}

// MessageRef names a message of a known room.
type MessageRef struct {
	ID  string
	Seq int64
}
