// Package tokens holds the use cases of short-lived tokens: sessions, OAuth 2.0
// access tokens, and the keys that sign them.
package tokens

import (
	"context"
	"log/slog"
	"time"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/internal/batch"
	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// Settings configures a Service.
type Settings struct {
	// Issuer is the audience of an access token that names no resource.
	Issuer         string
	Algorithm      identity.Algorithm
	SessionTTL     time.Duration
	AccessTokenTTL time.Duration
	// MaxPerMonth is how many access tokens a client may get in a UTC month; 0 means any number.
	MaxPerMonth int
}

// Service issues, inspects and revokes JWTs.
type Service struct {
	settings  Settings
	store     ports.Storage
	authority *access.Authority
	journal   *journal.Journal
	signer    ports.Signer
	logger    *slog.Logger
	grants    *batch.Queue[*grant]
}

// New returns the token use cases. Call PrepareKeys before the first token.
func New(
	settings Settings, store ports.Storage, authority *access.Authority, feed *journal.Feed, j *journal.Journal,
	signer ports.Signer, logger *slog.Logger,
) *Service {
	s := &Service{settings: settings, store: store, authority: authority, journal: j, signer: signer, logger: logger}
	s.grants = batch.NewQueue(s.commitGrants)
	feed.Follow(s.followKeys)
	return s
}

// Run prunes revocations and keys that no token can need any more, until the context ends.
func (s *Service) Run(ctx context.Context) {
	every.Job{Name: "prune revocations and keys", Interval: 10 * time.Minute, Do: s.prune}.Run(ctx, s.logger)
}

func (s *Service) prune(ctx context.Context) error {
	return s.store.InTx(ctx, func(ctx context.Context) error {
		now := time.Now()
		keys, err := s.lockKeys(ctx)
		if err != nil {
			return err
		}
		for _, key := range keys {
			if !key.Current() && key.PublishedUntil.Before(now) {
				if err := s.store.SigningKeys.Delete(ctx, key.ID); err != nil {
					return err
				}
			}
		}
		return s.store.Revocations.Prune(ctx, now)
	})
}
