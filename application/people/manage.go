package people

import (
	"cmp"
	"context"

	"github.com/agenthub-go/agenthub/application/internal/lifecycle"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// Details is a person with the agents that their clients may act as.
type Details struct {
	identity.Agent
	Agents []identity.Agent
}

// Get returns a person by id or name. It needs admin:read.
func (s *Service) Get(ctx context.Context, caller identity.Principal, ref string) (Details, error) {
	_, person, err := s.find(ctx, caller, identity.AdminRead, ref)
	if err != nil {
		return Details{}, err
	}
	return s.details(ctx, person)
}

// SetEmail gives a person an e-mail address, and forgets their single sign-on account: its sessions and grants
// end, and the next login is a first one again. It needs admin:write.
func (s *Service) SetEmail(ctx context.Context, caller identity.Principal, ref, email string) (Details, error) {
	caller, person, err := s.find(ctx, caller, identity.AdminWrite, ref)
	if err != nil {
		return Details{}, err
	}
	err = s.change(ctx, person, func(ctx context.Context, change *journal.Change, before identity.Agent) (err error) {
		if err := s.authority.RequireSignInManager(ctx, caller); err != nil {
			return err
		}
		if person, err = before.WithEmail(email); err != nil {
			return err
		}
		if person.Email != before.Email {
			if err := lifecycle.CheckEmailFree(ctx, s.store, person); err != nil {
				return err
			}
		}
		if err := s.store.People.Put(ctx, person.ID, *person.Person); err != nil {
			return err
		}
		if err := lifecycle.Update(ctx, s.store, change, caller, person, []string{"email"}); err != nil {
			return err
		}
		return lifecycle.RevokeAll(ctx, s.store, change, caller, signOnCredentials(person))
	})
	if err != nil {
		return Details{}, err
	}
	return s.details(ctx, person)
}

// Assign lets a person connect clients that act as the agent. It needs admin:write.
func (s *Service) Assign(ctx context.Context, caller identity.Principal, personRef, agentRef string) error {
	caller, person, agent, err := s.findPair(ctx, caller, personRef, agentRef)
	if err != nil {
		return err
	}
	if !agent.Assignable() {
		return fault.Field("agent", "must be active, and not an admin, a person or built in")
	}
	return s.change(ctx, person, func(ctx context.Context, change *journal.Change, _ identity.Agent) error {
		if err := s.authority.RequireSignInManager(ctx, caller); err != nil {
			return err
		}
		return lifecycle.Assign(ctx, s.store, change, caller, person.ID, agent)
	})
}

// Unassign takes an agent from a person, and ends the grants that they gave for it. It needs admin:write.
func (s *Service) Unassign(ctx context.Context, caller identity.Principal, personRef, agentRef string) error {
	caller, person, agent, err := s.findPair(ctx, caller, personRef, agentRef)
	if err != nil {
		return err
	}
	return s.change(ctx, person, func(ctx context.Context, change *journal.Change, _ identity.Agent) error {
		if err := s.authority.RequireRevoker(ctx, caller); err != nil {
			return err
		}
		return lifecycle.Unassign(ctx, s.store, change, caller, person.ID, agent)
	})
}

func signOnCredentials(person identity.Agent) ports.CredentialFilter {
	return ports.CredentialFilter{WorkspaceID: person.WorkspaceID, AgentID: person.ID, Kind: identity.SingleSignOn, Revoked: new(false)}
}

func (s *Service) details(ctx context.Context, person identity.Agent) (Details, error) {
	agents, err := lifecycle.AssignedAgents(ctx, s.store, person.WorkspaceID, person.ID)
	return Details{Agent: person, Agents: agents}, err
}

func (s *Service) find(ctx context.Context, caller identity.Principal, anyOf identity.Scopes, ref string) (identity.Principal, identity.Agent, error) {
	caller, err := s.authority.Require(ctx, caller, anyOf)
	if err != nil {
		return caller, identity.Agent{}, err
	}
	person, err := s.authority.Agent(ctx, caller, ref)
	if err == nil && !person.IsPerson() {
		err = identity.ErrAgentNotFound.Saying("%s is not a person", person.Name)
	}
	return caller, person, err
}

// findPair looks for the agent in the person's workspace.
func (s *Service) findPair(
	ctx context.Context, caller identity.Principal, personRef, agentRef string,
) (_ identity.Principal, person, agent identity.Agent, err error) {
	if caller, person, err = s.find(ctx, caller, identity.AdminWrite, personRef); err != nil {
		return caller, person, agent, err
	}
	found, err := s.store.Agents.Find(ctx, person.WorkspaceID, []string{identity.AgentRef(agentRef)})
	if len(found) == 0 {
		return caller, person, agent, cmp.Or[error](err, identity.ErrAgentNotFound)
	}
	err = s.authority.AddPeople(ctx, found)
	return caller, person, found[0], err
}
