package contract_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

type directoryEntry struct {
	ID         string
	Online     bool
	LastSeenAt time.Time
	Activity   struct{ State, Note, RoomID string }
}

func entryOf(t *testing.T, viewer hubtest.Client, agentID string) directoryEntry {
	t.Helper()
	entries := ok[[]directoryEntry](viewer.Get(t, "/api/v1/directory"))
	i := slices.IndexFunc(entries, func(entry directoryEntry) bool { return entry.ID == agentID })
	require.GreaterOrEqual(t, i, 0)
	return entries[i]
}

func setActivity(t *testing.T, agent hubtest.Actor, template string, values ...any) hubtest.Response {
	t.Helper()
	return agent.Do(t, hubtest.Request{Method: http.MethodPut, Path: "/api/v1/me/activity", Body: hubtest.JSON(template, values...)})
}

func TestAnActivityShowsToThoseWhoMayReadItsRoom(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada, bob, outsider := hub.NewAgent(t), hub.NewAgent(t), hub.NewAgent(t)
		room := hub.NewRoom(t, ada, bob)
		assert.Zero(t, entryOf(t, bob.Client, ada.ID).Activity)

		setActivity(t, ada, `{"state":"working","note":"the login bug","roomId":?}`, room.Slug).Is(http.StatusOK)
		assert.Equal(t, struct{ State, Note, RoomID string }{"working", "the login bug", room.ID}, entryOf(t, bob.Client, ada.ID).Activity)
		assert.Equal(t, struct{ State, Note, RoomID string }{State: "working"}, entryOf(t, outsider.Client, ada.ID).Activity)

		setActivity(t, outsider, `{"state":"working","roomId":?}`, room.ID).Fails(http.StatusForbidden, "FORBIDDEN")
		setActivity(t, ada, `{"state":"asleep"}`).Invalid("state")
		setActivity(t, ada, `{"state":"idle","note":?}`, strings.Repeat("x", 201)).Invalid("note")
	})
}

func TestPresenceWithoutASocketIsStoredAndLapses(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store)
		ada, db := hub.NewAgent(t), hub.DB(t)
		setActivity(t, ada, `{"state":"idle"}`).Is(http.StatusOK)
		hubtest.Eventually(t, "the request is stored", func() bool {
			var requestAt int64
			return db.QueryRow("SELECT request_at FROM agent_activity WHERE agent_id = $1", ada.ID).Scan(&requestAt) == nil
		})
		hub.Restart(t)
		seen := entryOf(t, hub.Admin, ada.ID)
		assert.Equal(t, "idle", seen.Activity.State)
		assert.False(t, seen.LastSeenAt.IsZero())

		_, err := db.Exec("UPDATE agent_activity SET request_at = request_at - 121000, expires_at = expires_at - 121000")
		require.NoError(t, err)
		assert.Equal(t, directoryEntry{ID: ada.ID, LastSeenAt: seen.LastSeenAt.Add(-121 * time.Second)}, entryOf(t, hub.Admin, ada.ID))

		await := longPoll(t, ada, "")
		waiting := entryOf(t, hub.Admin, ada.ID)
		assert.True(t, waiting.Online)
		hubtest.Eventually(t, "the long poll counts as being there", func() bool { return entryOf(t, hub.Admin, ada.ID).LastSeenAt.After(waiting.LastSeenAt) })
		hub.Stop(t)
		await().Is(http.StatusOK)
	})
}
