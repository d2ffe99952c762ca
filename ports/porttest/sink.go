package porttest

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// SinkTarget is the place that an audit sink under test writes to.
type SinkTarget struct {
	// Open returns a new sink that writes to this place, as a restarted hub would have.
	Open func() ports.AuditSink
	// Read returns the events that are stored there, oldest first. It needs to set only ID and Metadata.
	Read func() []audit.Event
	// SetFailing makes the place refuse writes, or accept them again.
	SetFailing func(failing bool)
}

// AuditSink checks an adapter of [ports.AuditSink]. Each call of newTarget returns a new, empty target.
func AuditSink(t *testing.T, newTarget func(t *testing.T) SinkTarget) {
	t.Helper()
	events := make([]audit.Event, 300)
	for i := range events {
		events[i] = audit.Key("key").NewEvent(identity.Principal{WorkspaceID: "default"},
			audit.Entry{Action: audit.RoomCreated, Metadata: audit.Metadata{"name": awkwardText}})
		events[i].Position = int64(i + 1)
	}
	t.Run("events are stored in order when Write returns", func(t *testing.T) {
		target := newTarget(t)
		sink := target.Open()
		require.NoError(t, sink.Write(t.Context(), events[:1]))
		assertSinkHas(t, target, events[:1])
		require.NoError(t, sink.Write(t.Context(), events[1:]))
		assertSinkHas(t, target, events)
	})
	t.Run("a restarted hub may repeat events", func(t *testing.T) {
		target := newTarget(t)
		require.NoError(t, target.Open().Write(t.Context(), events[:4]))
		require.NoError(t, target.Open().Write(t.Context(), events[2:6]))
		assertSinkHas(t, target, events[:6])
	})
	t.Run("a failed write is reported and can be retried", func(t *testing.T) {
		target := newTarget(t)
		sink := target.Open()
		require.NoError(t, sink.Write(t.Context(), events[:2]))
		target.SetFailing(true)
		require.Error(t, sink.Write(t.Context(), events[2:4]))
		target.SetFailing(false)
		require.NoError(t, sink.Write(t.Context(), events[2:4]))
		assertSinkHas(t, target, events[:4])
	})
}

// assertSinkHas ignores repeated events, because a sink may keep or drop them.
func assertSinkHas(t *testing.T, target SinkTarget, want []audit.Event) {
	t.Helper()
	seen := map[string]bool{}
	stored := slices.DeleteFunc(slices.Clone(target.Read()), func(e audit.Event) bool {
		repeated := seen[e.ID]
		seen[e.ID] = true
		return repeated
	})
	require.Len(t, stored, len(want))
	for i, e := range stored {
		assert.Equal(t, want[i].ID, e.ID)
		assert.JSONEq(t, want[i].Metadata, e.Metadata)
	}
}
