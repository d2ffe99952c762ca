package runner

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/agenthub-go/agenthub/adapters/client"
)

const (
	roleAdmin  = "admin"
	kindPerson = "person"
	// directoryAge is how long a change of role may go unnoticed.
	directoryAge = 30 * time.Second
)

// agents is the workspace's active agents, by id. It is never changed once made.
type agents map[string]client.DirectoryEntry

func (a agents) has(nameOrID string) bool {
	for id, agent := range a {
		if agent.Name == nameOrID || id == nameOrID {
			return true
		}
	}
	return false
}

func (a agents) resetsHops(id string) bool {
	return a[id].Role == roleAdmin || a[id].Kind == kindPerson
}

// directory caches the hub's, which may be long.
type directory struct {
	mu     sync.Mutex
	agents agents
	readAt time.Time
}

// covering returns a recent directory, which has the messages' authors unless they are no longer active.
func (d *directory) covering(ctx context.Context, hub *client.Client, messages []client.Message) (agents, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	unknown := func(message client.Message) bool { return d.agents[message.AuthorID].ID == "" }
	if time.Since(d.readAt) < directoryAge && !slices.ContainsFunc(messages, unknown) {
		return d.agents, nil
	}
	entries, err := hub.Directory(ctx)
	if err != nil {
		return nil, err
	}
	d.agents, d.readAt = agents{}, time.Now()
	for _, entry := range entries {
		d.agents[entry.ID] = entry
	}
	return d.agents, nil
}
