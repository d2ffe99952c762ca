package porttest

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

func testRooms(t *testing.T, f fixture) {
	home := workspace.DefaultID
	agent := f.newAgent(t, home, "member")
	room, other := f.newRoom(t, home, "general", agent), f.newRoom(t, home, "other")
	f.newRoom(t, f.newWorkspace(t).ID, "general")

	twin := room
	twin.ID = stamp.NewID()
	require.ErrorIs(t, f.InTx(t.Context(), func(ctx context.Context) error { return f.Rooms.Create(ctx, twin) }), messaging.ErrRoomExists)

	f.say(t, room, agent.ID, messaging.Draft{Body: "one"})
	room = written(t, f, func(ctx context.Context) (messaging.Room, error) {
		locked, err := f.Rooms.Lock(ctx, room.ID)
		require.NoError(t, err)
		locked.Name, locked.MaxAgentTurns, locked.AgentTurns = "Renamed", 5, 2
		return locked, f.Rooms.Update(ctx, locked)
	})
	assert.EqualValues(t, 1, room.LastSeq)
	bySlug, err := f.Rooms.BySlug(t.Context(), home, "general")
	require.NoError(t, err)
	assert.Equal(t, room, bySlug)
	listed, err := f.Rooms.List(t.Context(), home)
	require.NoError(t, err)
	assert.Equal(t, []messaging.Room{room, other}, listed)
	seqs, err := f.Rooms.LastSeqs(t.Context(), []string{room.ID, other.ID, twin.ID})
	require.NoError(t, err)
	assert.Equal(t, map[string]int64{room.ID: 1, other.ID: 0}, seqs)
	found, err := f.Rooms.Find(t.Context(), []string{room.ID, other.ID, twin.ID})
	require.NoError(t, err)
	assert.ElementsMatch(t, []messaging.Room{room, other}, found)

	f.write(t, func(ctx context.Context) error { return f.Rooms.Delete(ctx, room.ID) })
	_, err = f.Rooms.Get(t.Context(), room.ID)
	require.ErrorIs(t, err, messaging.ErrRoomNotFound)
	memberships, err := f.Members.OfAgent(t.Context(), agent.ID)
	require.NoError(t, err)
	assert.Empty(t, memberships)
	f.newRoom(t, home, "general") // the slug is free again
}

func testMembers(t *testing.T, f fixture) {
	home := workspace.DefaultID
	early, late := f.newAgent(t, home, "early"), f.newAgent(t, home, "late")
	room := f.newRoom(t, home, "general", early)
	for range 3 {
		f.say(t, room, early.ID, messaging.Draft{Body: "text"})
	}
	room.LastSeq = 3
	joined := room.Admit(late.ID)
	assert.Equal(t, 1, written(t, f, func(ctx context.Context) (int, error) {
		return f.Members.Add(ctx, []messaging.Member{room.Admit(early.ID), joined})
	}))
	memberships, err := f.Members.OfAgent(t.Context(), late.ID)
	require.NoError(t, err)
	assert.Equal(t, []ports.Membership{{Room: room, Member: joined}}, memberships)

	for _, step := range []struct{ mark, want int64 }{{2, 2}, {1, 2}, {99, 3}} {
		f.write(t, func(ctx context.Context) error { return f.Members.MarkRead(ctx, room.ID, early.ID, step.mark) })
		members, err := f.Members.OfRooms(t.Context(), room.ID)
		require.NoError(t, err)
		require.Len(t, members, 2)
		assert.Equal(t, step.want, members[0].ReadSeq, "after marking %d", step.mark)
		assert.Equal(t, joined, members[1])
	}

	second := f.newRoom(t, home, "second", late)
	ofBoth, err := f.Members.OfRooms(t.Context(), room.ID, second.ID, stamp.NewID())
	require.NoError(t, err)
	assert.Len(t, ofBoth, 3)

	remove := func(ctx context.Context) error { return f.Members.Remove(ctx, room.ID, late.ID) }
	f.write(t, remove)
	require.ErrorIs(t, f.InTx(t.Context(), remove), messaging.ErrMemberNotFound)
}
