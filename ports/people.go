package ports

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/identity"
)

// People stores identity.Agent.Person, which Agents does not, and what belongs to people.
type People interface {
	// Put makes a stored agent a person, or replaces what is known of one. It fails if another person has the issuer and subject.
	Put(ctx context.Context, agentID string, person identity.Person) error
	// Find returns the people among the agents, by id.
	Find(ctx context.Context, agentIDs []string) (map[string]identity.Person, error)
	// BySubject returns the id of the person with that issuer and subject, or identity.ErrAgentNotFound.
	BySubject(ctx context.Context, issuer, subject string) (string, error)
	// ByEmail returns the ids of the people of every workspace who have the e-mail address, in order.
	ByEmail(ctx context.Context, email string) ([]string, error)

	// Assign lets one stored agent, usually a person, connect clients as another. It returns false if that was so already.
	Assign(ctx context.Context, personID, agentID string) (bool, error)
	// Unassign undoes Assign, or returns false if there is nothing to undo.
	Unassign(ctx context.Context, personID, agentID string) (bool, error)
	// Assigned returns the ids of a person's agents, in order.
	Assigned(ctx context.Context, personID string) ([]string, error)

	// RequiresPerson reports whether only a person may approve the workspace's proposals. It is false until set.
	RequiresPerson(ctx context.Context, workspaceID string) (bool, error)
	SetRequiresPerson(ctx context.Context, workspaceID string, required bool) error
}
