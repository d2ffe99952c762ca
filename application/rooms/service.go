// Package rooms holds the use cases of talking. Service joins eight parts, each a package under internal:
// manage (rooms and members), sending, live (delivery), directory, inbox, history, search and removal.
package rooms

import (
	"context"
	"log/slog"
	"slices"
	"sync"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/rooms/internal/directory"
	"github.com/agenthub-go/agenthub/application/rooms/internal/history"
	"github.com/agenthub-go/agenthub/application/rooms/internal/inbox"
	"github.com/agenthub-go/agenthub/application/rooms/internal/live"
	"github.com/agenthub-go/agenthub/application/rooms/internal/manage"
	"github.com/agenthub-go/agenthub/application/rooms/internal/removal"
	"github.com/agenthub-go/agenthub/application/rooms/internal/roster"
	"github.com/agenthub-go/agenthub/application/rooms/internal/search"
	"github.com/agenthub-go/agenthub/application/rooms/internal/sending"
	"github.com/agenthub-go/agenthub/ports"
)

// Embedding under these names exports the parts' methods, and not the parts.
type (
	manageService    = manage.Service
	sendingService   = sending.Service
	liveService      = live.Service
	directoryService = directory.Service
	inboxService     = inbox.Service
	historyService   = history.Service
	searchService    = search.Service
	removalService   = removal.Service
)

// Service is every use case about rooms.
type Service struct {
	*manageService
	*sendingService
	*liveService
	*directoryService
	*inboxService
	*historyService
	*searchService
	*removalService

	store     ports.Storage
	authority *access.Authority
	rosters   *roster.Cache
	logger    *slog.Logger
}

// New returns the room use cases.
func New(
	store ports.Storage, bus ports.Bus, authority *access.Authority, feed *journal.Feed, j *journal.Journal,
	metrics ports.Metrics, logger *slog.Logger,
) *Service {
	rosters, hub := roster.New(store, feed), live.NewHub(bus)
	sessions := live.New(store, bus, authority, feed, rosters, hub, logger)
	return &Service{
		manageService:    manage.New(store, authority, j, rosters),
		sendingService:   sending.New(store, bus, authority, j, rosters, hub, metrics),
		liveService:      sessions,
		directoryService: directory.New(store, authority, rosters, hub),
		inboxService:     inbox.New(store, authority, rosters, sessions),
		historyService:   history.New(store, authority, rosters),
		searchService:    search.New(store, authority, rosters),
		removalService:   removal.New(store, authority, j, rosters, logger),

		store: store, authority: authority, rosters: rosters, logger: logger,
	}
}

// Run delivers other nodes' messages, stores when agents were seen, indexes messages for search
// and purges deleted rooms, until the context ends.
func (s *Service) Run(ctx context.Context) {
	var jobs sync.WaitGroup
	for _, job := range slices.Concat(
		live.Jobs(s.liveService), directory.Jobs(s.directoryService), search.Jobs(s.searchService), manage.Jobs(s.manageService),
	) {
		jobs.Go(func() { job.Run(ctx, s.logger) })
	}
	jobs.Wait()
}
