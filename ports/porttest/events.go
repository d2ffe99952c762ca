package porttest

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/webhook"
	"github.com/agenthub-go/agenthub/ports"
)

func newEvent(workspaceID string, kind event.Type) event.Event {
	return event.Event{
		ID: stamp.NewID(), WorkspaceID: workspaceID, Type: kind, Source: event.FromAPI, EntityType: "thing",
		EntityID: awkwardText, ActorID: "token", Payload: awkwardJSON, CreatedAt: stamp.Now(),
	}
}

func (f fixture) readEvents(t *testing.T, query ports.EventQuery) []event.Event {
	t.Helper()
	events, err := f.Events.Read(t.Context(), query)
	require.NoError(t, err)
	return events
}

func (f fixture) lastEvent(t *testing.T, workspaceID string) int64 {
	t.Helper()
	last, err := f.Events.Last(t.Context(), workspaceID)
	require.NoError(t, err)
	return last
}

func testEventLog(t *testing.T, f fixture) {
	assert.Zero(t, f.lastEvent(t, "a"))
	undone := errors.New("undone")
	require.ErrorIs(t, f.InTx(t.Context(), func(ctx context.Context) error {
		return errors.Join(f.Events.Append(ctx, []event.Event{newEvent("a", event.RoomPaused)}), undone)
	}), undone)

	e := []event.Event{newEvent("a", event.AgentCreated), newEvent("b", event.AgentCreated), newEvent("a", event.RoomPaused), newEvent("a", event.AgentCreated)}
	f.write(t, func(ctx context.Context) error { return f.Events.Append(ctx, e) })
	assert.Equal(t, []int64{1, 1, 2, 3}, []int64{e[0].Seq, e[1].Seq, e[2].Seq, e[3].Seq})
	assert.Equal(t, []event.Event{e[0], e[2]}, f.readEvents(t, ports.EventQuery{WorkspaceID: "a", Through: 3, Limit: 2}))
	assert.Equal(t, []event.Event{e[2]}, f.readEvents(t, ports.EventQuery{WorkspaceID: "a", After: 1, Through: 2, Limit: 9}))
	assert.Equal(t, []event.Event{e[0], e[3]}, f.readEvents(t, ports.EventQuery{WorkspaceID: "a", Through: 3, Types: event.Filter{event.AgentCreated}, Limit: 9}))
	stored, found, err := f.Events.Get(t.Context(), e[1].ID)
	require.NoError(t, err)
	assert.True(t, found)
	assert.Equal(t, e[1], stored)

	prune := func(before time.Time) {
		assert.False(t, written(t, f, func(ctx context.Context) (bool, error) { return f.Events.Prune(ctx, before) }))
	}
	prune(e[0].CreatedAt)
	assert.Len(t, f.readEvents(t, ports.EventQuery{WorkspaceID: "a", Through: 3, Limit: 9}), 3)
	f.write(t, func(ctx context.Context) error {
		return f.Deliveries.Add(ctx, []webhook.Delivery{webhook.NewDelivery(webhook.Webhook{ID: "w"}, e[2])})
	})
	prune(time.Now().Add(time.Hour))
	assert.Equal(t, []event.Event{e[2]}, f.readEvents(t, ports.EventQuery{WorkspaceID: "a", Through: 3, Limit: 9}), "a delivery holds its event")
	assert.EqualValues(t, 3, f.lastEvent(t, "a"))
	assert.Zero(t, f.lastEvent(t, "unused"))
	_, found, err = f.Events.Get(t.Context(), e[1].ID)
	require.NoError(t, err)
	assert.False(t, found)
}

func testEventOrder(t *testing.T, f fixture) {
	const writers = 24
	done := make(chan struct{})
	go func() {
		defer close(done)
		f.race(t, writers, func(ctx context.Context, i int) error {
			pair := []string{"a", "b"} // in both orders, which must not deadlock
			return f.Events.Append(ctx, []event.Event{newEvent(pair[i%2], event.RoomPaused), newEvent(pair[1-i%2], event.RoomPaused)})
		})
	}()
	for writing := true; writing; {
		select {
		case <-done:
			writing = false
		case <-time.After(time.Millisecond):
		}
		last := f.lastEvent(t, "a")
		assert.Len(t, f.readEvents(t, ports.EventQuery{WorkspaceID: "a", Through: last, Limit: writers}), int(last), "an event below Last is missing")
	}
	assert.EqualValues(t, writers, f.lastEvent(t, "a"))
}
