package porttest

import (
	"context"
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// Inboxes checks Storage.Inboxes. open must return a new, migrated, empty database each time.
func Inboxes(t *testing.T, open func(t *testing.T) ports.Storage) {
	t.Run("unread messages", func(t *testing.T) { testUnread(t, fixture{open(t)}) })
	t.Run("cursors", func(t *testing.T) { testSavedCursors(t, fixture{open(t)}) })
}

func testUnread(t *testing.T, f fixture) {
	ada, bob := f.newAgent(t, workspace.DefaultID, "ada"), f.newAgent(t, workspace.DefaultID, "bob")
	busy, read := f.newRoom(t, workspace.DefaultID, "busy", ada, bob), f.newRoom(t, workspace.DefaultID, "read", ada, bob)
	own, foreign := f.newRoom(t, workspace.DefaultID, "own", ada), f.newRoom(t, workspace.DefaultID, "foreign", bob)
	send := func(room messaging.Room, author identity.Agent, mentions ...string) messaging.Message {
		return written(t, f, func(ctx context.Context) ([]messaging.Message, error) {
			return f.appendTo(ctx, []string{room.ID}, author.ID, messaging.Draft{Body: awkwardText, Mentions: mentions})
		})[0]
	}
	send(busy, ada, ada.ID)
	plain, addressed, mentioning := send(busy, bob), send(busy, bob), send(busy, bob, ada.ID)
	send(read, bob)
	send(own, ada)
	send(foreign, bob)
	f.write(t, func(ctx context.Context) error {
		return errors.Join(f.Members.MarkRead(ctx, read.ID, ada.ID, 1), f.Inboxes.Address(ctx, nil), f.Inboxes.Address(ctx, []ports.Addressee{
			{RoomID: busy.ID, AgentID: ada.ID, Seq: addressed.Seq}, {RoomID: busy.ID, AgentID: bob.ID, Seq: plain.Seq},
		}))
	})

	positions, err := f.Inboxes.Positions(t.Context(), ada.ID, nil)
	require.NoError(t, err)
	assert.ElementsMatch(t, []ports.ReadPosition{{RoomID: busy.ID, LastSeq: 4}, {RoomID: own.ID, LastSeq: 1}}, positions)
	positions, err = f.Inboxes.Positions(t.Context(), ada.ID, []string{own.ID, read.ID, foreign.ID})
	require.NoError(t, err)
	assert.Equal(t, []ports.ReadPosition{{RoomID: own.ID, LastSeq: 1}}, positions)

	for filter, want := range map[ports.InboxFilter][]messaging.Message{
		{AgentID: ada.ID}:                   {plain, addressed},
		{AgentID: ada.ID, Mentioning: true}: {mentioning},
		{AgentID: ada.ID, Addressed: true}:  {addressed},
	} {
		messages, err := f.Inboxes.Read(t.Context(), filter, busy.ID, 0, 2)
		require.NoError(t, err)
		assert.Equal(t, want, messages, filter)
		first, err := f.Inboxes.First(t.Context(), filter, map[string]int64{busy.ID: 0, own.ID: 0, read.ID: 1})
		require.NoError(t, err)
		assert.Equal(t, map[string]ports.MessageRef{busy.ID: {ID: want[0].ID, Seq: want[0].Seq}}, first, filter)
		first, err = f.Inboxes.First(t.Context(), filter, map[string]int64{busy.ID: mentioning.Seq})
		require.NoError(t, err)
		assert.Empty(t, first, filter)
	}
}

func testSavedCursors(t *testing.T, f fixture) {
	ada, bob := f.newAgent(t, workspace.DefaultID, "ada"), f.newAgent(t, workspace.DefaultID, "bob")
	save := func(agent identity.Agent, cursor string) string {
		id := stamp.NewID()
		f.write(t, func(ctx context.Context) error { return f.Inboxes.SaveCursor(ctx, agent.ID, id, cursor, 2) })
		return id
	}
	load := func(agent identity.Agent, id string) string {
		cursor, err := f.Inboxes.LoadCursor(t.Context(), agent.ID, id)
		require.NoError(t, err)
		return cursor
	}
	his, first, second, third := save(bob, "his"), save(ada, "first"), save(ada, "second"), save(ada, "third")
	assert.Equal(t, []string{"his", "", "second", "third", ""}, []string{load(bob, his), load(ada, first), load(ada, second), load(ada, third), load(bob, third)})
}
