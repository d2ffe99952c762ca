// Package manage creates, changes, lists and deletes rooms and their members.
package manage

import (
	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/rooms/internal/roster"
	"github.com/agenthub-go/agenthub/ports"
)

// Service holds the package's use cases.
type Service struct {
	store     ports.Storage
	authority *access.Authority
	journal   *journal.Journal
	rosters   *roster.Cache
	// deleted starts the purge early.
	deleted every.Signal
}

// New returns the use cases.
func New(store ports.Storage, authority *access.Authority, j *journal.Journal, rosters *roster.Cache) *Service {
	s := &Service{store: store, authority: authority, journal: j, rosters: rosters}
	s.deleted = every.NewSignal()
	j.AddCleanup(journal.Cleanup{EmptyWorkspace: s.emptyWorkspace})
	return s
}
