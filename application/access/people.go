package access

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/identity"
)

// HasPeople reports whether the store can hold people.
func (a *Authority) HasPeople() bool { return a.store.People != nil }

// AddPeople fills in the Person of agents that were read from the store.
func (a *Authority) AddPeople(ctx context.Context, agents []identity.Agent) error {
	if !a.HasPeople() {
		return nil
	}
	ids := make([]string, len(agents))
	for i, agent := range agents {
		ids[i] = agent.ID
	}
	people, err := a.store.People.Find(ctx, ids)
	for i := range agents {
		if person, ok := people[agents[i].ID]; ok {
			agents[i].Person = &person
		}
	}
	return err
}

// StoredAgent reads an agent with its Person from the store, and not from the cache.
func (a *Authority) StoredAgent(ctx context.Context, id string) (identity.Agent, error) {
	agent, err := a.store.Agents.Get(ctx, id)
	if err != nil {
		return identity.Agent{}, err
	}
	one := []identity.Agent{agent}
	err = a.AddPeople(ctx, one)
	return one[0], err
}

// RequireSignInManager belongs in every transaction that lets somebody sign in as an agent, which is as good as issuing an API token.
func (a *Authority) RequireSignInManager(ctx context.Context, caller identity.Principal) error {
	if err := caller.Need(identity.AdminWrite); err != nil {
		return err
	}
	widest, err := a.RequireCredentialManager(ctx, caller)
	if err == nil && !widest.Has(identity.AdminScopes) {
		return identity.ErrForbidden.Saying("Letting a person sign in takes a credential without a scope of its own")
	}
	return err
}

// MeansMCP reports whether a resource indicator names the hub's MCP endpoint, and not the hub as a whole.
func (a *Authority) MeansMCP(resource string) bool {
	return a.MeansHub(resource) && a.OnlyForMCP([]string{resource})
}

// applyAgent gives a principal its agent's role and kind. Of bound tokens, only that of a person's own
// login counts as the person, and a browser grant for another agent is refused while that is an admin.
func (a *Authority) applyAgent(ctx context.Context, p identity.Principal, agent *identity.Agent) (identity.Principal, error) {
	p.Role, p.Person = agent.Role, agent.IsPerson()
	if !p.Bound || !p.IsAdmin() && !p.Person {
		return p, nil
	}
	credential, err := a.credentials.Get(ctx, p.CredentialID)
	if err != nil {
		return identity.Principal{}, err
	}
	granted := credential.Kind == identity.BrowserGrant
	if granted && credential.CreatedBy != p.AgentID {
		return identity.Principal{}, identity.ErrUnauthenticated
	}
	p.Person = p.Person && granted && p.Delegation == nil
	return p, nil
}
