// Package files holds the use cases of uploading, reading, attaching and deleting files.
package files

import (
	"context"
	"log/slog"
	"time"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/file"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// Settings are the limits on files. Sizes are in bytes.
type Settings struct {
	MaxSize int64
	// MaxUnattached is how much one agent may have uploaded and not yet attached.
	MaxUnattached int64
	// Quota is for a workspace that has none of its own. Zero is unlimited.
	Quota int64
	// UnattachedTTL is how long a file is kept that is never attached.
	UnattachedTTL time.Duration
}

// Stores says where the bytes of files are kept. Either may be nil. New files go to Objects if it is set.
type Stores struct {
	Database ports.FileContents
	Objects  ports.FileContents
}

// Service is every use case about files.
type Service struct {
	settings  Settings
	store     ports.Storage
	contents  map[file.Location]ports.FileContents
	authority *access.Authority
	journal   *journal.Journal
	logger    *slog.Logger

	readers   []ownerReader
	uploads   uploadSlots
	sweepWake every.Signal
}

// New returns the use cases.
func New(
	settings Settings, store ports.Storage, stores Stores, authority *access.Authority, j *journal.Journal, r *rooms.Service, logger *slog.Logger,
) *Service {
	s := &Service{
		settings: settings, store: store, contents: map[file.Location]ports.FileContents{},
		authority: authority, journal: j, logger: logger, sweepWake: every.NewSignal(),
	}
	if stores.Database != nil {
		s.contents[file.InDatabase] = stores.Database
	}
	if stores.Objects != nil {
		s.contents[file.InObjectStore] = stores.Objects
	}
	if s.Missing() != "" {
		return s
	}
	j.AddCleanup(journal.Cleanup{EmptyWorkspace: s.emptyWorkspace})
	r.SetAttachmentCheck(s.Attachable)
	s.AddReader(file.OwnerMessage, func(ctx context.Context, caller identity.Principal, roomID string) (bool, error) {
		if !caller.Scopes().Has(identity.MessagesRead) {
			return false, nil
		}
		_, err := r.ReadableRoom(ctx, caller, roomID)
		if fault.Is(err, fault.NotFound) || fault.Is(err, fault.Forbidden) {
			return false, nil
		}
		return err == nil, err
	})
	return s
}

// Missing names the storage port without which files are off, or returns "".
func (s *Service) Missing() string {
	switch {
	case s.store.Files == nil:
		return "Storage.Files"
	case len(s.contents) == 0:
		return "Storage.FileContents"
	default:
		return ""
	}
}

// MaxSize is the size of the largest file, in bytes.
func (s *Service) MaxSize() int64 { return s.settings.MaxSize }

func (s *Service) uploadLocation() file.Location {
	if s.contents[file.InObjectStore] != nil {
		return file.InObjectStore
	}
	return file.InDatabase
}

// require opens each use case.
func (s *Service) require(ctx context.Context, caller identity.Principal, anyOf identity.Scopes) (identity.Principal, error) {
	caller, err := s.authority.Require(ctx, caller, anyOf)
	if err == nil && s.Missing() != "" {
		err = fault.ErrUnsupported.Saying("Files are off: this hub's store lacks %s", s.Missing())
	}
	return caller, err
}
