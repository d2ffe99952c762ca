// Package rooms holds the use cases of talking: rooms and their members, sending
// and reading messages, and listening to them as they come.
package rooms

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/internal/batch"
	"github.com/agenthub-go/agenthub/application/internal/cache"
	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/ports"
)

// indexInterval is long enough to index in bulk, and short enough that a message is found within a second.
const indexInterval = 400 * time.Millisecond

// Service is every use case about rooms.
type Service struct {
	store     ports.Storage
	bus       ports.Bus
	authority *access.Authority
	feed      *journal.Feed
	journal   *journal.Journal
	metrics   ports.Metrics
	logger    *slog.Logger

	rosters  *cache.Cache[*roster]
	idBySlug *cache.Cache[string]
	loads    *batch.Queue[*rosterLoad]
	sends    *batch.Queue[*send]
	heads    knownHeads
	reads    *batch.Queue[readMark]
	hub      *hub
	deleted  every.Signal

	// seating is held for reading while a new session loads its rooms and takes its
	// seats, and for writing while a change of members is applied, so that no
	// session is seated from a list which that change has made stale.
	seating sync.RWMutex
	// arrivals keeps the readers of seating few, so that a wave of reconnects cannot hold up its writer.
	arrivals chan struct{}
}

// New returns the room use cases.
func New(
	store ports.Storage, bus ports.Bus, authority *access.Authority, feed *journal.Feed, j *journal.Journal,
	metrics ports.Metrics, logger *slog.Logger,
) *Service {
	const arrivalsAtOnce = 8
	s := &Service{
		store: store, bus: bus, authority: authority, feed: feed, journal: j, metrics: metrics, logger: logger,
		hub: newHub(bus), deleted: every.NewSignal(), arrivals: make(chan struct{}, arrivalsAtOnce),
	}
	s.rosters = cache.New(s.loadRoster)
	s.idBySlug = cache.New(s.loadRoomID)
	s.loads = batch.NewQueue(s.loadRosters)
	s.sends = batch.NewQueue(s.commitSends)
	s.reads = batch.NewQueue(s.commitReadMarks)
	feed.Follow(s.follow)
	return s
}

// Run delivers other nodes' messages, indexes messages for search and purges deleted rooms, until the context ends.
func (s *Service) Run(ctx context.Context) {
	var jobs sync.WaitGroup
	for _, job := range []every.Job{
		{Name: "catch up rooms", Interval: recheckInterval, Wake: s.hub.lagging, Do: s.catchUp},
		{Name: "recheck rooms", Interval: recheckInterval, Do: s.hub.suspectAll},
		{Name: "index messages", Interval: indexInterval, Do: every.UntilDone(s.store.Search.Index)},
		{Name: "purge deleted rooms", Interval: time.Minute, Wake: s.deleted, Do: every.UntilDone(s.purge)},
	} {
		jobs.Go(func() { job.Run(ctx, s.logger) })
	}
	jobs.Wait()
}

func (s *Service) purge(ctx context.Context) (more bool, err error) {
	err = s.store.InTx(ctx, func(ctx context.Context) error {
		more, err = s.store.Messages.Purge(ctx)
		return err
	})
	return more, err
}
