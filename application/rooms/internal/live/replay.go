package live

import (
	"context"
	"slices"
	"time"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	// A replay sends this much and then waits for the reader, which bounds its memory however long the absence.
	replayBytes   = 256 << 10
	firstReplay   = 16
	largestReplay = 256
	replayRetry   = 500 * time.Millisecond
)

// startReplay is called under the hub's lock. One goroutine serves all of a session's rooms, and ends when they are live.
func (s *Session) startReplay() {
	if s.stopReplay != nil {
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	s.stopReplay = cancel
	go func() {
		defer cancel()
		s.replay(ctx)
	}()
}

func (s *Session) replay(ctx context.Context) {
	for pageSize := firstReplay; s.listener.Drained(ctx) == nil; {
		sub, after := s.nextReplaying()
		if sub == nil {
			return
		}
		sent, err := s.replayPage(ctx, sub, after, pageSize)
		if err == nil {
			pageSize = min(max(2*sent, firstReplay), largestReplay)
			continue
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(replayRetry):
		}
	}
}

// nextReplaying picks any subscription that is replaying; the map's random order keeps a long backlog from delaying the other rooms.
func (s *Session) nextReplaying() (*subscription, int64) {
	s.service.hub.mu.Lock()
	defer s.service.hub.mu.Unlock()
	for _, sub := range s.subscriptions {
		if sub.state == replaying {
			return sub, sub.sentThrough
		}
	}
	s.stopReplay = nil
	return nil, 0
}

func (s *Session) replayPage(ctx context.Context, sub *subscription, after int64, limit int) (sent int, err error) {
	// A socket may open under the kill switch, but what it missed waits until the stop is lifted.
	if _, err := s.service.authority.Require(ctx, s.caller, identity.MessagesRead); err != nil {
		return 0, err
	}
	messages, err := s.service.store.Messages.After(ctx, ports.MessagesAfter{RoomID: sub.stream.roomID, Seq: after, Limit: limit})
	if err != nil {
		return 0, err
	}
	firstSeq, err := s.service.firstSeq(ctx, sub.stream.roomID, after, messages)
	if err != nil {
		return 0, err
	}
	// Whatever removed the member, or the room, before this read has taken effect after this.
	if err := s.service.feed.Sync(ctx); err != nil {
		return 0, err
	}
	var frames [][]byte
	for size := 0; len(frames) < len(messages) && size < replayBytes; {
		frame := s.format.Encode(NewMessage{messages[len(frames)]})
		frames, size = append(frames, frame), size+len(frame)
	}
	s.service.hub.mu.Lock()
	defer s.service.hub.mu.Unlock()
	if sub.state != replaying || slices.ContainsFunc(messages, sub.stream.isStale) {
		return 0, nil
	}
	if firstSeq > after+1 {
		s.send(Truncated{RoomID: sub.stream.roomID, FirstSeq: firstSeq})
		if sub.sentThrough = firstSeq - 1; len(frames) == 0 && sub.sentThrough < sub.stream.delivered {
			return 0, nil
		}
	}
	if len(frames) == 0 {
		// The database has less than was delivered, as after a restore. Asking again would not help.
		sub.state = live
		return 0, nil
	}
	s.listener.Send(frames...)
	if sub.sentThrough = messages[len(frames)-1].Seq; sub.sentThrough >= sub.stream.delivered {
		sub.state = live
	}
	return len(frames), nil
}
