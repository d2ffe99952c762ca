package messaging

import (
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

const (
	maxBodyLength     = 16384
	maxMentions       = 100
	maxClientIDLength = 128
)

// Message is something said in a room. It never changes.
type Message struct {
	ID     string
	RoomID string
	// Seq counts 1, 2, 3 in each room, without gaps.
	Seq      int64
	AuthorID string
	Draft
	CreatedAt time.Time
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
}

// Validate checks what can be checked without knowing the room.
func (d Draft) Validate() error {
	problems := fault.Fields{}
	problems.CheckText("body", d.Body, maxBodyLength)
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
