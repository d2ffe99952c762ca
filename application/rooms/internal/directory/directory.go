// Package directory tells agents who else is there, and what they are doing.
package directory

import (
	"context"
	"slices"
	"time"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/internal/batch"
	"github.com/agenthub-go/agenthub/application/rooms/internal/live"
	"github.com/agenthub-go/agenthub/application/rooms/internal/roster"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// onlineAfterRequest is how long an agent without a socket counts as online.
const onlineAfterRequest = time.Minute

// Service holds the package's use cases.
type Service struct {
	store     ports.Storage
	authority *access.Authority
	rosters   *roster.Cache
	hub       *live.Hub

	reports *batch.Queue[report]
	// stored holds the times that this node last wrote. Only the job uses it.
	stored map[string]storedTimes
}

// New returns the use cases.
func New(store ports.Storage, authority *access.Authority, rosters *roster.Cache, hub *live.Hub) *Service {
	s := &Service{store: store, authority: authority, rosters: rosters, hub: hub, stored: map[string]storedTimes{}}
	s.reports = batch.NewQueue(s.commitReports)
	return s
}

// Peer is an agent as the others of its workspace see it.
type Peer struct {
	identity.Agent
	// Online means that it has an open socket or a long poll, or made a request in the last minute, on any node.
	Online bool
	// LastSeenAt is zero for an agent that has never been seen.
	LastSeenAt time.Time
	// Activity is zero once it has expired. It has no Note or RoomID if it is about a room that the caller may not read.
	Activity messaging.Activity
}

// Directory returns the active agents of a workspace, by default the caller's. It needs messages:read or agents:read.
func (s *Service) Directory(ctx context.Context, caller identity.Principal, workspaceID string) ([]Peer, error) {
	caller, err := s.authority.Require(ctx, caller, identity.MessagesRead|identity.AgentsRead)
	if err != nil {
		return nil, err
	}
	target, err := s.authority.Workspace(ctx, caller, workspaceID)
	if err != nil {
		return nil, err
	}
	var stored map[string]ports.AgentActivity
	if s.store.Activities != nil {
		if stored, err = s.store.Activities.OfWorkspace(ctx, target.ID); err != nil {
			return nil, err
		}
	}
	agents, _, err := s.store.Agents.List(ctx, ports.AgentFilter{WorkspaceID: target.ID, Status: identity.Active}, ports.Page{})
	if err == nil {
		err = s.authority.AddPeople(ctx, agents)
	}
	peers, here, now := make([]Peer, len(agents)), s.authority.Seen(), stamp.Now()
	for i, agent := range agents {
		known := stored[agent.ID]
		requestAt := latest(known.Seen.RequestAt, here[agent.ID].RequestAt)
		peers[i] = Peer{
			Agent: agent, Online: now.Sub(requestAt) < onlineAfterRequest,
			LastSeenAt: latest(requestAt, known.Seen.SocketAt, here[agent.ID].SocketAt),
		}
		if s.hub.HasSocket(agent.ID) {
			peers[i].Online, peers[i].LastSeenAt = true, now
		}
		if known.Activity.ExpiresAt.After(now) {
			peers[i].Activity = s.visiblePart(ctx, caller, known.Activity)
		}
	}
	return peers, err
}

func (s *Service) visiblePart(ctx context.Context, caller identity.Principal, activity messaging.Activity) messaging.Activity {
	if activity.RoomID == "" {
		return activity
	}
	room, err := s.rosters.Get(ctx, activity.RoomID)
	if err != nil || !caller.Reaches(room.ID) || !roster.ReadsAll(caller) && (!room.Has(caller.AgentID) || !caller.Scopes().Has(identity.MessagesRead)) {
		activity.Note, activity.RoomID = "", ""
	}
	return activity
}

func latest(times ...time.Time) time.Time { return slices.MaxFunc(times, time.Time.Compare) }
