package journal

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// Cleanup is what a feature does when something that it depends on ends. Each part is optional, and
// runs inside the transaction that ends the thing, with the actor already authorized.
type Cleanup struct {
	// WorkspaceDeleted is for the little that cannot wait for EmptyWorkspace.
	WorkspaceDeleted func(ctx context.Context, change *Change, actor identity.Principal, workspaceID string) error
	// EmptyWorkspace removes a few hundred of a deleted workspace's things, and returns how many
	// it found. It is called again, in a new transaction, until it finds none.
	EmptyWorkspace func(ctx context.Context, change *Change, actor identity.Principal, workspaceID string) (found int, err error)
	// AgentStopped is called with an agent that has just been suspended or decommissioned.
	AgentStopped func(ctx context.Context, change *Change, actor identity.Principal, agent identity.Agent) error
	// AgentUnassigned is called when an agent has just been taken from a person.
	AgentUnassigned func(ctx context.Context, change *Change, actor identity.Principal, assignment Assignment) error
	// CredentialRevoked is called with a credential that has just been revoked.
	CredentialRevoked func(ctx context.Context, change *Change, actor identity.Principal, credential identity.Credential) error
	// RoomDeleted is called before the room is removed.
	RoomDeleted func(ctx context.Context, change *Change, actor identity.Principal, room messaging.Room) error
}

// Assignment is a person and one of their agents.
type Assignment struct{ PersonID, AgentID string }

// AddCleanup registers a feature's clean-up. Call it in the constructor of the feature's use cases.
func (j *Journal) AddCleanup(cleanup Cleanup) { j.cleanups = append(j.cleanups, cleanup) }

// WorkspaceDeleted runs every Cleanup.WorkspaceDeleted.
func (c *Change) WorkspaceDeleted(ctx context.Context, actor identity.Principal, workspaceID string) error {
	return runEach(ctx, c, actor, workspaceID, func(cleanup Cleanup) step[string] { return cleanup.WorkspaceDeleted })
}

// EmptyWorkspace runs each Cleanup.EmptyWorkspace until one finds something.
func (c *Change) EmptyWorkspace(ctx context.Context, actor identity.Principal, workspaceID string) (found int, err error) {
	for _, cleanup := range c.cleanups {
		if err == nil && found == 0 && cleanup.EmptyWorkspace != nil {
			found, err = cleanup.EmptyWorkspace(ctx, c, actor, workspaceID)
		}
	}
	return found, err
}

// AgentStopped runs every Cleanup.AgentStopped.
func (c *Change) AgentStopped(ctx context.Context, actor identity.Principal, agent identity.Agent) error {
	return runEach(ctx, c, actor, agent, func(cleanup Cleanup) step[identity.Agent] { return cleanup.AgentStopped })
}

// AgentUnassigned runs every Cleanup.AgentUnassigned.
func (c *Change) AgentUnassigned(ctx context.Context, actor identity.Principal, assignment Assignment) error {
	return runEach(ctx, c, actor, assignment, func(cleanup Cleanup) step[Assignment] { return cleanup.AgentUnassigned })
}

// CredentialRevoked runs every Cleanup.CredentialRevoked.
func (c *Change) CredentialRevoked(ctx context.Context, actor identity.Principal, credential identity.Credential) error {
	return runEach(ctx, c, actor, credential, func(cleanup Cleanup) step[identity.Credential] { return cleanup.CredentialRevoked })
}

// RoomDeleted runs every Cleanup.RoomDeleted.
func (c *Change) RoomDeleted(ctx context.Context, actor identity.Principal, room messaging.Room) error {
	return runEach(ctx, c, actor, room, func(cleanup Cleanup) step[messaging.Room] { return cleanup.RoomDeleted })
}

type step[T any] func(ctx context.Context, change *Change, actor identity.Principal, ended T) error

func runEach[T any](ctx context.Context, c *Change, actor identity.Principal, ended T, stepOf func(Cleanup) step[T]) (err error) {
	for _, cleanup := range c.cleanups {
		if run := stepOf(cleanup); err == nil && run != nil {
			err = run(ctx, c, actor, ended)
		}
	}
	return err
}
