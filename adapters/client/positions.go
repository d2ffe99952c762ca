package client

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	// maxResumedRooms keeps a socket's URL short enough for proxies. Further rooms catch up by reading their history.
	maxResumedRooms = 100
	historyPage     = 100
)

// position is the last seq handled in a room. It is kept after the agent leaves, so
// that no message is repeated if the agent joins again.
type position struct {
	seq    int64
	member bool
}

// resumeParameter returns the socket's resume parameter and the rooms that it names.
func (l *listener) resumeParameter() (parameter string, resumed map[string]bool) {
	if l.firstConnection && l.options.Unread {
		return "unread", nil
	}
	resumed = map[string]bool{}
	var entries []string
	for roomID, at := range l.rooms {
		if at.member && len(entries) < maxResumedRooms {
			entries = append(entries, roomID+":"+strconv.FormatInt(at.seq, 10))
			resumed[roomID] = true
		}
	}
	return strings.Join(entries, ","), resumed
}

// handleHello sets a position for every room that the new socket listens to.
func (l *listener) handleHello(ctx context.Context, ack helloAck, resumed map[string]bool) error {
	l.agentID = ack.AgentID
	listening := map[string]bool{}
	for _, roomID := range ack.Rooms {
		listening[roomID] = true
	}
	for roomID := range l.rooms {
		if !listening[roomID] {
			l.markLeft(roomID)
		}
	}
	var err error
	switch {
	case !l.firstConnection:
		for i := 0; i < len(ack.Rooms) && err == nil; i++ {
			if roomID := ack.Rooms[i]; !resumed[roomID] {
				err = l.join(ctx, roomID)
			}
		}
	case !l.options.Unread:
		err = l.startFromNow(ctx, listening)
	}
	if err != nil {
		return err
	}
	l.firstConnection, l.connectedAt = false, time.Now()
	if l.options.OnConnect != nil {
		l.options.OnConnect()
	}
	return nil
}

func (l *listener) startFromNow(ctx context.Context, listening map[string]bool) error {
	rooms, err := l.client.Rooms(ctx, "")
	for _, room := range rooms {
		if listening[room.ID] {
			l.rooms[room.ID] = &position{seq: room.LastSeq, member: true}
		}
	}
	return err
}

// join catches up on a room that the socket will not replay.
func (l *listener) join(ctx context.Context, roomID string) error {
	if at := l.rooms[roomID]; at == nil || !at.member {
		members, err := l.client.Members(ctx, roomID)
		if err != nil && !isNoAccess(err) {
			return err
		}
		own := slices.IndexFunc(members, func(member Member) bool { return member.AgentID == l.agentID })
		if own < 0 {
			return nil
		}
		l.markJoined(roomID, members[own].ReadSeq)
	}
	return l.catchUp(ctx, roomID)
}

func (l *listener) markJoined(roomID string, seq int64) {
	if earlier := l.rooms[roomID]; earlier != nil {
		seq = max(seq, earlier.seq)
	}
	l.rooms[roomID] = &position{seq: seq, member: true}
}

func (l *listener) markLeft(roomID string) {
	if at := l.rooms[roomID]; at != nil {
		at.member = false
	}
}

// handleMessage delivers a message from the socket, after any earlier ones that were missed.
func (l *listener) handleMessage(ctx context.Context, message Message) error {
	if at := l.rooms[message.RoomID]; at == nil || !at.member {
		l.markJoined(message.RoomID, message.Seq-1)
	}
	if message.Seq > l.rooms[message.RoomID].seq+1 {
		if err := l.catchUp(ctx, message.RoomID); err != nil {
			return err
		}
	}
	return l.deliver(ctx, message)
}

func (l *listener) catchUp(ctx context.Context, roomID string) error {
	for {
		page, err := l.client.History(ctx, roomID, HistoryQuery{After: &l.rooms[roomID].seq, Limit: historyPage})
		if isNoAccess(err) {
			l.markLeft(roomID)
			return nil
		}
		if len(page.Messages) > 0 { // a later FirstSeq must not skip what this page has
			page.FirstSeq = page.Messages[0].Seq
		}
		if page.FirstSeq > 0 {
			l.skipTo(roomID, page.FirstSeq)
		}
		for i := 0; i < len(page.Messages) && err == nil; i++ {
			err = l.deliver(ctx, page.Messages[i])
		}
		if err != nil || !page.HasMore {
			return err
		}
	}
}

// skipTo passes over messages that retention has removed.
func (l *listener) skipTo(roomID string, firstSeq int64) {
	if at := l.rooms[roomID]; at != nil && at.seq >= firstSeq-1 {
		return
	}
	l.markJoined(roomID, firstSeq-1)
	if l.options.OnTruncated != nil {
		l.options.OnTruncated(roomID, firstSeq)
	}
}

func (l *listener) deliver(ctx context.Context, message Message) error {
	at := l.rooms[message.RoomID]
	if ctx.Err() != nil || message.Seq <= at.seq {
		return ctx.Err()
	}
	if err := l.handle(message); err != nil {
		return handlerError{err}
	}
	at.seq = message.Seq
	return nil
}

// isNoAccess reports whether the room is gone, or the agent is no longer in it.
func isNoAccess(err error) bool {
	code := ErrorCode(err)
	return code == "ROOM_NOT_FOUND" || code == "FORBIDDEN"
}
