// Package inbox tells an agent what it has not read, and keeps its read positions.
package inbox

import (
	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/internal/batch"
	"github.com/agenthub-go/agenthub/application/rooms/internal/live"
	"github.com/agenthub-go/agenthub/application/rooms/internal/roster"
	"github.com/agenthub-go/agenthub/ports"
)

// Service holds the package's use cases.
type Service struct {
	store     ports.Storage
	authority *access.Authority
	rosters   *roster.Cache
	sessions  *live.Service
	reads     *batch.Queue[readMark]
}

// New returns the use cases.
func New(store ports.Storage, authority *access.Authority, rosters *roster.Cache, sessions *live.Service) *Service {
	s := &Service{store: store, authority: authority, rosters: rosters, sessions: sessions}
	s.reads = batch.NewQueue(s.commitReadMarks)
	return s
}
