package ports

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/messaging"
)

// MessageErased is the NoticeKind of an erased message. Its Subject is the room's id and the message's, with a space between.
const MessageErased NoticeKind = "message_erased"

// MessageExtras stores what Messages does not: data, attachments and erasing. Every port of
// the same Storage that returns messages then includes them, and Messages.Purge detaches their files.
type MessageExtras interface {
	// Add stores the Data of messages that this transaction has appended, and attaches their Attachments
	// as Files.Attach does, each message being an owner of the kind file.OwnerMessage.
	Add(ctx context.Context, messages []messaging.Message) error
	// Erase leaves a message of a locked room as messaging.Message.Erased does, detaches its files as
	// Files.Detach does, removes it from the search index, and adds one to the room's Erasures.
	Erase(ctx context.Context, message messaging.Message, at time.Time) error
}

// Retention removes old messages. Every port of the same Storage that returns rooms includes their Retention and RemovedSeq.
type Retention interface {
	// Set stores a room's Retention.
	Set(ctx context.Context, roomID string, retention time.Duration) error
	// Due returns the ids of the rooms whose first message is older than their Retention.
	// The fallback is for rooms without one, and zero keeps their messages.
	Due(ctx context.Context, now time.Time, fallback time.Duration) ([]string, error)
	// Trim removes a batch of messages from the start of a locked room, up to the first that was not created before the time,
	// with their search entries and attachments. It raises the room's RemovedSeq, and reports whether more may be left.
	Trim(ctx context.Context, room messaging.Room, before time.Time) (more bool, err error)
}
