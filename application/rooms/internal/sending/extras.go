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

// checkExtras checks a message that has data or attachments.
func (s *Service) checkExtras(ctx context.Context, pending *send) error {
	message := &pending.draft
	switch {
	case s.store.MessageExtras == nil:
		return fault.ErrUnsupported.Saying("Messages cannot have data or attachments: this hub's store lacks Storage.MessageExtras")
	case len(message.AttachmentIDs) == 0:
		return nil
	case s.checkAttachments == nil:
		return fault.ErrUnsupported.Saying("Messages cannot have attachments: files are off on this hub")
	}
	files, err := s.checkAttachments(ctx, pending.author, message.AttachmentIDs)
	if fault.Is(err, fault.Invalid) && message.ClientID != "" {
		// A retry may name files that have been deleted since the message was stored.
		earlier, lookupErr := s.store.Messages.Sent(ctx, []messaging.SendKey{message.Key()})
		if lookupErr != nil {
			return lookupErr
		}
		if len(earlier) > 0 && (!earlier[0].DeletedAt.IsZero() || earlier[0].LostAttachments > 0 && earlier[0].Body == message.Body) {
			pending.repeats = &earlier[0]
			return nil
		}
	}
	if err != nil {
		return err
	}
	message.Attachments, message.AttachmentIDs = files, nil
	return nil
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
