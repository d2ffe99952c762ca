package lifecycle

import (
	"cmp"
	"context"
	"slices"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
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

// Assign lets a person connect clients that act as the agent. It needs Storage.People.
func Assign(ctx context.Context, store ports.Storage, change *journal.Change, actor identity.Principal, personID string, agent identity.Agent) error {
	added, err := store.People.Assign(ctx, personID, agent.ID)
	if added {
		change.Audit(actor, assignmentEntry(audit.AgentAssigned, personID, agent))
	}
	return err
}

// Unassign undoes Assign, and ends what rested on it.
func Unassign(ctx context.Context, store ports.Storage, change *journal.Change, actor identity.Principal, personID string, agent identity.Agent) error {
	if removed, err := store.People.Unassign(ctx, personID, agent.ID); !removed {
		return err
	}
	change.Audit(actor, assignmentEntry(audit.AgentUnassigned, personID, agent))
	return change.AgentUnassigned(ctx, actor, journal.Assignment{PersonID: personID, AgentID: agent.ID})
}

func assignmentEntry(action audit.Action, personID string, agent identity.Agent) audit.Entry {
	return audit.Entry{Action: action, WorkspaceID: agent.WorkspaceID, AgentID: agent.ID, Metadata: audit.Metadata{"personId": personID}}
}
