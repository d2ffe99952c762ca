// Package removal erases single messages, and removes those that are past their room's retention.
package removal

import (
	"context"
	"errors"
	"log/slog"
	"strconv"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/rooms/internal/roster"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// Service holds the package's use cases.
type Service struct {
	store     ports.Storage
	authority *access.Authority
	journal   *journal.Journal
	rosters   *roster.Cache
	logger    *slog.Logger
}

// New returns the use cases.
func New(store ports.Storage, authority *access.Authority, j *journal.Journal, rosters *roster.Cache, logger *slog.Logger) *Service {
	return &Service{store: store, authority: authority, journal: j, rosters: rosters, logger: logger}
}

// Erase removes a message's text, data and attachments, and keeps its place in the room. Files that the caller may
// delete go everywhere. Its author may erase it, with messages:write, and an admin with admin:write too. Repeating it does nothing.
func (s *Service) Erase(ctx context.Context, caller identity.Principal, roomRef, id string) error {
	caller, err := s.authority.Require(ctx, caller, identity.MessagesWrite)
	if err != nil {
		return err
	}
	room, err := s.rosters.Find(ctx, caller, roomRef)
	if err != nil {
		return err
	}
	if s.store.MessageExtras == nil {
		return fault.ErrUnsupported.Saying("Messages cannot be erased: this hub's store lacks Storage.MessageExtras")
	}
	message, err := s.store.Messages.Get(ctx, room.ID, stamp.Canonical(id))
	if err != nil && !errors.Is(err, messaging.ErrMessageNotFound) {
		return err
	}
	// An author who has left the room may still take back a secret. Other outsiders learn nothing about its messages.
	if message.AuthorID != caller.AgentID && !caller.Scopes().Has(identity.AdminWrite) {
		if _, err := s.rosters.AsReader(ctx, caller, room.ID); err != nil {
			return err
		}
		if err == nil {
			return identity.ErrForbidden.Saying("Only its author or an admin erases a message")
		}
	}
	if err != nil {
		return err
	}
	return s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		return s.erase(ctx, change, caller, room.ID, message.ID)
	})
}

func (s *Service) erase(ctx context.Context, change *journal.Change, caller identity.Principal, roomID, id string) error {
	room, err := s.store.Rooms.Lock(ctx, roomID)
	if err != nil {
		return err
	}
	message, err := s.store.Messages.Get(ctx, roomID, id)
	if err != nil || !message.DeletedAt.IsZero() {
		return err
	}
	if err := s.store.MessageExtras.Erase(ctx, message, stamp.Now()); err != nil {
		return err
	}
	change.Notify(ports.MessageErased, roomID+" "+id)
	change.Audit(caller, audit.Entry{
		Action: audit.MessageDeleted, WorkspaceID: room.WorkspaceID, AgentID: message.AuthorID,
		Metadata: audit.Metadata{"roomId": roomID, "messageId": id, "seq": strconv.FormatInt(message.Seq, 10)},
	})
	var deletable []string
	for _, f := range message.Attachments {
		if f.DeletableBy(caller) {
			deletable = append(deletable, f.ID)
			change.Audit(caller, audit.Entry{
				Action: audit.FileDeleted, WorkspaceID: room.WorkspaceID, AgentID: f.UploaderID, Metadata: audit.Metadata{"fileId": f.ID, "messageId": id},
			})
		}
	}
	if len(deletable) == 0 {
		return nil
	}
	return s.store.Files.Delete(ctx, deletable)
}
