// Package locks holds the use cases of locks on names and globs.
package locks

import (
	"context"
	"log/slog"
	"strconv"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/lock"
	"github.com/agenthub-go/agenthub/ports"
)

// Settings configures a Service.
type Settings struct {
	// MaxPerAgent caps the live locks of one agent. Zero means no cap.
	MaxPerAgent int
}

// Service is every use case about locks.
type Service struct {
	settings  Settings
	store     ports.Storage
	authority *access.Authority
	journal   *journal.Journal
	logger    *slog.Logger
	releases  *releases
}

// Held is a lock with the name of its holder.
type Held struct {
	lock.Lock
	HolderName string
}

// New returns the lock use cases. None may be called if the storage has no Locks.
func New(settings Settings, store ports.Storage, bus ports.Bus, authority *access.Authority, j *journal.Journal, logger *slog.Logger) *Service {
	s := &Service{settings: settings, store: store, authority: authority, journal: j, logger: logger, releases: &releases{bus: bus}}
	if store.Locks != nil {
		j.AddCleanup(journal.Cleanup{AgentStopped: s.releaseAllOf})
	}
	return s
}

// Run deletes expired locks until the context ends.
func (s *Service) Run(ctx context.Context) {
	every.Job{Name: "prune locks", Interval: time.Minute, Do: every.UntilDone(s.prune)}.Run(ctx, s.logger)
}

func (s *Service) prune(ctx context.Context) (more bool, err error) {
	err = s.store.InTx(ctx, func(ctx context.Context) error {
		more, err = s.store.Locks.Prune(ctx)
		return err
	})
	return more, err
}

// releaseAllOf also empties a deleted workspace, whose agents are all decommissioned.
func (s *Service) releaseAllOf(ctx context.Context, change *journal.Change, actor identity.Principal, agent identity.Agent) error {
	if _, err := s.store.Locks.Serialize(ctx, agent.WorkspaceID); err != nil {
		return err
	}
	held, err := s.store.Locks.List(ctx, ports.LockFilter{WorkspaceID: agent.WorkspaceID, HolderID: agent.ID})
	for i := 0; err == nil && i < len(held); i++ {
		err = s.release(ctx, change, actor, held[i])
	}
	return err
}

func (s *Service) release(ctx context.Context, change *journal.Change, actor identity.Principal, l lock.Lock) error {
	record(change, actor, audit.LockReleased, l)
	change.After(func() { s.releases.announce(l.ID) })
	return s.store.Locks.Delete(ctx, l.ID)
}

// require opens each use case.
func (s *Service) require(ctx context.Context, caller identity.Principal, anyOf identity.Scopes) (identity.Principal, error) {
	caller, err := s.authority.Require(ctx, caller, anyOf)
	if err == nil && caller.Confined() {
		err = identity.ErrConfined.Saying("This token is confined to rooms, and locks belong to the whole workspace")
	}
	return caller, err
}

// mayUse reports whether a namespace is open to the caller.
func (s *Service) mayUse(ctx context.Context, caller identity.Principal, namespace string) (bool, error) {
	owner, private := lock.Owner(namespace)
	if !private || caller.IsAdmin() {
		return true, nil
	}
	self, err := s.authority.Agent(ctx, caller, caller.AgentID)
	return self.Name == owner, err
}

func (s *Service) requireNamespace(ctx context.Context, caller identity.Principal, namespace string) error {
	open, err := s.mayUse(ctx, caller, namespace)
	if err == nil && !open {
		return identity.ErrForbidden.Saying("The namespace %s is private to the agent of that name and to admins", namespace)
	}
	return err
}

func (s *Service) named(ctx context.Context, caller identity.Principal, l lock.Lock) (Held, error) {
	holder, err := s.authority.Agent(ctx, caller, l.HolderID)
	return Held{Lock: l, HolderName: holder.Name}, err
}

func record(change *journal.Change, actor identity.Principal, action audit.Action, l lock.Lock) {
	const shownPaths = 3
	change.Audit(actor, audit.Entry{
		Action: action, WorkspaceID: l.WorkspaceID, AgentID: l.HolderID,
		Metadata: audit.Metadata{
			"lockId": l.ID, "namespace": l.Namespace, "fence": strconv.FormatInt(l.Fence, 10),
			"paths": strings.Join(l.Paths[:min(len(l.Paths), shownPaths)], " "), "pathCount": strconv.Itoa(len(l.Paths)),
		},
	})
}
