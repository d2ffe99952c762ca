// Package sending checks, numbers and stores messages, and then passes them on for delivery.
package sending

import (
	"time"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/internal/batch"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/rooms/internal/live"
	"github.com/agenthub-go/agenthub/application/rooms/internal/roster"
	"github.com/agenthub-go/agenthub/ports"
)

// Service holds the package's use cases.
type Service struct {
	store     ports.Storage
	bus       ports.Bus
	authority *access.Authority
	journal   *journal.Journal
	rosters   *roster.Cache
	hub       *live.Hub
	metrics   ports.Metrics

	sends *batch.Queue[*send]
	heads knownHeads
	// lastRetry is when a commit last found a message to be stored already. Only the running commit uses it.
	lastRetry time.Time
	// checkAttachments is nil while files are off.
	checkAttachments AttachmentCheck
}

// New returns the use cases.
func New(
	store ports.Storage, bus ports.Bus, authority *access.Authority, j *journal.Journal, rosters *roster.Cache, hub *live.Hub, metrics ports.Metrics,
) *Service {
	s := &Service{store: store, bus: bus, authority: authority, journal: j, rosters: rosters, hub: hub, metrics: metrics}
	s.sends = batch.NewQueue(s.commitSends)
	return s
}
