package porttest

import (
	"context"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/ports"
)

func testPresence(t *testing.T, f fixture) {
	type spots = map[ports.Spot]bool
	ada, bob := ports.Spot{RoomID: "room", AgentID: "ada"}, ports.Spot{AgentID: "bob"}
	replace := func(node string, version int64, taken spots) {
		f.write(t, func(ctx context.Context) error { return f.Presence.Replace(ctx, node, version, taken) })
	}
	amend := func(version int64, taken spots) bool {
		return written(t, f, func(ctx context.Context) (bool, error) { return f.Presence.Amend(ctx, "one", version, taken) })
	}
	since := func(node string, version int64) spots {
		taken, err := f.Presence.Since(t.Context(), node, version)
		require.NoError(t, err)
		return taken
	}
	nodesAre := func(expected ...ports.Node) {
		t.Helper()
		nodes, err := f.Presence.Nodes(t.Context())
		require.NoError(t, err)
		assert.ElementsMatch(t, expected, nodes)
	}

	assert.False(t, amend(1, spots{ada: true}), "an unknown node")
	crowd := spots{}
	for i := range 2500 {
		crowd[ports.Spot{RoomID: "room", AgentID: strconv.Itoa(i)}] = true
	}
	replace("two", 1, crowd)
	replace("one", 2, spots{ada: true, bob: true})
	assert.True(t, amend(3, spots{ada: false}))
	assert.True(t, amend(4, nil))
	assert.False(t, amend(4, spots{ada: true}), "a report that comes late")
	nodesAre(ports.Node{ID: "one", Version: 4, Base: 2}, ports.Node{ID: "two", Version: 1, Base: 1})
	assert.Equal(t, spots{ada: false, bob: true}, since("one", 0))
	assert.Equal(t, spots{ada: false}, since("one", 2))
	assert.Empty(t, since("one", 3))
	assert.Equal(t, crowd, since("two", 0))

	replace("one", 5, spots{ada: true})
	assert.Equal(t, spots{ada: true}, since("one", 0))

	f.write(t, func(ctx context.Context) error { return f.Presence.Remove(ctx, "one", 4) })
	f.write(t, func(ctx context.Context) error { return f.Presence.Remove(ctx, "two", 1) })
	nodesAre(ports.Node{ID: "one", Version: 5, Base: 5})
	assert.Empty(t, since("two", 0))
}
