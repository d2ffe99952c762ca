package roster

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// AgentIn returns the workspace's agent that has the id or name.
func (c *Cache) AgentIn(ctx context.Context, workspaceID, ref string) (identity.Agent, error) {
	if ref = identity.AgentRef(ref); ref == "" {
		return identity.Agent{}, fault.Field("agentId", "is required")
	}
	agents, err := c.AgentsByRef(ctx, workspaceID, []string{ref})
	agent, ok := agents[ref]
	if !ok {
		return identity.Agent{}, cmp.Or[error](err, identity.ErrAgentNotFound)
	}
	return agent, nil
}

// AgentIDs turns the ids and names in a field into ids, each once.
func (c *Cache) AgentIDs(ctx context.Context, workspaceID, field string, refs []string) ([]string, error) {
	refs = slices.Clone(refs)
	for i, ref := range refs {
		refs[i] = identity.AgentRef(ref)
	}
	agents, err := c.AgentsByRef(ctx, workspaceID, refs)
	if err != nil {
		return nil, err
	}
	var ids []string
	seen := map[string]bool{}
	for i, ref := range refs {
		agent, ok := agents[ref]
		if !ok {
			return nil, fault.Field(field, fmt.Sprintf("entry %d is not an agent of the room's workspace", i))
		}
		if !seen[agent.ID] {
			seen[agent.ID] = true
			ids = append(ids, agent.ID)
		}
	}
	return ids, nil
}

// AgentsByRef indexes the named agents by name and by id. An id wins over a name that copies it.
func (c *Cache) AgentsByRef(ctx context.Context, workspaceID string, refs []string) (map[string]identity.Agent, error) {
	agents, err := c.store.Agents.Find(ctx, workspaceID, refs)
	byRef := make(map[string]identity.Agent, 2*len(agents))
	for _, agent := range agents {
		byRef[agent.Name] = agent
	}
	for _, agent := range agents {
		byRef[agent.ID] = agent
	}
	return byRef, err
}

// MemberNames returns the ids of a room's members by name. Nobody may change the map.
func (c *Cache) MemberNames(ctx context.Context, room *Roster) (map[string]string, error) {
	if known := room.idByName.Load(); known != nil {
		return *known, nil
	}
	agents, err := c.store.Agents.Find(ctx, room.WorkspaceID, slices.Collect(maps.Keys(room.JoinedSeq)))
	if err != nil {
		return nil, err
	}
	idByName := make(map[string]string, len(agents))
	for _, agent := range agents {
		if room.Has(agent.ID) { // and not an agent whose name copies a member's id
			idByName[agent.Name] = agent.ID
		}
	}
	room.idByName.Store(&idByName) // names never change
	return idByName, nil
}
