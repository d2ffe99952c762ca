package publicapi_test

import (
	"bufio"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestEvents(t *testing.T) {
	cases{
		"concurrent writers": aReaderSeesEveryEventOnce,
		"pages":              eventsComeInPages,
		"streams":            aStreamResumes,
		"ending streams":     aStreamEndsWithItsRight,
	}.run(t)
}

func aReaderSeesEveryEventOnce(t *testing.T, w tenant) {
	const writers = 40
	cursor := w.events(t).NextCursor
	written := make(chan map[int]int)
	go func() {
		command := call{w.outsider, post("/api/v1/public/command", `{"workspaceId":?,"intent":"Tidy up"}`, w.ID)}
		mention := call{w.Admin.Client, post(w.Room.Path("/messages"), `{"body":"Wake up","mentions":[?]}`, w.Agent.ID)}
		written <- race(t, slices.Repeat([]call{command, mention}, writers/2)...)
	}()
	const total = writers / 2 * 4 // a command and a mention make two events each
	var followed []event
	for next := cursor; len(followed) < total; {
		page := w.events(t, "cursor", next, "limit", "7", "wait", "60")
		require.NotEmpty(t, page.Events, "an event was skipped")
		followed, next = append(followed, page.Events...), page.NextCursor
	}
	assert.Equal(t, map[int]int{http.StatusCreated: writers}, <-written)
	assert.Equal(t, w.events(t, "cursor", cursor, "limit", "100").Events, followed)
}

func eventsComeInPages(t *testing.T, w tenant) {
	w.command(t, "Tidy up")
	first := w.events(t, "limit", "3")
	assert.Equal(t, []string{"AGENT_CREATED", "AGENT_CREATED", "AGENT_COMMAND_DRAFT_CREATED"}, first.types())
	assert.True(t, first.HasMore)
	rest := w.events(t, "cursor", first.NextCursor, "limit", "1")
	assert.Equal(t, []string{drafted}, rest.types())
	assert.False(t, rest.HasMore)
	assert.Equal(t, rest, w.events(t, "cursor", strings.ToUpper(first.Events[2].ID)))
	assert.Equal(t, eventPage{Events: []event{}, NextCursor: rest.NextCursor}, w.events(t, "cursor", rest.NextCursor, "wait", "0.05"))
	assert.Equal(t, rest.NextCursor, w.events(t, "eventType", "ROOM_PAUSED").NextCursor, "the cursor moves past what a filter leaves out")

	foreign := ok[eventPage](w.Hub.Admin.Get(t, "/api/v1/public/workspaces/default/events/stream?limit=1"))
	for _, unknown := range []string{"nonsense", "1", "1" + rest.NextCursor, unknownID, foreign.NextCursor, foreign.Events[0].ID} {
		w.outsider.Get(t, w.path("/events/stream?cursor="+unknown)).Invalid("cursor")
	}
	w.outsider.With("Accept", "text/event-stream").Get(t, w.path("/events/stream?cursor=nonsense")).Invalid("cursor")
	w.outsider.Get(t, w.path("/events/stream?limit=0")).Invalid("limit")
	w.outsider.Get(t, w.path("/events/stream?wait=61")).Invalid("wait")
	w.outsider.Get(t, w.path("/events/stream?eventType=room_paused")).Invalid("eventType")
}

// stream reads server-sent events.
type stream struct {
	lines  *bufio.Scanner
	lastID string
}

func (w tenant) stream(t *testing.T, client hubtest.Client, query string, lastEventID ...string) *stream {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, w.Hub.URL+w.path("/events/stream?"+query), nil)
	require.NoError(t, err)
	request.Header = http.Header{"Authorization": {"Bearer " + client.Token}, "Accept": {"text/event-stream"}, "Last-Event-Id": lastEventID}
	caller := hubtest.HTTPClient(t)
	caller.Timeout = hubtest.Patience
	response, err := caller.Do(request)
	require.NoError(t, err)
	t.Cleanup(func() { response.Body.Close() })
	require.Equal(t, "text/event-stream", response.Header.Get("Content-Type"))
	return &stream{lines: bufio.NewScanner(response.Body)}
}

func (s *stream) next(t *testing.T) event {
	t.Helper()
	for {
		require.True(t, s.lines.Scan(), "the stream ended: %v", s.lines.Err())
		switch field, value, _ := strings.Cut(s.lines.Text(), ": "); field {
		case "id":
			s.lastID = value
		case "data":
			return hubtest.Decode[event](t, []byte(value))
		}
	}
}

// ended requires a clean end, and returns what came before it.
func (s *stream) ended(t *testing.T) string {
	t.Helper()
	var rest strings.Builder
	for s.lines.Scan() {
		rest.WriteString(s.lines.Text())
	}
	require.NoError(t, s.lines.Err())
	return rest.String()
}

func aStreamResumes(t *testing.T, w tenant) {
	query := "eventType=" + drafted + "&cursor=" + w.events(t).NextCursor
	before := w.command(t, "Before\n\ndata: {}")
	live := w.stream(t, w.outsider, query)
	assert.Equal(t, before.ProposalID, live.next(t).EntityID)
	assert.Equal(t, w.command(t, "Live").ProposalID, live.next(t).EntityID)
	missed := w.command(t, "Missed")
	assert.Equal(t, missed.ProposalID, w.stream(t, w.outsider, query, live.lastID).next(t).EntityID)
}

func aStreamEndsWithItsRight(t *testing.T, w tenant) {
	token := created[struct {
		ID    string
		Token string `json:"auth_token"`
	}](w.Admin.Post(t, "/workspaces/"+w.ID+"/tokens", ""))
	revoked, stopped := w.stream(t, w.Hub.As(token.Token), ""), w.stream(t, w.outsider, "")
	admins := w.stream(t, w.Admin.Client, "eventType=KILL_SWITCH_CHANGED")

	w.Admin.Delete(t, "/workspaces/"+w.ID+"/tokens/"+token.ID)
	w.command(t, "Too late")
	assert.NotContains(t, revoked.ended(t), "Too late")
	w.Hub.As(token.Token).Get(t, w.path("/events/stream")).Fails(http.StatusUnauthorized, "PUBLIC_AGENT_TOKEN_INVALID")

	w.stopAgents(t)
	assert.Contains(t, stopped.ended(t), "AGENT_CREATED")
	assert.Equal(t, w.ID, admins.next(t).EntityID)
}

func TestACursorOutlivesItsEvents(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		w := startTenant(t, store)
		hook := w.subscribe(t, newEndpoint(t, always(http.StatusOK)), drafted)
		cursor := w.events(t, "limit", "1").NextCursor
		w.command(t, "Old")
		w.settled(t, hook, "delivered", 1)
		db, longAgo := w.Hub.DB(t), time.Now().AddDate(0, 0, -3).UnixMilli()
		for _, table := range []string{"event_log", "webhook_deliveries"} {
			_, err := db.Exec("UPDATE "+table+" SET created_at = $1", longAgo)
			require.NoError(t, err)
		}
		recent := w.command(t, "Recent")
		w.Hub.Restart(t, "AGENTHUB_EVENT_RETENTION=2d")
		hubtest.Eventually(t, "the old events are pruned", func() bool { return len(w.events(t).Events) == 2 })
		assert.Equal(t, recent.ProposalID, w.events(t, "cursor", cursor).Events[0].EntityID)
		assert.Len(t, w.deliveries(t, hook, ""), 1)
	})
}
