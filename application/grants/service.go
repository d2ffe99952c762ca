// Package grants holds the use cases of browser login: registering clients, consent, and the codes and refresh tokens that follow.
package grants

import (
	"context"
	"log/slog"
	"time"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/application/internal/lifecycle"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/tokens"
	"github.com/agenthub-go/agenthub/domain/grant"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// Settings configures a Service.
type Settings struct {
	// Issuer is the hub's public URL, without a trailing slash.
	Issuer string
	// MaxAgents is as for the registry.
	MaxAgents int
}

// Service is every use case about browser grants. It needs Storage.Grants and Storage.People.
type Service struct {
	settings  Settings
	store     ports.Storage
	authority *access.Authority
	journal   *journal.Journal
	tokens    *tokens.Service
	// documents is nil if the hub's Outbound cannot GET.
	documents ports.OutboundGetter
	logger    *slog.Logger
}

// New returns the use cases.
func New(
	settings Settings, store ports.Storage, authority *access.Authority, j *journal.Journal, t *tokens.Service, outbound ports.Outbound, logger *slog.Logger,
) *Service {
	s := &Service{settings: settings, store: store, authority: authority, journal: j, tokens: t, logger: logger}
	s.documents, _ = outbound.(ports.OutboundGetter)
	if store.Grants != nil {
		j.AddCleanup(journal.Cleanup{AgentStopped: s.agentStopped, AgentUnassigned: s.agentUnassigned, CredentialRevoked: s.credentialRevoked})
	}
	return s
}

// Issuer returns the hub's identifier, which every authorization response carries (RFC 9207).
func (s *Service) Issuer() string { return s.settings.Issuer }

// Run deletes expired grants and clients until the context ends.
func (s *Service) Run(ctx context.Context) {
	every.Job{Name: "prune grants and clients", Interval: 10 * time.Minute, Do: func(ctx context.Context) error {
		return s.store.InTx(ctx, func(ctx context.Context) error { return s.store.Grants.Prune(ctx, time.Now()) })
	}}.Run(ctx, s.logger)
}

// change runs work with the workspace locked, which orders it with every other change to its agents and credentials.
func (s *Service) change(ctx context.Context, workspaceID string, work func(context.Context, *journal.Change) error) error {
	return s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		if err := s.store.Workspaces.Lock(ctx, workspaceID); err != nil {
			return err
		}
		return work(ctx, change)
	})
}

func (s *Service) agentStopped(ctx context.Context, change *journal.Change, actor identity.Principal, agent identity.Agent) error {
	return s.endGiven(ctx, change, actor, agent.ID, func(grant.Grant) bool { return true })
}

func (s *Service) agentUnassigned(ctx context.Context, change *journal.Change, actor identity.Principal, ended journal.Assignment) error {
	return s.endGiven(ctx, change, actor, ended.PersonID, func(g grant.Grant) bool { return g.AgentID == ended.AgentID })
}

func (s *Service) credentialRevoked(ctx context.Context, change *journal.Change, actor identity.Principal, c identity.Credential) error {
	if c.Kind == identity.BrowserGrant {
		return s.store.Grants.Delete(ctx, c.ID)
	}
	return s.endGiven(ctx, change, actor, c.AgentID, func(g grant.Grant) bool { return g.ParentID == c.ID })
}

// endGiven ends the selected grants among those that a person gave.
func (s *Service) endGiven(ctx context.Context, change *journal.Change, actor identity.Principal, personID string, selected func(grant.Grant) bool) error {
	all, err := s.store.Grants.Of(ctx, personID)
	for _, g := range all {
		if err == nil && g.PersonID == personID && selected(g) {
			err = s.end(ctx, change, actor, g.ID)
		}
	}
	return err
}

// end revokes a grant's credential, and so its access tokens. The clean-up then deletes the grant.
func (s *Service) end(ctx context.Context, change *journal.Change, actor identity.Principal, id string) error {
	credential, err := s.store.Credentials.Get(ctx, id)
	if err != nil || credential.Revoked() {
		return err
	}
	return lifecycle.Revoke(ctx, s.store, change, actor, credential)
}
