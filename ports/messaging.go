package ports

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/messaging"
)

// Rooms stores rooms. A lookup that finds nothing returns messaging.ErrRoomNotFound.
type Rooms interface {
	// Create returns messaging.ErrRoomExists if the slug is taken in the workspace.
	Create(ctx context.Context, room messaging.Room) error
	Get(ctx context.Context, id string) (messaging.Room, error)
	BySlug(ctx context.Context, workspaceID, slug string) (messaging.Room, error)
	// Find returns those of up to 1,000 rooms that exist, in any order.
	Find(ctx context.Context, ids []string) ([]messaging.Room, error)
	// Lock is Get, and blocks sends to the room until the transaction ends.
	Lock(ctx context.Context, id string) (messaging.Room, error)
	// List returns the workspace's rooms, oldest first.
	List(ctx context.Context, workspaceID string) ([]messaging.Room, error)
	// LastSeqs returns the newest seq of each of the rooms that exists.
	LastSeqs(ctx context.Context, ids []string) (map[string]int64, error)
	// Update stores the name and the turn budget of a locked room.
	Update(ctx context.Context, room messaging.Room) error
	// Delete removes the room and its members, and leaves its messages to Messages.Purge.
	Delete(ctx context.Context, id string) error
}

// Membership is a room together with one agent's member record.
type Membership struct {
	Room   messaging.Room
	Member messaging.Member
}

// Members stores who is in which room.
type Members interface {
	// Add stores the members that are new, and returns how many were.
	Add(ctx context.Context, members []messaging.Member) (int, error)
	// Remove returns messaging.ErrMemberNotFound if there was nothing to remove.
	Remove(ctx context.Context, roomID, agentID string) error
	// OfRooms returns the members of up to 1,000 rooms, in the order they joined.
	OfRooms(ctx context.Context, roomIDs ...string) ([]messaging.Member, error)
	// OfAgent returns the agent's rooms, oldest first.
	OfAgent(ctx context.Context, agentID string) ([]Membership, error)
	// MarkRead moves the member's read position forward to seq, but not past the newest message.
	MarkRead(ctx context.Context, roomID, agentID string, seq int64) error
}

// Messages stores the messages of all rooms.
type Messages interface {
	// LockHeads returns the Head of each of the rooms that exists, and blocks other sends to them
	// until the transaction ends. Calls with overlapping rooms never deadlock.
	LockHeads(ctx context.Context, roomIDs []string) (map[string]messaging.Head, error)
	// Append stores messages that already have their Seq, and changes each room's Head from its value in found to its value in
	// left. It takes the same locks as LockHeads, which need not be called first. If a room is gone or its Head differs from
	// found, the transaction fails, perhaps only at its commit, with an error other than fault.ErrUnavailable.
	Append(ctx context.Context, messages []messaging.Message, found, left map[string]messaging.Head) error
	// Sent returns the messages that were already stored under any of the keys.
	Sent(ctx context.Context, keys []messaging.SendKey) ([]messaging.Message, error)
	// Get returns a message of the room, or messaging.ErrMessageNotFound.
	Get(ctx context.Context, roomID, id string) (messaging.Message, error)
	// Before returns up to limit messages below seq, newest first.
	Before(ctx context.Context, roomID string, seq int64, limit int) ([]messaging.Message, error)
	// After returns the messages that the query selects, oldest first.
	After(ctx context.Context, query MessagesAfter) ([]messaging.Message, error)
	// Purge deletes some messages of deleted rooms, and reports whether more may be left.
	Purge(ctx context.Context) (more bool, err error)
}

// MessagesAfter selects up to Limit messages of a room above Seq.
type MessagesAfter struct {
	RoomID string
	Seq    int64
	Limit  int
	// NotBy, if set, leaves out that agent's messages.
	NotBy string
	// Mentioning, if set, keeps only the messages that mention that agent.
	Mentioning string
}

// Search finds messages by their words. Letter case, accents and punctuation do not count.
type Search interface {
	// Index adds a batch of committed messages to the search index, and reports whether more are left. It
	// makes its own transaction, and several nodes may call it at the same time.
	Index(ctx context.Context) (more bool, err error)
	// Find returns the messages that hold every word of the text, newest first.
	// Any text is valid; one without words finds nothing. A store may also read "phrases" and prefix*, as the built-in ones do.
	Find(ctx context.Context, query SearchQuery) ([]messaging.Message, error)
}

// SearchQuery says what to find and where. An empty WorkspaceID, RoomID or MemberID matches any.
type SearchQuery struct {
	Text        string
	WorkspaceID string
	RoomID      string
	// MemberID limits the search to the rooms of which that agent is a member.
	MemberID string
	Limit    int
}
