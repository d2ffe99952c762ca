// Package tasks holds the use cases of the task queue.
//
// Every change to a workspace's tasks goes through that workspace's board, which commits
// whatever requests are waiting in one transaction. That transaction first takes a lock on the
// workspace's tasks, so its rules run on a state that no other node can change meanwhile.
package tasks

import (
	"context"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/files"
	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/proposals"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	// dueInterval bounds how late a lease's end or a delay's is noticed while nobody claims.
	dueInterval = 250 * time.Millisecond
	// recheckInterval bounds how late a waiter hears of another node's change when the bus says nothing.
	recheckInterval = time.Second
	// stepSize bounds the tasks that one transaction changes by itself, so that it stays short.
	stepSize = 500
)

// hub is the actor of what nobody asked for.
var hub = identity.Principal{Via: identity.ViaHub}

// Settings configures a Service.
type Settings struct {
	// Retention is how long a task is kept after it has ended.
	Retention time.Duration
	// MaxOpenPerAgent caps the open tasks that one agent has created. Zero means no cap.
	MaxOpenPerAgent int
}

// Service is every use case about tasks.
type Service struct {
	settings  Settings
	store     ports.Storage
	bus       ports.Bus
	authority *access.Authority
	journal   *journal.Journal
	rooms     *rooms.Service
	proposals *proposals.Service
	files     *files.Service
	logger    *slog.Logger

	mu     sync.Mutex
	boards map[string]*board

	reported      every.Signal
	orphaned      every.Signal
	expiredLeases atomic.Int64
}

// New returns the task use cases. None may be called if the storage has no Tasks.
func New(
	settings Settings, store ports.Storage, bus ports.Bus, authority *access.Authority, j *journal.Journal,
	roomService *rooms.Service, proposalService *proposals.Service, fileService *files.Service, logger *slog.Logger,
) *Service {
	s := &Service{
		settings: settings, store: store, bus: bus, authority: authority, journal: j, rooms: roomService, proposals: proposalService,
		files: fileService, logger: logger, boards: map[string]*board{}, reported: every.NewSignal(), orphaned: every.NewSignal(),
	}
	if store.Tasks != nil {
		j.AddCleanup(journal.Cleanup{AgentStopped: s.releaseAllOf, RoomDeleted: s.cancelInRoom, EmptyWorkspace: s.emptyWorkspace})
		proposalService.AddOwner(proposals.Owner{Follow: s.followProposal, Withholds: s.withholdsPlan})
		fileService.AddReader(attachmentKind, s.mayReadFilesOf)
	}
	return s
}

// Run ends leases and delays, posts outcomes in rooms and deletes old tasks, until the context ends.
func (s *Service) Run(ctx context.Context) {
	var jobs sync.WaitGroup
	for _, job := range []every.Job{
		{Name: "advance due tasks", Interval: dueInterval, Do: every.UntilDone(s.advanceDue)},
		{Name: "recheck waiting claims", Interval: recheckInterval, Do: s.recheck},
		{Name: "post task outcomes", Interval: 2 * time.Second, Wake: s.reported, Do: s.postReports},
		{Name: "cancel tasks of deleted rooms", Interval: 10 * time.Minute, Wake: s.orphaned, Do: every.UntilDone(s.cancelOrphans)},
		{Name: "prune tasks", Interval: min(max(s.settings.Retention/4, time.Second), time.Minute), Do: every.UntilDone(s.prune)},
	} {
		jobs.Go(func() { job.Run(ctx, s.logger) })
	}
	jobs.Wait()
}

func (s *Service) board(workspaceID string) *board {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.boards[workspaceID] == nil {
		s.boards[workspaceID] = newBoard(s, workspaceID)
	}
	return s.boards[workspaceID]
}

func (s *Service) recheck(context.Context) error {
	s.mu.Lock()
	boards := slices.Collect(maps.Values(s.boards))
	s.mu.Unlock()
	for _, b := range boards {
		b.recheckClaims()
		b.endings.recheck()
	}
	return nil
}
