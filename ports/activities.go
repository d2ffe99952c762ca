package ports

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/messaging"
)

// Activities stores when agents were last seen and what they say that they are doing. Without
// it agents cannot report an activity, and a node knows only of the requests that it served itself.
type Activities interface {
	// Touch moves each agent's times forward, by agent id.
	Touch(ctx context.Context, seen map[string]Seen) error
	// Set replaces each agent's activity, by agent id.
	Set(ctx context.Context, activities map[string]messaging.Activity) error
	// OfWorkspace returns what is stored of a workspace's agents, by agent id. It includes expired activities.
	OfWorkspace(ctx context.Context, workspaceID string) (map[string]AgentActivity, error)
}

// Seen is when an agent last used the hub. Either time may be zero.
type Seen struct {
	RequestAt time.Time
	// SocketAt is when it last closed a socket.
	SocketAt time.Time
}

// AgentActivity is what is stored of one agent.
type AgentActivity struct {
	Seen     Seen
	Activity messaging.Activity
}
