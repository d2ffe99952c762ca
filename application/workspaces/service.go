// Package workspaces holds the use cases of tenants: their life, their tokens, their
// kill switches, and the outside agents that register with them and call each other.
package workspaces

import (
	"context"
	"log/slog"
	"net/url"
	"time"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// Settings configures a Service.
type Settings struct {
	// PublicURL is the base of the relay's URLs. It has no trailing slash.
	PublicURL string
	// HeartbeatTimeout is the silence after which a workspace is offline.
	HeartbeatTimeout time.Duration
	// Static holds the enabled static tokens, whose workspaces Prepare creates.
	Static []identity.StaticToken
}

// Service is every use case about workspaces.
type Service struct {
	settings  Settings
	store     ports.Storage
	authority *access.Authority
	journal   *journal.Journal
	signer    ports.Signer
	outbound  ports.Outbound
	a2a       ports.A2A
	logger    *slog.Logger
}

// New returns the workspace use cases.
func New(
	settings Settings, store ports.Storage, authority *access.Authority, j *journal.Journal,
	signer ports.Signer, outbound ports.Outbound, a2a ports.A2A, logger *slog.Logger,
) *Service {
	return &Service{
		settings: settings, store: store, authority: authority, journal: j,
		signer: signer, outbound: outbound, a2a: a2a, logger: logger,
	}
}

// Profile is a workspace with what is known of its outside agent.
type Profile struct {
	workspace.Workspace
	Registration workspace.Registration
	Status       workspace.Status
}

func (s *Service) profiles(ctx context.Context, list ...workspace.Workspace) ([]Profile, error) {
	ids := make([]string, len(list))
	for i, w := range list {
		ids[i] = w.ID
	}
	registrations, err := s.store.Registrations.Find(ctx, ids)
	if err != nil {
		return nil, err
	}
	profiles, now := make([]Profile, len(list)), time.Now()
	for i, w := range list {
		r := registrations[w.ID]
		profiles[i] = Profile{Workspace: w, Registration: r, Status: r.Status(now, s.settings.HeartbeatTimeout)}
	}
	return profiles, nil
}

// relayed returns a registration as peers see it: with the relay in place of the agent's own address.
func (s *Service) relayed(r workspace.Registration) workspace.Registration {
	if r.URL != "" {
		r.URL = s.relayURL(r.WorkspaceID)
		r.Card = s.a2a.RelayCard(r.Card, r.URL)
	}
	return r
}

func (s *Service) relayURL(id string) string {
	return s.settings.PublicURL + "/workspaces/" + url.PathEscape(id) + "/a2a"
}

// operator is Authority.Require for what only an operator may do.
func (s *Service) operator(ctx context.Context, caller identity.Principal, anyOf identity.Scopes) (identity.Principal, error) {
	caller, err := s.authority.Require(ctx, caller, anyOf)
	if caller.IsAdmin() && !caller.IsOperator() {
		return caller, errOperatorsOnly
	}
	return caller, err
}

var errOperatorsOnly = identity.ErrForbidden.Saying("This needs an operator: an admin of the workspace %s", workspace.DefaultID)

// change runs work with the workspace locked, which orders it with all other changes to its credentials and with its deletion.
func (s *Service) change(ctx context.Context, caller identity.Principal, id string, work func(context.Context, *journal.Change) error) error {
	return s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		if err := s.store.Workspaces.Lock(ctx, id); err != nil {
			return err
		}
		if caller.AgentID == "" {
			// The token may have been spent or revoked while this call waited for the lock.
			token, err := s.store.Credentials.Get(ctx, caller.CredentialID)
			if err != nil {
				return err
			}
			if token.Revoked() {
				return identity.ErrUnauthenticated
			}
		}
		return work(ctx, change)
	})
}
