package live

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/domain/messaging"
)

// erasureMemory outlasts any read of the store that began before the erasing.
const erasureMemory = time.Minute

// MessageDeleted says that a message was erased.
type MessageDeleted struct {
	RoomID    string
	MessageID string
	Seq       int64
	DeletedAt time.Time
}

// Truncated says that messages which the listener would have got are past their retention. The room goes on from FirstSeq.
type Truncated struct {
	RoomID   string
	FirstSeq int64
}

func (MessageDeleted) update() {}
func (Truncated) update()      {}

// erasure is a recent erasing, which a copy of the message that is on its way to listeners does not show yet.
type erasure struct{ deletedAt, noticedAt time.Time }

// applyErasure takes the subject of a ports.MessageErased.
func (s *Service) applyErasure(ctx context.Context, subject string) error {
	roomID, id, _ := strings.Cut(subject, " ")
	if s.hub.empty() {
		return nil
	}
	message, err := s.store.Messages.Get(ctx, roomID, id)
	if errors.Is(err, messaging.ErrMessageNotFound) {
		return nil
	}
	if err == nil {
		s.hub.erase(message)
	}
	return err
}

func (h *Hub) erase(m messaging.Message) {
	h.mu.Lock()
	defer h.mu.Unlock()
	s := h.streams[m.RoomID]
	if s == nil {
		return
	}
	if _, told := s.erased[m.Seq]; told { // the feed repeats notices after an error
		return
	}
	if s.erased == nil {
		s.erased = map[int64]erasure{}
	}
	maps.DeleteFunc(s.erased, func(_ int64, e erasure) bool { return time.Since(e.noticedAt) > erasureMemory })
	s.erased[m.Seq] = erasure{m.DeletedAt, time.Now()}
	s.tell(MessageDeleted{RoomID: m.RoomID, MessageID: m.ID, Seq: m.Seq, DeletedAt: m.DeletedAt},
		func(sub *subscription) bool { return sub.state != notListening })
}

// tell sends an update to the wanted subscriptions, other than long polls.
func (s *stream) tell(update Update, wanted func(*subscription) bool) {
	outgoing := broadcast{updates: []Update{update}}
	for _, sub := range s.subscriptions {
		if _, isWaiter := sub.session.listener.(*waiter); !isWaiter && wanted(sub) {
			sub.session.listener.Send(outgoing.frames(sub.session.format)...)
		}
	}
}

// isStale reports whether the message has been erased since this copy was made.
func (s *stream) isStale(m messaging.Message) bool {
	_, erased := s.erased[m.Seq]
	return erased && m.DeletedAt.IsZero()
}

// current returns the messages as they are now.
func (s *stream) current(messages []messaging.Message) []messaging.Message {
	if len(s.erased) == 0 || !slices.ContainsFunc(messages, s.isStale) {
		return messages
	}
	messages = slices.Clone(messages)
	for i, m := range messages {
		if s.isStale(m) {
			messages[i] = m.Erased(s.erased[m.Seq].deletedAt)
		}
	}
	return messages
}

// skipTo passes over messages that were removed before this node delivered them.
func (s *stream) skipTo(firstSeq int64) {
	if firstSeq > s.delivered+1 {
		s.tell(Truncated{RoomID: s.roomID, FirstSeq: firstSeq},
			func(sub *subscription) bool { return sub.state == live && sub.sentThrough+1 < firstSeq })
		s.delivered = firstSeq - 1
	}
}

// firstSeq returns where a room goes on after a seq, given the messages that the store has above it.
func (s *Service) firstSeq(ctx context.Context, roomID string, after int64, found []messaging.Message) (int64, error) {
	if len(found) > 0 {
		return found[0].Seq, nil
	}
	room, err := s.store.Rooms.Get(ctx, roomID)
	if errors.Is(err, messaging.ErrRoomNotFound) {
		err = nil
	}
	return max(room.FirstSeq(), after+1), err
}
