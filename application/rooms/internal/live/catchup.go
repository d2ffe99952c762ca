package live

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	// recheckInterval bounds how late another node's message is when the bus says nothing.
	recheckInterval = 2 * time.Second
	catchUpPage     = 100
	// catchUpRound bounds the messages held in memory between reading and delivering.
	catchUpRound = 500
)

// onHint takes a hint from the bus. Seq 0 means that hints may have been lost.
func (h *Hub) onHint(roomID string, seq int64) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if s := h.streams[roomID]; s != nil && (seq == 0 || seq > s.delivered) {
		h.requestCatchUp(roomID)
	}
}

func (h *Hub) requestCatchUp(roomID string) {
	h.roomsToCatchUp[roomID] = struct{}{}
	h.catchUpWake.Ring()
}

func (h *Hub) requestCatchUpOfAll(context.Context) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	for roomID := range h.streams {
		h.requestCatchUp(roomID)
	}
	return nil
}

func (h *Hub) takeRoomsToCatchUp() []string {
	h.mu.Lock()
	defer h.mu.Unlock()
	defer clear(h.roomsToCatchUp)
	return slices.Collect(maps.Keys(h.roomsToCatchUp))
}

// behind returns how far a room has been delivered, and whether a listener here still lacks messages up to lastSeq.
func (h *Hub) behind(roomID string, lastSeq int64) (delivered int64, behind bool) {
	h.DeliverStaged(roomID) // so that this node's own newest messages are not read back
	h.mu.Lock()
	defer h.mu.Unlock()
	if s := h.streams[roomID]; s != nil {
		return s.delivered, s.delivered < lastSeq
	}
	return 0, false
}

// catchUp delivers what the database has and this node has not delivered. If it fails, the next recheck makes up for it.
func (s *Service) catchUp(ctx context.Context) error {
	lastSeqs, err := s.store.Rooms.LastSeqs(ctx, s.hub.takeRoomsToCatchUp())
	if err != nil {
		return err
	}
	var round [][]messaging.Message
	held := 0
	for roomID, lastSeq := range lastSeqs {
		delivered, behind := s.hub.behind(roomID, lastSeq)
		if !behind {
			continue
		}
		page, err := s.store.Messages.After(ctx, ports.MessagesAfter{RoomID: roomID, Seq: delivered, Limit: catchUpPage})
		if err != nil {
			return err
		}
		if len(page) > 0 {
			round, held = append(round, page), held+len(page)
		}
		if held >= catchUpRound {
			if err := s.deliverRound(ctx, round); err != nil {
				return err
			}
			round, held = nil, 0
		}
	}
	return s.deliverRound(ctx, round)
}

func (s *Service) deliverRound(ctx context.Context, pages [][]messaging.Message) error {
	if len(pages) == 0 {
		return nil
	}
	// A removal or revocation that committed before these messages must take effect before they are delivered.
	if err := s.feed.Sync(ctx); err != nil {
		return err
	}
	for _, page := range pages {
		s.hub.deliver(page)
		if len(page) == catchUpPage {
			s.hub.onHint(page[0].RoomID, 0)
		}
	}
	return nil
}
