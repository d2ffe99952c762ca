// Package live delivers messages and presence to the sessions on this node.
package live

import (
	"log/slog"
	"sync"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/rooms/internal/roster"
	"github.com/agenthub-go/agenthub/ports"
)

// Service holds the package's use cases.
type Service struct {
	store     ports.Storage
	bus       ports.Bus
	authority *access.Authority
	feed      *journal.Feed
	rosters   *roster.Cache
	hub       *Hub
	logger    *slog.Logger

	// membersMu is held for reading while a new session loads its rooms and subscribes to them, and for
	// writing while a change of members is applied. So no session subscribes from a list that is out of date.
	membersMu sync.RWMutex
	// openSlots limits the readers of membersMu, so that many reconnects at once cannot delay its writer.
	openSlots chan struct{}
}

// New returns the use cases.
func New(
	store ports.Storage, bus ports.Bus, authority *access.Authority, feed *journal.Feed, rosters *roster.Cache, hub *Hub, logger *slog.Logger,
) *Service {
	s := &Service{store: store, bus: bus, authority: authority, feed: feed, rosters: rosters, hub: hub, logger: logger}
	const opensAtOnce = 8
	s.openSlots = make(chan struct{}, opensAtOnce)
	feed.Follow(s.follow)
	return s
}

// Jobs returns the jobs that deliver other nodes' messages.
func Jobs(s *Service) []every.Job {
	return []every.Job{
		{Name: "catch up rooms", Interval: recheckInterval, Wake: s.hub.catchUpWake, Do: s.catchUp},
		{Name: "recheck rooms", Interval: recheckInterval, Do: s.hub.requestCatchUpOfAll},
	}
}
