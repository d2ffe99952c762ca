package inbox

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/agenthub-go/agenthub/application/rooms/internal/history"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
	"github.com/agenthub-go/agenthub/test/property"
)

// memorySource is one agent's rooms, with a plain implementation of source.
type memorySource struct {
	rooms   map[string][]messaging.Message
	readSeq map[string]int64
	// roomsRead counts the rooms that calls have looked at.
	roomsRead int
}

func newMemorySource() *memorySource {
	return &memorySource{rooms: map[string][]messaging.Message{}, readSeq: map[string]int64{}}
}

func (s *memorySource) send(roomID, authorID string) {
	s.rooms[roomID] = append(s.rooms[roomID], messaging.Message{ID: stamp.NewID(), RoomID: roomID, AuthorID: authorID, Seq: int64(len(s.rooms[roomID]) + 1)})
}

func (s *memorySource) Positions(_ context.Context, _ string, roomIDs []string) (positions []ports.ReadPosition, _ error) {
	for roomID, messages := range s.rooms {
		if last := int64(len(messages)); last > s.readSeq[roomID] && (roomIDs == nil || slices.Contains(roomIDs, roomID)) {
			positions = append(positions, ports.ReadPosition{RoomID: roomID, ReadSeq: s.readSeq[roomID], LastSeq: last})
		}
	}
	s.roomsRead += len(positions)
	return positions, nil
}

func (s *memorySource) First(_ context.Context, filter ports.InboxFilter, after map[string]int64) (map[string]ports.MessageRef, error) {
	s.roomsRead += len(after)
	first := map[string]ports.MessageRef{}
	for roomID, seq := range after {
		if found := s.matches(filter.AgentID, roomID, seq); len(found) > 0 {
			first[roomID] = ports.MessageRef{ID: found[0].ID, Seq: found[0].Seq}
		}
	}
	return first, nil
}

func (s *memorySource) Read(_ context.Context, filter ports.InboxFilter, roomID string, after int64, limit int) ([]messaging.Message, error) {
	s.roomsRead++
	found := s.matches(filter.AgentID, roomID, after)
	return found[:min(limit, len(found))], nil
}

func (s *memorySource) matches(agentID, roomID string, after int64) []messaging.Message {
	return slices.DeleteFunc(slices.Clone(s.rooms[roomID]), func(m messaging.Message) bool { return m.Seq <= after || m.AuthorID == agentID })
}

func newIndex(source source) *index {
	return &index{source: source, filter: ports.InboxFilter{AgentID: "me"}, rooms: map[string]*unreadRoom{}}
}

func readPage(t require.TestingT, x *index, passed cursor, limit int) history.Page {
	r := request{index: x, passed: passed, limit: limit}
	_, err := r.look(context.Background(), nil)
	require.NoError(t, err)
	return r.page
}

func TestAPageIsTheOldestUnreadWhateverWasReadBefore(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		source, passed := newMemorySource(), cursor{}
		x, room := newIndex(source), rapid.Map(rapid.IntRange(0, 15), strconv.Itoa)
		t.Repeat(map[string]func(*rapid.T){
			"send": func(t *rapid.T) {
				for _, roomID := range rapid.SliceOfN(room, 1, 20).Draw(t, "rooms") {
					source.send(roomID, rapid.SampledFrom([]string{"other", "other", "me"}).Draw(t, "author"))
				}
			},
			"mark read": func(t *rapid.T) {
				roomID := room.Draw(t, "room")
				source.readSeq[roomID] = rapid.Int64Range(source.readSeq[roomID], int64(len(source.rooms[roomID]))).Draw(t, "seq")
			},
			"drop the cursor": func(*rapid.T) { passed = cursor{} },
			"read": func(t *rapid.T) {
				var want []messaging.Message
				for roomID := range source.rooms {
					want = append(want, source.matches("me", roomID, max(source.readSeq[roomID], passed[roomID]))...)
				}
				slices.SortFunc(want, func(a, b messaging.Message) int { return cmp.Compare(a.ID, b.ID) })
				limit := rapid.IntRange(1, 3).Draw(t, "limit")
				page := readPage(t, x, passed, limit)
				require.Equal(t, history.PageOf(want, limit), page)
				for _, message := range page.Messages {
					passed[message.RoomID] = message.Seq
				}
			},
		})
	})
}

func TestAPageReadsAsManyRoomsOf200AsOf1000(t *testing.T) {
	roomsRead := func(rooms int) int {
		source := newMemorySource()
		for i := range 3 * rooms {
			source.send(strconv.Itoa(i%rooms), "other")
		}
		x := newIndex(source)
		readPage(t, x, cursor{}, 50)
		source.roomsRead = 0
		assert.Len(t, readPage(t, x, cursor{}, 50).Messages, 50)
		return source.roomsRead
	}
	assert.Equal(t, roomsRead(200), roomsRead(1000))
}
