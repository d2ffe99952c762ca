package roster

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// AgentIn returns the workspace's agent that has the id or name.
func (c *Cache) AgentIn(ctx context.Context, workspaceID, ref string) (identity.Agent, error) {
	if ref = stamp.Canonical(ref); ref == "" {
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
		refs[i] = stamp.Canonical(ref)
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
