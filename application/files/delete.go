package files

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/file"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

const (
	sweepInterval = 5 * time.Second
	sweepBatch    = 100
)

// Delete removes a file from everything that it is attached to, at once, and its bytes soon after.
// Its uploader may, with messages:write, and an admin with admin:write too.
func (s *Service) Delete(ctx context.Context, caller identity.Principal, id string) error {
	caller, err := s.require(ctx, caller, identity.MessagesWrite)
	if err != nil {
		return err
	}
	f, err := s.find(ctx, caller, stamp.Canonical(id))
	if err != nil {
		return err
	}
	if !f.DeletableBy(caller) {
		if _, err := s.readable(ctx, caller, f.ID); err != nil {
			return err
		}
		return identity.ErrForbidden.Saying("Only its uploader or an admin deletes a file")
	}
	defer s.sweepWake.Ring()
	return s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		change.Audit(caller, audit.Entry{
			Action: audit.FileDeleted, WorkspaceID: f.WorkspaceID, AgentID: f.UploaderID, Metadata: audit.Metadata{"fileId": f.ID},
		})
		return s.store.Files.Delete(ctx, []string{f.ID})
	})
}

func (s *Service) emptyWorkspace(ctx context.Context, _ *journal.Change, _ identity.Principal, workspaceID string) (int, error) {
	found, err := s.store.Files.OfWorkspace(ctx, workspaceID, sweepBatch)
	if err != nil {
		return 0, err
	}
	return len(found), errors.Join(s.store.Files.Delete(ctx, file.IDs(found)), s.store.Files.SetQuota(ctx, workspaceID, nil))
}

// Run removes the bytes of files that were deleted, never attached or never finished, until the context ends.
func (s *Service) Run(ctx context.Context) {
	var jobs sync.WaitGroup
	for location := range s.contents {
		job := every.Job{
			Name: "sweep files in the " + string(location), Interval: sweepInterval,
			Do: every.UntilDone(func(ctx context.Context) (bool, error) { return s.sweep(ctx, location) }),
		}
		if location == s.uploadLocation() {
			job.Wake = s.sweepWake
		}
		jobs.Go(func() { job.Run(ctx, s.logger) })
	}
	jobs.Wait()
}

// sweep removes a record only after its bytes, so a crash in between loses track of nothing. Several nodes may run it at once.
func (s *Service) sweep(ctx context.Context, location file.Location) (more bool, err error) {
	now := stamp.Now()
	expired, err := s.store.Files.Expired(ctx, location, now, sweepBatch)
	if err != nil || len(expired) == 0 {
		return false, err
	}
	var deleted []string
	err = s.store.InTx(ctx, func(ctx context.Context) (err error) {
		deleted, err = s.store.Files.DeleteExpired(ctx, file.IDs(expired), now)
		return err
	})
	if err != nil {
		return false, err
	}
	for _, id := range deleted {
		if err := s.contents[location].Delete(ctx, id); err != nil {
			return false, err
		}
	}
	return len(expired) == sweepBatch, s.store.InTx(ctx, func(ctx context.Context) error { return s.store.Files.Purge(ctx, deleted) })
}
