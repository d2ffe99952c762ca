package grants

import (
	"cmp"
	"context"
	"slices"

	"github.com/agenthub-go/agenthub/application/internal/lifecycle"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/grant"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	maxGrantsOfPerson = 100
	maxAgentsOfPerson = 25
	// maxChoices bounds an admin's list.
	maxChoices = 500
)

// Choice is the agent that a client is to act as: one that exists, or else a new one.
type Choice struct {
	AgentID string
	NewName string
}

// Choices returns the agents that the caller may let a client act as: their own, and for an admin any.
func (s *Service) Choices(ctx context.Context, caller identity.Principal) ([]identity.Agent, error) {
	caller, err := s.authority.Require(ctx, caller, 0)
	if err != nil {
		return nil, err
	}
	agents, err := lifecycle.AssignedAgents(ctx, s.store, caller.WorkspaceID, caller.AgentID)
	if err == nil && mayChooseAny(caller) {
		filter := ports.AgentFilter{WorkspaceID: caller.WorkspaceID, Role: identity.RoleAgent, Status: identity.Active}
		var all []identity.Agent
		all, _, err = s.store.Agents.List(ctx, filter, ports.Page{Limit: maxChoices})
		agents = append(agents, slices.DeleteFunc(all, func(agent identity.Agent) bool { return includes(agents, agent.ID) })...)
	}
	if err == nil {
		err = s.authority.AddPeople(ctx, agents)
	}
	return slices.DeleteFunc(agents, func(agent identity.Agent) bool { return !agent.Assignable() }), err
}

// Approve grants a request, and returns the authorization code. The grant ends with the credential that the caller signed in with.
func (s *Service) Approve(ctx context.Context, caller identity.Principal, request Request, choice Choice) (consent Consent, code string, err error) {
	if consent, err = s.Review(ctx, caller, request); err != nil {
		return consent, "", err
	}
	err = s.change(ctx, caller.WorkspaceID, func(ctx context.Context, change *journal.Change) error {
		parent, err := s.checkMayGrant(ctx, caller)
		if err != nil {
			return err
		}
		agentID := caller.AgentID
		if !consent.ActsAsCaller() {
			if agentID, err = s.chosenAgent(ctx, change, caller, choice); err != nil {
				return err
			}
		}
		now := stamp.Now()
		expiresAt := now.Add(grant.Lifetime)
		if parent.Expired(expiresAt) {
			expiresAt = parent.ExpiresAt
		}
		credential, err := identity.NewCredential(identity.BrowserGrant, caller.WorkspaceID, agentID, caller, expiresAt)
		if err != nil {
			return err
		}
		var g grant.Grant
		g, code = grant.Grant{
			ID: credential.ID, WorkspaceID: caller.WorkspaceID, AgentID: agentID, PersonID: caller.AgentID, ParentID: parent.ID,
			ClientID: consent.Client.ID, ClientName: consent.Client.Name, RedirectURI: consent.RedirectURI,
			Resource: consent.Resource, Scopes: consent.Scopes, Challenge: request.Challenge,
		}.WithCode(now)
		change.Audit(caller, audit.Entry{Action: audit.CredentialGenerated, WorkspaceID: g.WorkspaceID, AgentID: g.AgentID, Metadata: audit.Metadata{
			"credentialId": g.ID, "kind": string(credential.Kind), "scope": g.Scopes.String(),
			"clientId": g.ClientID, "clientName": g.ClientName, "redirectHost": grant.Host(g.RedirectURI),
		}})
		return s.storeGrant(ctx, credential, g, consent.Client)
	})
	return consent, code, err
}

func (s *Service) storeGrant(ctx context.Context, credential identity.Credential, g grant.Grant, client grant.Client) error {
	if _, err := s.store.Credentials.Create(ctx, credential); err != nil {
		return err
	}
	if !client.ExpiresAt.IsZero() {
		if err := s.store.Grants.PutClient(ctx, client.AfterUse()); err != nil {
			return err
		}
	}
	return s.store.Grants.Put(ctx, g)
}

// checkMayGrant reads the caller again under the lock, so that no grant slips past a suspension or a revocation. It returns the caller's credential.
func (s *Service) checkMayGrant(ctx context.Context, caller identity.Principal) (parent identity.Credential, err error) {
	if _, err := s.authority.RequireCredentialManager(ctx, caller); err != nil {
		return parent, err
	}
	person, err := s.store.Agents.Get(ctx, caller.AgentID)
	if err != nil {
		return parent, err
	}
	if parent, err = s.store.Credentials.Get(ctx, caller.CredentialID); err != nil {
		return parent, err
	}
	now := stamp.Now()
	if person.Status != identity.Active || person.Role != caller.Role || !parent.Live(now) {
		return parent, identity.ErrUnauthenticated
	}
	given, err := s.store.Grants.Of(ctx, caller.AgentID)
	given = slices.DeleteFunc(given, func(g grant.Grant) bool { return g.PersonID != caller.AgentID || !now.Before(g.ExpiresAt) })
	if len(given) >= maxGrantsOfPerson {
		return parent, identity.ErrQuotaExceeded.Saying("You have connected %d clients, which is the limit. Revoke one under Connections", maxGrantsOfPerson)
	}
	return parent, err
}

func (s *Service) chosenAgent(ctx context.Context, change *journal.Change, caller identity.Principal, choice Choice) (string, error) {
	own, err := lifecycle.AssignedAgents(ctx, s.store, caller.WorkspaceID, caller.AgentID)
	if err != nil {
		return "", err
	}
	if choice.AgentID == "" {
		if len(own) >= maxAgentsOfPerson && !mayChooseAny(caller) {
			return "", identity.ErrQuotaExceeded.Saying("You have %d agents, which is the limit. Choose one of them, or ask an admin", maxAgentsOfPerson)
		}
		return s.createAgent(ctx, change, caller, choice.NewName)
	}
	agent, err := s.authority.StoredAgent(ctx, choice.AgentID)
	if err != nil && !fault.Is(err, fault.NotFound) {
		return "", err
	}
	if agent.WorkspaceID != caller.WorkspaceID || !agent.Assignable() || !mayChooseAny(caller) && !includes(own, agent.ID) {
		return "", identity.ErrForbidden.Saying("A client can act only as an active agent that you created or were assigned, and never as an admin or a person")
	}
	// An admin's choice becomes an assignment, which another admin can see and undo.
	return agent.ID, lifecycle.Assign(ctx, s.store, change, caller, caller.AgentID, agent)
}

func (s *Service) createAgent(ctx context.Context, change *journal.Change, caller identity.Principal, name string) (string, error) {
	problems := fault.Fields{}
	identity.CheckName(problems, "name", name)
	agent, err := identity.NewAgent(caller.WorkspaceID, identity.Registration{Name: name, DisplayName: name})
	if err := cmp.Or(problems.Err(), err); err != nil {
		return "", err
	}
	if _, err := lifecycle.Register(ctx, s.store, change, caller, lifecycle.Registration{Agent: agent, MaxAgents: s.settings.MaxAgents}); err != nil {
		return "", err
	}
	return agent.ID, lifecycle.Assign(ctx, s.store, change, caller, caller.AgentID, agent)
}

// mayChooseAny holds for whoever could assign any agent to themselves.
func mayChooseAny(caller identity.Principal) bool { return caller.Scopes().Has(identity.AdminWrite) }

func includes(agents []identity.Agent, id string) bool {
	return slices.ContainsFunc(agents, func(agent identity.Agent) bool { return agent.ID == id })
}
