// Package messaging models rooms, their members and their messages.
package messaging

import (
	"crypto/sha256"
	"encoding/hex"
	"regexp"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

const (
	maxRoomNameLength = 128
	maxTurnBudget     = 1_000_000
)

// PublicChatSlug is the room that answers the public API. Its members speak for the workspace, so only an admin may create it.
const PublicChatSlug = "public-chat"

var directSlug = regexp.MustCompile(`^direct-[0-9a-f]{32}$`)

// Room is a durable conversation. Its slug is unique in its workspace.
type Room struct {
	ID          string
	WorkspaceID string
	Slug        string
	Name        string
	// Direct marks the private room of two agents.
	Direct    bool
	CreatedBy string
	CreatedAt time.Time
	// OwnerID is the agent that made the room for its own work, if any. The use cases set it from ports.OwnedRooms.
	OwnerID string
	// Retention is how long messages are kept; zero follows the hub's default. Those up to RemovedSeq are gone. See ports.Retention.
	Retention  time.Duration
	RemovedSeq int64
	// Erasures counts the erased messages, so that a watcher can tell when to read the room again.
	Erasures int64
	Head
}

// Head holds the counters of a room that change with each message.
type Head struct {
	// LastSeq is the seq of the newest message.
	LastSeq int64
	// MaxAgentTurns is how many non-admin messages in a row pause the room; 0 means no limit.
	MaxAgentTurns int
	AgentTurns    int
}

// Member is an agent's membership of a room.
type Member struct {
	RoomID   string
	AgentID  string
	JoinedAt time.Time
	// JoinedSeq was the room's newest message when the agent joined.
	JoinedSeq int64
	// ReadSeq only moves forward.
	ReadSeq int64
}

// RoomSettings is what an admin may change. A nil part stays as it is.
type RoomSettings struct {
	Name          *string
	MaxAgentTurns *int
	// RetentionDays is as for RetentionOf.
	RetentionDays *float64
}

// NewRoom validates a room.
func NewRoom(workspaceID, slug, name string, maxAgentTurns int, createdBy string) (Room, error) {
	room := Room{
		ID: stamp.NewID(), WorkspaceID: workspaceID, Slug: slug, Name: name,
		CreatedBy: createdBy, CreatedAt: stamp.Now(), Head: Head{MaxAgentTurns: maxAgentTurns},
	}
	problems := room.check()
	identity.CheckName(problems, "slug", slug)
	problems.Check(!directSlug.MatchString(slug), "slug", "has the form that is kept for direct rooms")
	return room, problems.Err()
}

// NewDirectRoom returns the room of two agents. Its slug is the same whichever of them asks.
func NewDirectRoom(opener, other identity.Agent) Room {
	pair := sha256.Sum256([]byte(min(opener.ID, other.ID) + max(opener.ID, other.ID)))
	name := opener.Name + ", " + other.Name
	return Room{
		ID: stamp.NewID(), WorkspaceID: opener.WorkspaceID, Slug: "direct-" + hex.EncodeToString(pair[:16]),
		Name: name[:min(len(name), maxRoomNameLength)], Direct: true, CreatedBy: opener.ID, CreatedAt: stamp.Now(),
	}
}

// Apply returns the room with new settings. Setting the turn budget, even to what it was, resumes the room.
func (r Room) Apply(settings RoomSettings) (Room, error) {
	if settings.Name != nil {
		r.Name = *settings.Name
	}
	if settings.MaxAgentTurns != nil {
		r.MaxAgentTurns, r.AgentTurns = *settings.MaxAgentTurns, 0
	}
	if settings.RetentionDays != nil {
		retention, err := RetentionOf(*settings.RetentionDays)
		if err != nil {
			return r, err
		}
		r.Retention = retention
	}
	return r, r.check().Err()
}

func (r Room) check() fault.Fields {
	problems := fault.Fields{}
	problems.CheckText("name", r.Name, maxRoomNameLength)
	problems.Check(r.MaxAgentTurns >= 0 && r.MaxAgentTurns <= maxTurnBudget, "maxAgentTurns", "must be between 0 and 1000000")
	return problems
}

// Admit returns a new member of the room. All earlier messages count as read for it.
func (r Room) Admit(agentID string) Member {
	return Member{RoomID: r.ID, AgentID: agentID, JoinedAt: stamp.Now(), JoinedSeq: r.LastSeq, ReadSeq: r.LastSeq}
}

// Paused reports whether the turn budget is used up.
func (h Head) Paused() bool { return h.MaxAgentTurns > 0 && h.AgentTurns >= h.MaxAgentTurns }

// Next returns the seq for a new message, and counts the message against the turn budget, which an admin's or a person's resets.
func (h *Head) Next(resets bool) (int64, error) {
	switch {
	case resets:
		h.AgentTurns = 0
	case h.Paused():
		return 0, ErrRoomPaused
	case h.MaxAgentTurns > 0:
		h.AgentTurns++
	}
	h.LastSeq++
	return h.LastSeq, nil
}

// RoomRef returns a room's id or slug as it is stored, from what a caller typed: in any letter case, with or without a leading #.
func RoomRef(typed string) string {
	return strings.ToLower(strings.TrimPrefix(strings.TrimSpace(typed), "#"))
}
