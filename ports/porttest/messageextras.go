package porttest

import (
	"context"
	"encoding/json"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/file"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// appendDated adds messages to a room, with their extras. Each needs only its author, content and time.
func (f fixture) appendDated(t *testing.T, roomID string, list ...messaging.Message) []messaging.Message {
	t.Helper()
	f.write(t, func(ctx context.Context) error {
		found, err := f.Messages.LockHeads(ctx, []string{roomID})
		if err != nil {
			return err
		}
		head := found[roomID]
		var withExtras []messaging.Message
		for i := range list {
			head.LastSeq++
			list[i].ID, list[i].RoomID, list[i].Seq = stamp.NewID(), roomID, head.LastSeq
			if list[i].Data != nil || list[i].Attachments != nil {
				withExtras = append(withExtras, list[i])
			}
		}
		if err := f.Messages.Append(ctx, list, found, map[string]messaging.Head{roomID: head}); err != nil || withExtras == nil {
			return err
		}
		return f.MessageExtras.Add(ctx, withExtras)
	})
	return list
}

func (f fixture) searchAll(t *testing.T, text string) []messaging.Message {
	t.Helper()
	for more := true; more; {
		var err error
		more, err = f.Search.Index(t.Context())
		require.NoError(t, err)
	}
	found, err := f.Search.Find(t.Context(), ports.SearchQuery{Text: text, Limit: 1000})
	require.NoError(t, err)
	return found
}

// MessageExtras checks Storage.MessageExtras, with Storage.Files. open must return a new, migrated, empty database.
func MessageExtras(t *testing.T, open func(t *testing.T) ports.Storage) {
	f, ctx := fixture{open(t)}, t.Context()
	w := f.newWorkspace(t)
	ada := f.newAgent(t, w.ID, "ada")
	room, a, b := f.newRoom(t, w.ID, "general", ada), f.newFile(t, w.ID, ada.ID, 1), f.newFile(t, w.ID, ada.ID, 2)
	for _, attached := range []*file.File{&a, &b} {
		attached.State, attached.ExpiresAt = file.Attached, time.Time{}
	}
	message := func(draft messaging.Draft, files ...file.File) messaging.Message {
		return messaging.Message{AuthorID: ada.ID, Draft: draft, Attachments: files, CreatedAt: stamp.Now()}
	}
	sent := f.appendDated(t, room.ID,
		message(messaging.Draft{Body: "secret", ClientID: "key", Data: json.RawMessage(`{"n":12345678901234567890,"s":"<\u0000'?>"}`)}, b, a),
		message(messaging.Draft{Body: "plain"}),
		message(messaging.Draft{}, a))
	assertReads := func() {
		t.Helper()
		all, err := f.Messages.After(ctx, ports.MessagesAfter{RoomID: room.ID, Limit: 10})
		require.NoError(t, err)
		assert.Equal(t, sent, all)
		before, err := f.Messages.Before(ctx, room.ID, 2, 10)
		require.NoError(t, err)
		assert.Equal(t, sent[:1], before)
		byKey, err := f.Messages.Sent(ctx, []messaging.SendKey{sent[0].Key()})
		require.NoError(t, err)
		assert.Equal(t, sent[:1], byKey)
		one, err := f.Messages.Get(ctx, room.ID, sent[2].ID)
		require.NoError(t, err)
		assert.Equal(t, sent[2], one)
	}
	assertReads()
	assert.Equal(t, sent[:1], f.searchAll(t, "secret"))

	now := stamp.Now()
	f.write(t, func(ctx context.Context) error { return f.MessageExtras.Erase(ctx, sent[0], now) })
	sent[0] = sent[0].Erased(now)
	assertReads()
	assert.Empty(t, f.searchAll(t, "secret"))
	assert.Equal(t, file.Deleted, f.storedFile(t, b.ID).State)
	room, err := f.Rooms.Get(ctx, room.ID)
	require.NoError(t, err)
	assert.EqualValues(t, 1, room.Erasures)

	f.write(t, func(ctx context.Context) error { return f.Files.Delete(ctx, []string{a.ID}) })
	sent[2].Attachments, sent[2].LostAttachments = nil, 1
	assertReads()

	last := f.appendDated(t, room.ID, message(messaging.Draft{Body: "unindexed"}), message(messaging.Draft{}, f.newFile(t, w.ID, ada.ID, 4)))
	f.write(t, func(ctx context.Context) error { return f.MessageExtras.Erase(ctx, last[0], now) })
	assert.Empty(t, f.searchAll(t, "unindexed"))
	f.write(t, func(ctx context.Context) error { return f.Rooms.Delete(ctx, room.ID) })
	for more := true; more; {
		more = written(t, f, f.Messages.Purge)
	}
	f.assertUsage(t, a, file.Usage{})
}

// Retention checks Storage.Retention. open must return a new, migrated, empty database.
func Retention(t *testing.T, open func(t *testing.T) ports.Storage) {
	f, ctx, now := fixture{open(t)}, t.Context(), stamp.Now()
	w := f.newWorkspace(t)
	ada, bob := f.newAgent(t, w.ID, "ada"), f.newAgent(t, w.ID, "bob")
	room, other := f.newRoom(t, w.ID, "short", ada, bob), f.newRoom(t, w.ID, "other", ada)
	f.newRoom(t, w.ID, "empty")
	aged := func(age time.Duration) messaging.Message {
		return messaging.Message{AuthorID: ada.ID, Draft: messaging.Draft{Body: "word", Mentions: []string{bob.ID, ada.ID}}, CreatedAt: now.Add(-age)}
	}
	var list []messaging.Message
	for range 600 {
		list = append(list, aged(3*time.Hour))
	}
	// The last is old too, as when two nodes' clocks differ. Removing it would leave a gap.
	kept := f.appendDated(t, room.ID, append(list, aged(time.Minute), aged(3*time.Hour))...)[600:]
	f.appendDated(t, other.ID, aged(3*time.Hour))
	require.Len(t, f.searchAll(t, "word"), 603)
	due := func(fallback time.Duration) []string {
		roomIDs, err := f.Retention.Due(ctx, now, fallback)
		require.NoError(t, err)
		return roomIDs
	}
	assert.Empty(t, due(0))
	assert.ElementsMatch(t, []string{room.ID, other.ID}, due(time.Hour))
	f.write(t, func(ctx context.Context) error { return f.Retention.Set(ctx, room.ID, time.Hour) })
	assert.Equal(t, []string{room.ID}, due(0))
	assert.Equal(t, []string{room.ID}, due(4*time.Hour))

	for more := true; more; {
		more = written(t, f, func(ctx context.Context) (bool, error) {
			locked, err := f.Rooms.Lock(ctx, room.ID)
			if err != nil {
				return false, err
			}
			return f.Retention.Trim(ctx, locked, now.Add(-time.Hour))
		})
	}
	assert.Empty(t, due(0))
	for _, mentioning := range []string{"", bob.ID} {
		left, err := f.Messages.After(ctx, ports.MessagesAfter{RoomID: room.ID, Limit: 1000, Mentioning: mentioning})
		require.NoError(t, err)
		assert.Equal(t, kept, left)
	}
	assert.Len(t, f.searchAll(t, "word"), 3)
	memberships, err := f.Members.OfAgent(ctx, bob.ID)
	require.NoError(t, err)
	room.Retention, room.RemovedSeq, room.LastSeq = time.Hour, 600, 602
	assert.Equal(t, room, memberships[0].Room)
}
