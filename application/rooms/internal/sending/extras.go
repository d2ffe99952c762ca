package sending

import (
	"context"
	"errors"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/file"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// AttachmentCheck returns the files with the ids, if the caller may attach them.
type AttachmentCheck func(ctx context.Context, caller identity.Principal, ids []string) ([]file.File, error)

// SetAttachmentCheck lets messages have attachments. Call it while wiring.
func (s *Service) SetAttachmentCheck(check AttachmentCheck) { s.checkAttachments = check }

// sendWithExtras commits a message that has data or attachments.
func (s *Service) sendWithExtras(ctx context.Context, pending *send) (Sent, error) {
	message := &pending.draft
	switch {
	case s.store.MessageExtras == nil:
		return Sent{}, fault.ErrUnsupported.Saying("Messages cannot have data or attachments: this hub's store lacks Storage.MessageExtras")
	case len(message.AttachmentIDs) == 0:
		return s.commit(pending)
	case s.checkAttachments == nil:
		return Sent{}, fault.ErrUnsupported.Saying("Messages cannot have attachments: files are off on this hub")
	}
	files, err := s.checkAttachments(ctx, pending.author, message.AttachmentIDs)
	if fault.Is(err, fault.Invalid) && message.ClientID != "" {
		// A retry may name files that have been deleted since the message was stored.
		earlier, lookupErr := s.store.Messages.Sent(ctx, []messaging.SendKey{message.Key()})
		if lookupErr != nil {
			return Sent{}, lookupErr
		}
		if len(earlier) > 0 && (!earlier[0].DeletedAt.IsZero() || earlier[0].LostAttachments > 0 && earlier[0].Body == message.Body) {
			return Sent{Message: earlier[0], Repeat: true}, nil
		}
	}
	if err != nil {
		return Sent{}, err
	}
	message.Attachments, message.AttachmentIDs = files, nil
	return s.commit(pending)
}

func (s *Service) storeExtras(ctx context.Context, messages []messaging.Message) error {
	if len(messages) == 0 {
		return nil
	}
	err := s.store.MessageExtras.Add(ctx, messages)
	if errors.Is(err, file.ErrNotFound) {
		return file.ErrDeletedMeanwhile
	}
	return err
}
