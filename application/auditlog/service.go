// Package auditlog holds the use cases of the audit log: reading it, sealing and
// verifying its chain, pruning it, and copying it elsewhere.
package auditlog

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// Settings configures a Service.
type Settings struct {
	Retention time.Duration
}

// Service is every use case about the audit log. Events are written through package journal.
type Service struct {
	settings  Settings
	store     ports.Storage
	authority *access.Authority
	key       audit.Key
	sink      ports.AuditSink
	logger    *slog.Logger
	// holder names this node while it forwards to the sink.
	holder      string
	earlierKeys []EarlierKey
}

// New returns the audit use cases. The sink may be nil.
func New(settings Settings, store ports.Storage, authority *access.Authority, key audit.Key, sink ports.AuditSink, logger *slog.Logger) *Service {
	return &Service{settings: settings, store: store, authority: authority, key: key, sink: sink, logger: logger, holder: stamp.NewID()}
}

// Run seals, prunes and forwards until the context ends. Any number of nodes may run it.
func (s *Service) Run(ctx context.Context) {
	jobs := []every.Job{
		{Name: "seal audit events", Interval: time.Second, Do: every.UntilDone(s.seal)},
		{Name: "prune audit events", Interval: min(s.settings.Retention, 10*time.Minute), Do: every.UntilDone(s.prune)},
	}
	if s.sink != nil {
		jobs = append(jobs, every.Job{Name: "forward audit events to AGENTHUB_AUDIT_SINK", Interval: time.Second, Do: every.UntilDone(s.forward)})
	}
	var running sync.WaitGroup
	for _, job := range jobs {
		running.Go(func() { job.Run(ctx, s.logger) })
	}
	running.Wait()
}

func (s *Service) oldestKept() time.Time { return stamp.Now().Add(-s.settings.Retention) }
