package inbox

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// index remembers where the oldest unread message is in each of an agent's rooms, so that a page reads only the
// rooms that appear on it. Nothing has to invalidate it: messages are only appended and read positions only move
// forward, so an old entry can only make a room look older than it is, and each room is read again before it is used.
type index struct {
	source source
	filter ports.InboxFilter

	mu    sync.Mutex
	rooms map[string]*unreadRoom
	// completeAt is an id made when all rooms were last read. Messages that the index lacks came after it.
	completeAt string
}

// unreadRoom is a room with messages above the agent's read position, though perhaps none that match.
type unreadRoom struct {
	ports.ReadPosition
	// The room was searched above searchedFrom. first is its first match there, or zero if there is none up to searchedTo.
	searchedFrom, searchedTo int64
	first                    ports.MessageRef
}

// start is the seq above which the room's messages are wanted.
func (r *unreadRoom) start(passed cursor) int64 { return max(r.ReadSeq, passed[r.RoomID]) }

// oldest returns, oldest first, up to count rooms that have matches past the cursor. With roomIDs it keeps to those rooms.
func (x *index) oldest(ctx context.Context, passed cursor, roomIDs []string, count int) ([]unreadRoom, error) {
	x.mu.Lock()
	defer x.mu.Unlock()
	if roomIDs == nil {
		if found, ok, err := x.oldestKnown(ctx, passed, count); ok || err != nil {
			return found, err
		}
	}
	if err := x.refresh(ctx, passed, roomIDs); err != nil {
		return nil, err
	}
	return x.sorted(roomIDs, count), nil
}

// oldestKnown answers without reading every room, if the index has a full page that is older than all it may lack.
func (x *index) oldestKnown(ctx context.Context, passed cursor, count int) (found []unreadRoom, ok bool, err error) {
	for _, room := range x.rooms {
		if room.start(passed) < room.searchedFrom { // an earlier cursor than the index was made for
			return nil, false, nil
		}
	}
	// Twice as many, since the first of them are those that the reader has just dealt with.
	candidates := x.sorted(nil, 2*count+1)
	if len(candidates) <= 2*count {
		return nil, false, nil
	}
	// No room that is left out has a match older than this.
	bound, roomIDs := min(x.completeAt, candidates[2*count].first.ID), make([]string, 2*count)
	for i := range roomIDs {
		roomIDs[i] = candidates[i].RoomID
	}
	if err := x.refresh(ctx, passed, roomIDs); err != nil {
		return nil, false, err
	}
	found = x.sorted(roomIDs, count)
	return found, len(found) == count && found[count-1].first.ID < bound, nil
}

// refresh brings the rooms up to date, or all of the agent's if roomIDs is nil. It may remove entries of the cursor that no longer matter.
func (x *index) refresh(ctx context.Context, passed cursor, roomIDs []string) error {
	began := stamp.NewID()
	positions, err := x.source.Positions(ctx, x.filter.AgentID, roomIDs)
	if err != nil {
		return err
	}
	fresh, toSearch := make(map[string]*unreadRoom, len(positions)), map[string]int64{}
	for _, position := range positions {
		room := *cmp.Or(x.rooms[position.RoomID], &unreadRoom{})
		room.ReadPosition = position
		start := room.start(passed)
		if start < room.searchedFrom || start >= max(room.first.Seq, room.searchedTo) {
			room.searchedFrom, room.searchedTo, room.first = start, start, ports.MessageRef{}
		}
		if room.first.ID == "" && room.searchedTo < room.LastSeq {
			toSearch[room.RoomID], room.searchedTo = room.searchedTo, room.LastSeq
		}
		fresh[room.RoomID] = &room
	}
	firsts, err := x.source.First(ctx, x.filter, toSearch)
	if err != nil {
		return err
	}
	for roomID, first := range firsts {
		// What came after the membership was read may have come after a removal.
		if room := fresh[roomID]; first.Seq <= room.LastSeq {
			room.first, room.searchedTo = first, first.Seq
		}
	}
	if roomIDs == nil {
		// The read position speaks for the rooms that it has overtaken, which keeps the next cursor short.
		maps.DeleteFunc(passed, func(roomID string, seq int64) bool { return fresh[roomID] == nil || fresh[roomID].ReadSeq >= seq })
		x.rooms, x.completeAt = fresh, began
		return nil
	}
	for _, roomID := range roomIDs {
		delete(x.rooms, roomID)
	}
	maps.Copy(x.rooms, fresh)
	return nil
}

// sorted returns up to count of the rooms that have a match, by its age. Ids sort by the time they were made.
func (x *index) sorted(roomIDs []string, count int) []unreadRoom {
	rooms := slices.Collect(maps.Values(x.rooms))
	if roomIDs != nil {
		rooms = rooms[:0]
		for _, roomID := range roomIDs {
			rooms = append(rooms, x.rooms[roomID])
		}
	}
	rooms = slices.DeleteFunc(rooms, func(room *unreadRoom) bool { return room == nil || room.first.ID == "" })
	slices.SortFunc(rooms, func(a, b *unreadRoom) int { return cmp.Compare(a.first.ID, b.first.ID) })
	copies := make([]unreadRoom, min(count, len(rooms)))
	for i := range copies {
		copies[i] = *rooms[i]
	}
	return copies
}
