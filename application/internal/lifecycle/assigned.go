package lifecycle

import (
	"cmp"
	"context"
	"slices"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// AssignedAgents returns a person's agents that are not decommissioned, by name. It needs Storage.People.
func AssignedAgents(ctx context.Context, store ports.Storage, workspaceID, personID string) ([]identity.Agent, error) {
	ids, err := store.People.Assigned(ctx, personID)
	if err != nil {
		return nil, err
	}
	agents, err := store.Agents.Find(ctx, workspaceID, ids)
	// Find also goes by name, and a name can look like an id.
	agents = slices.DeleteFunc(agents, func(a identity.Agent) bool { return a.Status == identity.Decommissioned || !slices.Contains(ids, a.ID) })
	slices.SortFunc(agents, func(a, b identity.Agent) int { return cmp.Compare(a.Name, b.Name) })
	return agents, err
}
