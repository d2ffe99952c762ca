package inbox

import (
	"cmp"
	"context"
	"slices"

	"github.com/agenthub-go/agenthub/domain/messaging"
)

// roomReader reads one room's matches, in chunks that grow.
type roomReader struct {
	unreadRoom
	// ahead holds the messages that are read and not yet taken, and after is the seq where reading goes on.
	ahead []messaging.Message
	after int64
	chunk int
}

// nextID is the id of the reader's next message, or a lower one if that is not read yet.
func (r *roomReader) nextID() string {
	if len(r.ahead) > 0 {
		return r.ahead[0].ID
	}
	return r.first.ID
}

// merge returns the count oldest matches of the rooms. A room stays in seq order even if two nodes' clocks disagree.
func (x *index) merge(ctx context.Context, rooms []unreadRoom, count int) (merged []messaging.Message, err error) {
	readers := make([]*roomReader, len(rooms))
	for i, room := range rooms {
		readers[i] = &roomReader{unreadRoom: room, after: room.first.Seq - 1, chunk: count/len(rooms) + 1}
	}
	for len(merged) < count && len(readers) > 0 {
		r := slices.MinFunc(readers, func(a, b *roomReader) int { return cmp.Compare(a.nextID(), b.nextID()) })
		if len(r.ahead) > 0 {
			merged, r.first.ID, r.ahead = append(merged, r.ahead[0]), r.ahead[0].ID, r.ahead[1:]
		} else if err := x.readAhead(ctx, r, count-len(merged)); err != nil {
			return nil, err
		}
		if len(r.ahead) == 0 && r.after >= r.LastSeq {
			readers = slices.DeleteFunc(readers, func(other *roomReader) bool { return other == r })
		}
	}
	return merged, nil
}

func (x *index) readAhead(ctx context.Context, r *roomReader, needed int) error {
	limit := min(r.chunk, needed)
	messages, err := x.source.Read(ctx, x.filter, r.RoomID, r.after, limit)
	if err != nil {
		return err
	}
	r.after, r.chunk = r.LastSeq, 8*r.chunk
	if len(messages) == limit {
		r.after = messages[limit-1].Seq
	}
	// What came after the membership was read may have come after a removal.
	r.ahead = slices.DeleteFunc(messages, func(m messaging.Message) bool { return m.Seq > r.LastSeq })
	return nil
}
