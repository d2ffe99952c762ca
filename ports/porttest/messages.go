package porttest

import (
	"context"
	"maps"
	"math"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// appendTo numbers and stores one message in each of the rooms, as the use case does.
func (f fixture) appendTo(ctx context.Context, roomIDs []string, authorID string, draft messaging.Draft) ([]messaging.Message, error) {
	heads, err := f.Messages.LockHeads(ctx, roomIDs)
	if err != nil {
		return nil, err
	}
	return f.appendAfter(ctx, roomIDs, heads, authorID, draft)
}

// appendAfter is appendTo for a caller that believes it knows the heads.
func (f fixture) appendAfter(
	ctx context.Context, roomIDs []string, found map[string]messaging.Head, authorID string, draft messaging.Draft,
) (messages []messaging.Message, err error) {
	heads := maps.Clone(found)
	for _, roomID := range roomIDs {
		head := heads[roomID]
		seq, err := head.Next(false)
		if err != nil {
			return nil, err
		}
		heads[roomID] = head
		messages = append(messages, messaging.Message{
			ID: stamp.NewID(), RoomID: roomID, Seq: seq, AuthorID: authorID, Draft: draft, CreatedAt: stamp.Now(),
		})
	}
	return messages, f.Messages.Append(ctx, messages, found, heads)
}

func (f fixture) say(t *testing.T, room messaging.Room, authorID string, draft messaging.Draft) messaging.Message {
	t.Helper()
	return written(t, f, func(ctx context.Context) ([]messaging.Message, error) {
		return f.appendTo(ctx, []string{room.ID}, authorID, draft)
	})[0]
}

func testMessages(t *testing.T, f fixture) {
	t.Run("are read back as they were written", func(t *testing.T) { testReading(t, f) })
	t.Run("have no gap under racing batches", func(t *testing.T) { testRacingBatches(t, f) })
	t.Run("are refused if a head is not where it was found", func(t *testing.T) { testStaleHeads(t, f) })
	if f.UniqueSendKeys {
		t.Run("are refused under a key that is stored", func(t *testing.T) { testUniqueSendKeys(t, f) })
	}
	t.Run("of a deleted room are purged", func(t *testing.T) { testPurge(t, f) })
}

func testReading(t *testing.T, f fixture) {
	room, other := f.newRoom(t, workspace.DefaultID, "reading"), f.newRoom(t, workspace.DefaultID, "beside")
	asker, helper := stamp.NewID(), stamp.NewID()
	first := f.say(t, room, asker, messaging.Draft{Body: awkwardText, Mentions: []string{helper, asker}, ClientID: awkwardText})
	second := f.say(t, room, helper, messaging.Draft{Body: "answer", ReplyTo: first.ID})
	third := f.say(t, room, helper, messaging.Draft{Body: "more", Mentions: []string{asker}})
	f.say(t, other, helper, messaging.Draft{Body: "elsewhere", Mentions: []string{asker}})

	for query, want := range map[ports.MessagesAfter][]messaging.Message{
		{Limit: 9}:                                  {first, second, third},
		{Seq: 1, Limit: 1}:                          {second},
		{Limit: 9, NotBy: helper}:                   {first},
		{Limit: 9, Mentioning: asker}:               {first, third},
		{Limit: 9, Mentioning: asker, NotBy: asker}: {third},
		{Seq: 3, Limit: 9}:                          {},
	} {
		query.RoomID = room.ID
		messages, err := f.Messages.After(t.Context(), query)
		require.NoError(t, err)
		assert.Equal(t, want, messages, "%+v", query)
	}
	for seq, want := range map[int64][]messaging.Message{math.MaxInt64: {third, second}, 2: {first}} {
		messages, err := f.Messages.Before(t.Context(), room.ID, seq, 2)
		require.NoError(t, err)
		assert.Equal(t, want, messages)
	}

	found, err := f.Messages.Get(t.Context(), room.ID, second.ID)
	require.NoError(t, err)
	assert.Equal(t, second, found)
	_, err = f.Messages.Get(t.Context(), other.ID, second.ID)
	require.ErrorIs(t, err, messaging.ErrMessageNotFound)

	keys := []messaging.SendKey{{RoomID: other.ID, AuthorID: asker, ClientID: awkwardText}, {RoomID: room.ID, AuthorID: helper, ClientID: awkwardText}}
	for i := range 500 { // as many as a full batch may ask about
		keys = append(keys, messaging.SendKey{RoomID: room.ID, AuthorID: asker, ClientID: strconv.Itoa(i)})
	}
	sent, err := f.Messages.Sent(t.Context(), append(keys, first.Key()))
	require.NoError(t, err)
	assert.Equal(t, []messaging.Message{first}, sent)
}

func testUniqueSendKeys(t *testing.T, f fixture) {
	room, author, draft := f.newRoom(t, workspace.DefaultID, "keys"), stamp.NewID(), messaging.Draft{Body: "once", ClientID: "key"}
	first := f.say(t, room, author, draft)
	err := f.InTx(t.Context(), func(ctx context.Context) error {
		_, err := f.appendTo(ctx, []string{room.ID}, author, draft)
		return err
	})
	require.Error(t, err)
	assert.False(t, fault.Is(err, fault.Unavailable))
	assert.Equal(t, first.Seq+1, f.say(t, room, stamp.NewID(), draft).Seq, "another author may use the key")
}

func testRacingBatches(t *testing.T, f fixture) {
	const batches = 12
	var ids []string
	for i := range 3 {
		ids = append(ids, f.newRoom(t, workspace.DefaultID, "race-"+strconv.Itoa(i)).ID)
	}
	f.race(t, batches, func(ctx context.Context, i int) error {
		order := slices.Clone(ids)
		if i%2 == 0 {
			slices.Reverse(order)
		}
		_, err := f.appendTo(ctx, order, stamp.NewID(), messaging.Draft{Body: "text"})
		return err
	})
	for _, id := range ids {
		messages, err := f.Messages.After(t.Context(), ports.MessagesAfter{RoomID: id, Limit: 100})
		require.NoError(t, err)
		require.Len(t, messages, batches)
		assert.EqualValues(t, batches, messages[batches-1].Seq)
	}
	heads := written(t, f, func(ctx context.Context) (map[string]messaging.Head, error) {
		return f.Messages.LockHeads(ctx, []string{ids[0], ids[0], stamp.NewID()})
	})
	assert.Equal(t, map[string]messaging.Head{ids[0]: {LastSeq: batches}}, heads)
}

func testStaleHeads(t *testing.T, f fixture) {
	first, second := f.newRoom(t, workspace.DefaultID, "known").ID, f.newRoom(t, workspace.DefaultID, "guessed").ID
	try := func(roomID string, head messaging.Head) error {
		return f.InTx(t.Context(), func(ctx context.Context) error {
			found := map[string]messaging.Head{first: {}, roomID: head}
			_, err := f.appendAfter(ctx, []string{roomID, first}, found, stamp.NewID(), messaging.Draft{Body: "text"})
			return err
		})
	}
	for name, err := range map[string]error{
		"another seq":    try(second, messaging.Head{LastSeq: 7}),
		"another budget": try(second, messaging.Head{MaxAgentTurns: 7}),
		"other turns":    try(second, messaging.Head{AgentTurns: 7}),
		"no such room":   try(stamp.NewID(), messaging.Head{}),
	} {
		require.Error(t, err, name)
		require.NotErrorIs(t, err, fault.ErrUnavailable, name)
	}

	var winners atomic.Int64
	var racers sync.WaitGroup
	for range 6 {
		racers.Go(func() {
			if try(second, messaging.Head{}) == nil {
				winners.Add(1)
			}
		})
	}
	racers.Wait()
	assert.EqualValues(t, 1, winners.Load())
	for _, roomID := range []string{first, second} {
		messages, err := f.Messages.After(t.Context(), ports.MessagesAfter{RoomID: roomID, Limit: 9})
		require.NoError(t, err)
		assert.Len(t, messages, 1, "a refused batch stores nothing")
	}
}

func testPurge(t *testing.T, f fixture) {
	doomed, kept := f.newRoom(t, workspace.DefaultID, "doomed"), f.newRoom(t, workspace.DefaultID, "kept")
	draft := messaging.Draft{Body: "purged", Mentions: []string{stamp.NewID()}}
	f.say(t, doomed, stamp.NewID(), draft)
	f.index(t)
	f.say(t, doomed, stamp.NewID(), draft) // not indexed yet
	survivor := f.say(t, kept, stamp.NewID(), draft)
	f.write(t, func(ctx context.Context) error { return f.Rooms.Delete(ctx, doomed.ID) })
	for more := true; more; {
		more = written(t, f, f.Messages.Purge)
	}
	left, err := f.Messages.After(t.Context(), ports.MessagesAfter{RoomID: doomed.ID, Limit: 9})
	require.NoError(t, err)
	assert.Empty(t, left)
	f.index(t)
	found, err := f.Search.Find(t.Context(), ports.SearchQuery{Text: "purged", Limit: 9})
	require.NoError(t, err)
	assert.Equal(t, []messaging.Message{survivor}, found)
}
