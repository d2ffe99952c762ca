// Package events holds the use cases that read a workspace's event log.
package events

import (
	"context"
	"log/slog"
	"time"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/ports"
)

// Settings configures a Service.
type Settings struct {
	// Retention is how long events, and their finished deliveries, are kept.
	Retention time.Duration
}

// Service is every use case about the event log.
type Service struct {
	settings  Settings
	store     ports.Storage
	authority *access.Authority
	gate      *access.PublicGate
	journal   *journal.Journal
	logger    *slog.Logger
}

// New returns the event use cases.
func New(
	settings Settings, store ports.Storage, authority *access.Authority, gate *access.PublicGate, j *journal.Journal, logger *slog.Logger,
) *Service {
	return &Service{settings: settings, store: store, authority: authority, gate: gate, journal: j, logger: logger}
}

// Run prunes old events and deliveries until the context ends.
func (s *Service) Run(ctx context.Context) {
	interval := min(s.settings.Retention/2, 10*time.Minute)
	every.Job{Name: "prune events", Interval: interval, Do: every.UntilDone(s.prune)}.Run(ctx, s.logger)
}

func (s *Service) prune(ctx context.Context) (more bool, err error) {
	before := time.Now().Add(-s.settings.Retention)
	err = s.store.InTx(ctx, func(ctx context.Context) error {
		// Deliveries go first, since each holds its event back.
		if more, err = s.store.Deliveries.Prune(ctx, before); more || err != nil {
			return err
		}
		more, err = s.store.Events.Prune(ctx, before)
		return err
	})
	return more, err
}
