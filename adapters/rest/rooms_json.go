package rest

import (
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

type roomJSON struct {
	ID            string `json:"id"`
	WorkspaceID   string `json:"workspaceId"`
	Slug          string `json:"slug"`
	Name          string `json:"name"`
	Direct        bool   `json:"direct"`
	MaxAgentTurns *int   `json:"maxAgentTurns"`
	Paused        bool   `json:"paused"`
	LastSeq       int64  `json:"lastSeq"`
	CreatedBy     string `json:"createdBy"`
	CreatedAt     string `json:"createdAt"`
}

func newRoomJSON(r messaging.Room) roomJSON {
	room := roomJSON{
		ID: r.ID, WorkspaceID: r.WorkspaceID, Slug: r.Slug, Name: r.Name, Direct: r.Direct,
		Paused: r.Paused(), LastSeq: r.LastSeq, CreatedBy: r.CreatedBy, CreatedAt: stamp.Format(r.CreatedAt),
	}
	if r.MaxAgentTurns > 0 {
		room.MaxAgentTurns = &r.MaxAgentTurns
	}
	return room
}

type memberJSON struct {
	RoomID      string `json:"roomId"`
	AgentID     string `json:"agentId"`
	Name        string `json:"name"`
	DisplayName string `json:"displayName"`
	JoinedAt    string `json:"joinedAt"`
	ReadSeq     int64  `json:"readSeq"`
}

func newMemberJSON(p rooms.Participant) memberJSON {
	return memberJSON{
		RoomID: p.RoomID, AgentID: p.AgentID, Name: p.Agent.Name, DisplayName: p.Agent.DisplayName,
		JoinedAt: stamp.Format(p.JoinedAt), ReadSeq: p.ReadSeq,
	}
}

type agentChoiceJSON struct {
	AgentID string `json:"agentId"`
}
