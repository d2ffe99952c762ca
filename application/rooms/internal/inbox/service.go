// Package inbox tells an agent what it has not read, and keeps its read positions.
package inbox

import (
	"time"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/internal/batch"
	"github.com/agenthub-go/agenthub/application/internal/cache"
	"github.com/agenthub-go/agenthub/application/rooms/internal/live"
	"github.com/agenthub-go/agenthub/application/rooms/internal/roster"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	maxIndexes   = 10_000
	keepIndexFor = 10 * time.Minute
)

// Service holds the package's use cases.
type Service struct {
	store     ports.Storage
	authority *access.Authority
	rosters   *roster.Cache
	sessions  *live.Service
	reads     *batch.Queue[readMark]
	source    source
	indexes   func(ports.InboxFilter) *index
}

// New returns the use cases.
func New(store ports.Storage, authority *access.Authority, rosters *roster.Cache, sessions *live.Service) *Service {
	s := &Service{store: store, authority: authority, rosters: rosters, sessions: sessions}
	s.reads = batch.NewQueue(s.commitReadMarks)
	s.source = basicSource{store}
	if store.Inboxes != nil {
		s.source = store.Inboxes
	}
	s.indexes = cache.Expiring(maxIndexes, keepIndexFor, func(filter ports.InboxFilter) *index {
		return &index{source: s.source, filter: filter, rooms: map[string]*unreadRoom{}}
	})
	return s
}
