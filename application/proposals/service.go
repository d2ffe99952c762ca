// Package proposals holds the use cases of the approval gate.
package proposals

import (
	"cmp"
	"context"
	"log/slog"
	"strings"
	"sync"
	"time"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/proposal"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// Settings configures a Service.
type Settings struct {
	// TTL is the time from a proposal's making to its expiry.
	TTL time.Duration
	// MaxOpen is how many open proposals an agent or token may have; 0 means any number.
	MaxOpen int
	// Retention is how long an ended proposal is kept; 0 means for ever.
	Retention time.Duration
}

// Service is every use case about proposals.
type Service struct {
	settings  Settings
	store     ports.Storage
	authority *access.Authority
	gate      *access.PublicGate
	journal   *journal.Journal
	logger    *slog.Logger
	// owners is a pointer, since a Service was released as comparable.
	owners *[]Owner
}

// New returns the proposal use cases.
func New(
	settings Settings, store ports.Storage, authority *access.Authority, gate *access.PublicGate, j *journal.Journal, logger *slog.Logger,
) *Service {
	return &Service{settings: settings, store: store, authority: authority, gate: gate, journal: j, logger: logger, owners: new([]Owner)}
}

// Run records the expiry of overdue proposals, and deletes old ones, until the context ends.
func (s *Service) Run(ctx context.Context) {
	var jobs sync.WaitGroup
	defer jobs.Wait()
	if s.store.ProposalLimits == nil {
		s.logger.Warn("a feature is off, because the store lacks a port", "feature", "limits on proposals", "port", "ProposalLimits")
	} else if s.settings.Retention > 0 {
		jobs.Go(func() {
			every.Job{Name: "prune proposals", Interval: min(s.settings.Retention, 10*time.Minute), Do: every.UntilDone(s.prune)}.Run(ctx, s.logger)
		})
	}
	every.Job{Name: "expire proposals", Interval: time.Second, Do: every.UntilDone(s.expire)}.Run(ctx, s.logger)
}

// expire takes one proposal a transaction, under its lock, so that nodes which sweep together record each expiry once.
func (s *Service) expire(ctx context.Context) (more bool, err error) {
	const batch = 100
	now := stamp.Now()
	ids, err := s.store.Proposals.Overdue(ctx, now, batch)
	for i := 0; err == nil && i < len(ids); i++ {
		_, err = s.move(ctx, identity.Principal{Via: identity.ViaHub}, ids[i], func(p proposal.Proposal) (proposal.Proposal, error) {
			return p.At(now), nil
		})
	}
	return len(ids) == batch, err
}

// move takes one step on the proposal as it is stored and locked, so that of racing steps one wins.
func (s *Service) move(
	ctx context.Context, actor identity.Principal, id string, step func(proposal.Proposal) (proposal.Proposal, error),
) (moved proposal.Proposal, err error) {
	err = s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		tellOwner, err := s.followed(ctx, change, id)
		if err != nil {
			return err
		}
		var changed bool
		if moved, changed, err = s.moveIn(ctx, change, actor, id, step); err != nil || !changed {
			return err
		}
		return tellOwner(actor, moved)
	})
	return moved, err
}

func (s *Service) moveIn(
	ctx context.Context, change *journal.Change, actor identity.Principal, id string, step func(proposal.Proposal) (proposal.Proposal, error),
) (moved proposal.Proposal, changed bool, err error) {
	stored, err := s.store.Proposals.Lock(ctx, id)
	if err != nil {
		return moved, false, err
	}
	if moved, err = step(stored); err != nil || moved.Status == stored.Status {
		return moved, false, err
	}
	record(change, actor, audit.Action("proposal."+strings.ToLower(string(moved.Status))), moved)
	return moved, true, s.store.Proposals.Update(ctx, moved)
}

type statusPayload struct {
	ProposalID    string          `json:"proposalId"`
	Status        proposal.Status `json:"status"`
	Intent        string          `json:"intent"`
	Digest        string          `json:"digest"`
	CorrelationID string          `json:"correlationId,omitempty"`
	SessionID     string          `json:"sessionId,omitempty"`
	Reason        string          `json:"reason,omitempty"`
}

func record(change *journal.Change, actor identity.Principal, action audit.Action, p proposal.Proposal) {
	digest := p.Digest()
	change.Audit(actor, audit.Entry{
		Action: action, WorkspaceID: p.WorkspaceID, AgentID: cmp.Or(p.AppliedBy, p.PlannedBy, p.ProposingAgent()),
		Metadata: audit.Metadata{"proposalId": p.ID, "status": string(p.Status), "digest": digest},
	})
	change.Emit(actor, about(p, event.OfProposal(p.Status)), statusPayload{
		ProposalID: p.ID, Status: p.Status, Intent: p.Intent, Digest: digest,
		CorrelationID: p.CorrelationID, SessionID: p.SessionID, Reason: p.Reason,
	})
}

func about(p proposal.Proposal, kind event.Type) event.Event {
	return event.Event{WorkspaceID: p.WorkspaceID, Type: kind, EntityType: "proposal", EntityID: p.ID}
}
