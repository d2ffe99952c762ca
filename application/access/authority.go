// Package access turns any credential into a principal, and is the one place
// that decides whether a principal may act now. It answers from memory, which
// the journal's feed keeps true.
package access

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/cache"
	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/limit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// Settings configures an Authority.
type Settings struct {
	// Audiences are the values of aud that mean this hub. The first is its public URL.
	Audiences []string
	// Static holds the enabled static tokens.
	Static []identity.StaticToken
}

// Authority authenticates and authorizes.
type Authority struct {
	store   ports.Storage
	limits  ports.CredentialLimits
	feed    *journal.Feed
	journal *journal.Journal
	hasher  ports.TokenHasher
	signer  ports.Signer
	logger  *slog.Logger

	audiences []string
	static    map[string]identity.StaticToken // by hash

	agents       *cache.Cache[*identity.Agent]
	credentials  *cache.Cache[*identity.Credential]
	workspaces   *cache.Cache[workspace.Workspace]
	killSwitches *cache.Cache[workspace.KillSwitch]
	revoked      *cache.Cache[bool]
	// A delegation never changes, and a prefix or hash never moves to another credential, so these three need no notices.
	delegations *cache.Cache[*identity.Delegation]
	idByPrefix  *cache.Cache[string]
	idByHash    *cache.Cache[string]

	failures *limit.Limiter
	usage    usage
	watches  watches
	seen     seenTimes
}

// New returns an authority that follows the feed.
func New(
	settings Settings, store ports.Storage, feed *journal.Feed, j *journal.Journal,
	hasher ports.TokenHasher, signer ports.Signer, logger *slog.Logger,
) *Authority {
	a := &Authority{
		store: store, limits: limitsOf(store), feed: feed, journal: j, hasher: hasher, signer: signer, logger: logger,
		audiences: settings.Audiences, static: map[string]identity.StaticToken{},
		workspaces:   cache.New(store.Workspaces.Get),
		killSwitches: cache.New(store.KillSwitches.Get),
		revoked:      cache.New(store.Revocations.Has),
		idByPrefix:   cache.New(idOf(store.Credentials.ByPrefix)),
		idByHash:     cache.New(idOf(store.Credentials.ByHash)),
		failures:     newFailureLimiter(),
	}
	a.agents = cache.New(byPointer(a.StoredAgent))
	a.credentials = cache.New(byPointer(a.Credential))
	a.delegations = cache.New(byPointer(a.loadDelegation))
	for _, token := range settings.Static {
		a.static[token.Hash] = token
	}
	feed.Follow(a.follow)
	return a
}

// Run ends watches whose credential expires, and stores when credentials were last used, until the context ends.
func (a *Authority) Run(ctx context.Context) {
	if a.store.CredentialLimits == nil {
		a.logger.Warn("a feature is off, because the store lacks a port", "feature", "scoped client secrets", "port", "CredentialLimits")
	}
	var jobs sync.WaitGroup
	jobs.Go(func() {
		every.Job{Name: "check open connections", Interval: 500 * time.Millisecond, Do: a.checkWatches}.Run(ctx, a.logger)
	})
	every.Job{Name: "store last use", Interval: 3 * time.Second, Do: a.storeUsage}.Run(ctx, a.logger)
	jobs.Wait()
	if err := a.storeUsage(context.WithoutCancel(ctx)); err != nil {
		a.logger.Warn("the last use of some credentials was not stored", "error", err)
	}
}

func (a *Authority) follow(ctx context.Context, notices []ports.Notice) error {
	affected := false
	for _, notice := range notices {
		switch notice.Kind {
		case ports.AgentChanged:
			a.agents.Forget(notice.Subject)
		case ports.CredentialChanged:
			a.credentials.Forget(notice.Subject)
		case ports.TokenRevoked:
			a.revoked.Forget(notice.Subject)
		case ports.WorkspaceChanged:
			a.workspaces.Forget(notice.Subject)
		case ports.KillSwitchChanged:
			a.killSwitches.Forget(notice.Subject)
		case ports.EverythingChanged:
			a.agents.Clear()
			a.credentials.Clear()
			a.revoked.Clear()
			a.workspaces.Clear()
			a.killSwitches.Clear()
		default:
			continue
		}
		affected = true
	}
	if !affected {
		return nil
	}
	return a.checkWatches(ctx)
}

// byPointer caches a large value by pointer, so that reading it copies nothing. Nobody may change it.
func byPointer[V any](load func(context.Context, string) (V, error)) func(context.Context, string) (*V, error) {
	return func(ctx context.Context, key string) (*V, error) {
		value, err := load(ctx, key)
		return &value, err
	}
}

func idOf(load func(context.Context, string) (identity.Credential, error)) func(context.Context, string) (string, error) {
	return func(ctx context.Context, key string) (string, error) {
		credential, err := load(ctx, key)
		return credential.ID, err
	}
}
