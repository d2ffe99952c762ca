package messaging

import (
	"encoding/json"
	"fmt"
	"time"
	"unicode/utf8"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/file"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

const (
	maxBodyLength     = 16384
	maxMentions       = 100
	maxClientIDLength = 128
)

// Message is something said in a room. It changes only by being erased, or by losing a file that is deleted.
type Message struct {
	ID     string
	RoomID string
	// Seq counts 1, 2, 3 in each room, without gaps.
	Seq      int64
	AuthorID string
	Draft
	CreatedAt time.Time

	// The fields below, and Data, are stored through ports.MessageExtras.
	Attachments []file.File
	// LostAttachments counts the files that were attached and have been deleted.
	LostAttachments int
	// DeletedAt is set once the message is erased.
	DeletedAt time.Time
}

// Draft is the part of a message that its author chooses.
type Draft struct {
	Body string
	// Mentions are members of the room.
	Mentions []string
	// ReplyTo is a message of the room.
	ReplyTo string
	// ClientID is an idempotency key, which makes a retry safe. It is unique for an author in a room.
	ClientID string
	// Data is any JSON value.
	Data json.RawMessage
	// AttachmentIDs names the files to attach. A stored Message has them in Attachments instead.
	AttachmentIDs []string
}

// Validate checks what can be checked without knowing the room.
func (d Draft) Validate() error {
	problems := fault.Fields{}
	if len(d.Body) > maxBodyLength && utf8.RuneCountInString(d.Body) > maxBodyLength {
		problems.Check(false, "body", fmt.Sprintf("must be at most %d characters, not %d; send longer text as a file "+
			"(agenthub send --file -, the tool upload_file, or POST /api/v1/files)", maxBodyLength, utf8.RuneCountInString(d.Body)))
	}
	if d.Body != "" || !d.HasExtras() {
		problems.CheckText("body", d.Body, maxBodyLength)
	}
	if len(d.Data) > 0 {
		problems.Check(json.Valid(d.Data) && utf8.Valid(d.Data), "data", "must be JSON")
		problems.Check(len(d.Data) <= maxDataBytes, "data", "must be at most 64 KiB; send more as a file")
	}
	problems.Check(len(d.Mentions) <= maxMentions, "mentions", "must have at most 100 entries")
	problems.Check(d.ReplyTo == "" || stamp.IsID(d.ReplyTo), "replyTo", "must be a message id")
	if d.ClientID != "" {
		problems.CheckText("clientMessageId", d.ClientID, maxClientIDLength)
	}
	return problems.Err()
}

// SendKey identifies a send across its retries.
type SendKey struct {
	RoomID   string
	AuthorID string
	ClientID string
}

// Key returns the message's SendKey, which only means something if it has a ClientID.
func (m Message) Key() SendKey {
	return SendKey{RoomID: m.RoomID, AuthorID: m.AuthorID, ClientID: m.ClientID}
}
