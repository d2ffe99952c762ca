package access

import (
	"cmp"
	"context"
	"errors"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

// Workspace returns the workspace that the caller names, or its own if it names
// none. One that is deleted or hidden from the caller is workspace.ErrNotFound.
func (a *Authority) Workspace(ctx context.Context, caller identity.Principal, id string) (workspace.Workspace, error) {
	id = cmp.Or(stamp.Canonical(id), caller.WorkspaceID)
	if !caller.Sees(id) {
		return workspace.Workspace{}, workspace.ErrNotFound
	}
	return a.liveWorkspace(ctx, id)
}

func (a *Authority) liveWorkspace(ctx context.Context, id string) (workspace.Workspace, error) {
	found, err := a.workspaces.Get(ctx, id)
	if err == nil && found.Deleted() {
		return workspace.Workspace{}, workspace.ErrNotFound
	}
	return found, err
}

// Agent finds an agent by its id, or by its name in the caller's workspace. One
// that is hidden from the caller is identity.ErrAgentNotFound.
func (a *Authority) Agent(ctx context.Context, caller identity.Principal, ref string) (identity.Agent, error) {
	ref = identity.AgentRef(ref)
	if !identity.IsName(ref) { // an id has the form of a name too
		return identity.Agent{}, identity.ErrAgentNotFound
	}
	if stamp.IsID(ref) {
		agent, err := a.agents.Get(ctx, ref)
		if err == nil && caller.Sees(agent.WorkspaceID) {
			return *agent, nil
		}
		if err != nil && !errors.Is(err, identity.ErrAgentNotFound) {
			return identity.Agent{}, err
		}
	}
	named, err := a.store.Agents.Find(ctx, caller.WorkspaceID, []string{ref})
	if err != nil || len(named) == 0 {
		return identity.Agent{}, cmp.Or[error](err, identity.ErrAgentNotFound)
	}
	err = a.AddPeople(ctx, named)
	return named[0], err
}

// SelfOrManaged is Agent for one that the caller is, or is an admin over.
func (a *Authority) SelfOrManaged(ctx context.Context, caller identity.Principal, ref string) (identity.Agent, error) {
	agent, err := a.Agent(ctx, caller, ref)
	if err == nil && agent.ID != caller.AgentID && !caller.IsAdmin() {
		return identity.Agent{}, identity.ErrForbidden.Saying("Only an admin may do this for another agent")
	}
	return agent, err
}
