// Package delegation lets an agent trade its token for a narrower one, to give to a sub-agent (RFC 8693).
package delegation

import (
	"context"
	"log/slog"
	"time"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/application/tokens"
	"github.com/agenthub-go/agenthub/ports"
)

// Service is every use case about delegation.
type Service struct {
	settings  tokens.Settings
	store     ports.Storage
	authority *access.Authority
	journal   *journal.Journal
	rooms     *rooms.Service
	signer    ports.Signer
	logger    *slog.Logger
}

// New returns the use cases. None may be called if the storage has no Delegations.
func New(
	settings tokens.Settings, store ports.Storage, authority *access.Authority, j *journal.Journal, r *rooms.Service,
	signer ports.Signer, logger *slog.Logger,
) *Service {
	return &Service{settings: settings, store: store, authority: authority, journal: j, rooms: r, signer: signer, logger: logger}
}

// Run deletes the records of expired tokens until the context ends.
func (s *Service) Run(ctx context.Context) {
	every.Job{Name: "prune delegations", Interval: time.Minute, Do: every.UntilDone(s.prune)}.Run(ctx, s.logger)
}

func (s *Service) prune(ctx context.Context) (more bool, err error) {
	const clockSkew = time.Minute
	err = s.store.InTx(ctx, func(ctx context.Context) error {
		more, err = s.store.Delegations.Prune(ctx, time.Now().Add(-clockSkew))
		return err
	})
	return more, err
}
