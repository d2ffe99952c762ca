// Package people holds the use cases about agents who are people: their e-mail addresses, their agents, and single sign-on.
package people

import (
	"context"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/tokens"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// Settings configures a Service.
type Settings struct {
	// Provider is nil without single sign-on.
	Provider ports.SignOnProvider
	// Domains are those, in lower case, whose e-mail addresses become people of the default workspace at their first login.
	Domains []string
	// MaxAgents is as for the registry.
	MaxAgents int
}

// Service is every use case about people. It needs Storage.People.
type Service struct {
	settings  Settings
	store     ports.Storage
	authority *access.Authority
	journal   *journal.Journal
	tokens    *tokens.Service
}

// New returns the use cases.
func New(settings Settings, store ports.Storage, authority *access.Authority, j *journal.Journal, t *tokens.Service) *Service {
	s := &Service{settings: settings, store: store, authority: authority, journal: j, tokens: t}
	if store.People != nil {
		j.AddCleanup(journal.Cleanup{AgentStopped: s.endSessions})
	}
	return s
}

// endSessions keeps a person's sessions from working again after a reactivation.
func (s *Service) endSessions(ctx context.Context, _ *journal.Change, _ identity.Principal, agent identity.Agent) error {
	found, err := s.store.People.Find(ctx, []string{agent.ID})
	person, isPerson := found[agent.ID]
	if !isPerson {
		return err
	}
	person.SessionsAfter = stamp.NewID()
	return s.store.People.Put(ctx, agent.ID, person)
}

// change runs work on the person as stored, with the workspace locked.
func (s *Service) change(ctx context.Context, person identity.Agent, work func(context.Context, *journal.Change, identity.Agent) error) error {
	return s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		if err := s.store.Workspaces.Lock(ctx, person.WorkspaceID); err != nil {
			return err
		}
		current, err := s.authority.StoredAgent(ctx, person.ID)
		if err != nil {
			return err
		}
		return work(ctx, change, current)
	})
}
