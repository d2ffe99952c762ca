package grants

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/grant"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// Listed is a grant as people see it.
type Listed struct {
	ID, AgentID, PersonID              string
	ClientID, ClientName, RedirectHost string
	Scopes                             identity.Scopes
	CreatedAt, RefreshedAt, ExpiresAt  time.Time
}

// List returns an agent, and the live grants that it gave or that act as it, oldest first. It
// needs agents:read, and an admin for another agent's. A person needs only messages:read for their own.
func (s *Service) List(ctx context.Context, caller identity.Principal, agentRef string) (identity.Agent, []Listed, error) {
	caller, err := s.authority.Require(ctx, caller, 0)
	if err != nil {
		return identity.Agent{}, nil, err
	}
	agent, err := s.authorize(ctx, caller, agentRef, identity.AgentsRead, identity.MessagesRead)
	if err != nil {
		return identity.Agent{}, nil, err
	}
	all, err := s.store.Grants.Of(ctx, agent.ID)
	if err != nil {
		return identity.Agent{}, nil, err
	}
	var live []Listed
	for _, g := range all {
		end, err := s.authority.SecretExpiry(ctx, identity.Principal{CredentialID: g.ID})
		if err != nil {
			return identity.Agent{}, nil, err
		}
		if g.ExpiresAt.Before(end) {
			end = g.ExpiresAt
		}
		if g.Redeemed() && time.Now().Before(end) {
			live = append(live, Listed{
				ID: g.ID, AgentID: g.AgentID, PersonID: g.PersonID, ClientID: g.ClientID, ClientName: g.ClientName, RedirectHost: grant.Host(g.RedirectURI),
				Scopes: g.Scopes, CreatedAt: g.CreatedAt, RefreshedAt: g.RefreshedAt, ExpiresAt: end,
			})
		}
	}
	return agent, live, nil
}

// Revoke ends one of the grants that List returns, with its access tokens. It needs agents:write or admin:write, and
// an admin for another agent's. A person needs only messages:write for their own. A kill switch does not stand in the way.
func (s *Service) Revoke(ctx context.Context, caller identity.Principal, agentRef, id string) error {
	caller, err := s.authority.Current(ctx, caller)
	if err != nil {
		return err
	}
	agent, err := s.authorize(ctx, caller, agentRef, identity.AgentsWrite|identity.AdminWrite, identity.MessagesWrite)
	if err != nil {
		return err
	}
	return s.change(ctx, agent.WorkspaceID, func(ctx context.Context, change *journal.Change) error {
		if err := s.authority.RequireRevoker(ctx, caller); err != nil {
			return err
		}
		g, err := s.store.Grants.Get(ctx, stamp.Canonical(id))
		if err != nil {
			return err
		}
		if g.AgentID != agent.ID && g.PersonID != agent.ID {
			return grant.ErrNotFound
		}
		return s.end(ctx, change, caller, g.ID)
	})
}

func (s *Service) authorize(ctx context.Context, caller identity.Principal, agentRef string, usual, forOwn identity.Scopes) (identity.Agent, error) {
	agent, err := s.authority.Agent(ctx, caller, agentRef)
	own := agent.ID == caller.AgentID
	if own && (caller.Person || caller.Browser) {
		usual |= forOwn
	}
	if refusal := caller.Need(usual); refusal != nil {
		return identity.Agent{}, refusal
	}
	if err == nil && !own && !caller.IsAdmin() {
		return identity.Agent{}, identity.ErrForbidden.Saying("Only an admin may do this for another agent")
	}
	return agent, err
}
