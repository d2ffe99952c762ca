package wire

import (
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// RoomLabel is the part of a room that sockets list.
type RoomLabel struct {
	ID   string `json:"id"`
	Slug string `json:"slug"`
	Name string `json:"name"`
}

// NewRoomLabel converts a room.
func NewRoomLabel(r messaging.Room) RoomLabel { return RoomLabel{ID: r.ID, Slug: r.Slug, Name: r.Name} }

// Room is a room as it goes out.
type Room struct {
	RoomLabel
	WorkspaceID   string   `json:"workspaceId"`
	Direct        bool     `json:"direct"`
	MaxAgentTurns *int     `json:"maxAgentTurns"`
	Paused        bool     `json:"paused"`
	LastSeq       int64    `json:"lastSeq"`
	FirstSeq      int64    `json:"firstSeq"`
	RetentionDays *float64 `json:"retentionDays"`
	OwnerID       *string  `json:"ownerId"`
	CreatedBy     string   `json:"createdBy"`
	CreatedAt     string   `json:"createdAt"`
}

// NewRoom converts a room.
func NewRoom(r messaging.Room) Room {
	room := Room{
		RoomLabel: NewRoomLabel(r), WorkspaceID: r.WorkspaceID, Direct: r.Direct, FirstSeq: r.FirstSeq(),
		Paused: r.Paused(), LastSeq: r.LastSeq, OwnerID: Text(r.OwnerID), CreatedBy: r.CreatedBy, CreatedAt: stamp.Format(r.CreatedAt),
	}
	if r.Retention > 0 {
		room.RetentionDays = new(r.RetentionDays())
	}
	if r.MaxAgentTurns > 0 {
		room.MaxAgentTurns = &r.MaxAgentTurns
	}
	return room
}

// Member is a member as it goes out.
type Member struct {
	RoomID      string `json:"roomId"`
	AgentID     string `json:"agentId"`
	Name        string `json:"name"`
	DisplayName string `json:"displayName"`
	JoinedAt    string `json:"joinedAt"`
	ReadSeq     int64  `json:"readSeq"`
}

// NewMember converts a member.
func NewMember(p rooms.Participant) Member {
	return Member{
		RoomID: p.RoomID, AgentID: p.AgentID, Name: p.Agent.Name, DisplayName: p.Agent.DisplayName,
		JoinedAt: stamp.Format(p.JoinedAt), ReadSeq: p.ReadSeq,
	}
}
