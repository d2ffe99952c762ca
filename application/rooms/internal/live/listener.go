package live

import (
	"context"
	"slices"

	"github.com/agenthub-go/agenthub/domain/messaging"
)

// Listener is the far end of a Session, such as a socket. Except for Drained, its
// methods are called under a lock: they must neither block nor call back.
// One that also has a method IgnoresPresence() bool, which returns true, is sent no Presence.
type Listener interface {
	// Format must not change, and must be comparable: listeners with equal formats share each encoding.
	Format() Format
	// Send queues frames in order. Other listeners hold the same slices, so they must
	// not be changed. A listener that cannot keep up must close, never skip.
	Send(frames ...[]byte)
	// Drained waits until little is queued, and so paces a replay.
	Drained(ctx context.Context) error
	// Ended says that the hub has closed the session: its credential has ended
	// (fault.Unauthenticated), or the listener should connect again.
	Ended(cause error)
}

// Format encodes updates for one wire format.
type Format interface {
	Encode(update Update) []byte
}

// Update is something that a listener is told: Hello, NewMessage, Presence, Added, Removed, MessageDeleted or Truncated.
type Update interface{ update() }

// Hello is always a session's first update.
type Hello struct {
	AgentID string
	RoomIDs []string
	// Heads holds each room's newest seq. A room that is not resumed is delivered from there on.
	Heads map[string]int64
}

// NewMessage is a message that is on disk. Each room's come in seq order, without gap or repeat.
type NewMessage struct{ messaging.Message }

// Presence says that an agent's first socket began to listen to a room, or that its last one stopped.
type Presence struct {
	RoomID  string
	AgentID string
	Online  bool
}

// Added says that the agent has become a member of a room.
type Added struct {
	RoomID string
	Slug   string
	Name   string
}

// Removed says that the agent is no longer a member of a room.
type Removed struct{ RoomID string }

func (Hello) update()      {}
func (NewMessage) update() {}
func (Presence) update()   {}
func (Added) update()      {}
func (Removed) update()    {}

// broadcast encodes each of its updates once for each format that asks. More updates may be appended.
type broadcast struct {
	updates []Update
	formats []Format
	encoded [][][]byte
}

func (b *broadcast) frames(format Format) [][]byte {
	i := slices.Index(b.formats, format)
	if i < 0 {
		i = len(b.formats)
		b.formats, b.encoded = append(b.formats, format), append(b.encoded, make([][]byte, 0, len(b.updates)))
	}
	for _, update := range b.updates[len(b.encoded[i]):] {
		b.encoded[i] = append(b.encoded[i], format.Encode(update))
	}
	return b.encoded[i]
}
