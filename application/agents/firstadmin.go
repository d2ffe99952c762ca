package agents

import (
	"cmp"
	"context"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/lifecycle"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// The use cases here take no caller. They are for whoever holds the database and the master key.

// EnsureAdmin creates the agent "admin" in an empty hub, with the given API token
// or else a new one. It returns the token, or "" if the hub already had agents.
func (s *Service) EnsureAdmin(ctx context.Context, secret string) (string, error) {
	everyone := ports.AgentFilter{WorkspaceID: workspace.DefaultID}
	if count, err := s.count(ctx, everyone); err != nil || count > 0 {
		return "", err
	}
	var hub identity.Principal
	admin, err := identity.NewAgent(workspace.DefaultID, identity.Registration{Name: "admin", DisplayName: "Admin", Role: identity.RoleAdmin})
	if err != nil {
		return "", err
	}
	token, err := s.prepareToken(ctx, hub, admin, cmp.Or(secret, identity.NewAPIToken(s.settings.TokenStyle)), time.Time{})
	if err != nil {
		return "", err
	}
	err = s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		if err := s.store.Workspaces.Lock(ctx, workspace.DefaultID); err != nil {
			return err
		}
		// Another node may have created one already.
		if count, err := s.count(ctx, everyone); err != nil || count > 0 {
			token.Secret = ""
			return err
		}
		if err := s.store.Agents.Create(ctx, admin); err != nil {
			return err
		}
		lifecycle.Created(change, hub, admin)
		return s.storeCredential(ctx, change, hub, token.Credential)
	})
	return token.Secret, err
}

// MintAdminToken issues an API token to the oldest active operator, to replace a lost one.
func (s *Service) MintAdminToken(ctx context.Context) (identity.Agent, Issued, error) {
	filter := ports.AgentFilter{WorkspaceID: workspace.DefaultID, Role: identity.RoleAdmin, Status: identity.Active}
	operators, _, err := s.store.Agents.List(ctx, filter, ports.Page{Limit: 1})
	if err != nil {
		return identity.Agent{}, Issued{}, err
	}
	if len(operators) == 0 {
		return identity.Agent{}, Issued{}, identity.ErrAgentNotFound.Saying("This database has no admin yet; `agenthub serve` makes one")
	}
	token, err := s.issueToken(ctx, identity.Principal{}, operators[0], identity.Grant{}, time.Time{})
	return operators[0], token, err
}
