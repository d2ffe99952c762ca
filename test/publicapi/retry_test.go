package publicapi_test

import (
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestAnEventSourceCarriesOnByItself(t *testing.T) {
	t.Parallel()
	w := startTenant(t, hubtest.SQLite, "AGENTHUB_RATE_LIMITS=on", "AGENTHUB_RATE_LIMIT_STATIC=8")
	stream := w.path("/events/stream?eventType=KILL_SWITCH_CHANGED")
	script := hubtest.Node(t, "testdata/eventsource.mjs", "STREAM="+w.Hub.URL+stream, "TOKEN="+w.outsider.Token,
		"SWITCH="+w.Hub.URL+"/api/v1/workspaces/"+w.ID+"/agent/kill-switch", "ADMIN_TOKEN="+w.Admin.Token)
	assert.Equal(t, "false\ntrue", hubtest.Run(t, script).Succeeded())

	hubtest.Eventually(t, "the limit is used up", func() bool { return w.outsider.Get(t, stream).Status == http.StatusTooManyRequests })
	limited := w.outsider.With("Accept", "text/event-stream").Get(t, stream).Is(http.StatusOK)
	assert.Regexp(t, `^: PUBLIC_AGENT_RATE_LIMIT_EXCEEDED .*\nretry: \d+000\n\n$`, string(limited.Body))
	w.Hub.As("wrong").With("Accept", "text/event-stream").Get(t, stream).Is(http.StatusUnauthorized)
}

type timedDelivery struct {
	NextAttemptAt time.Time
	Attempts      []struct {
		At         time.Time
		DurationMs int
	}
}

func TestAWebhookWaitsAsLongAsItsEndpointAsks(t *testing.T) {
	t.Parallel()
	w := startTenant(t, hubtest.SQLite, "AGENTHUB_WEBHOOK_RETRIES=100s")
	pauses := map[webhook]time.Duration{}
	for header, pause := range map[string]time.Duration{
		"120": 2 * time.Minute, "1": 100 * time.Second, "-5": 100 * time.Second, "soon": 100 * time.Second,
		"99999999999999999999": time.Hour, "Fri, 01 Jan 2100 00:00:00 GMT": time.Hour,
	} {
		server := httptest.NewServer(http.HandlerFunc(func(response http.ResponseWriter, _ *http.Request) {
			response.Header().Set("Retry-After", header)
			response.WriteHeader(http.StatusTooManyRequests)
		}))
		t.Cleanup(server.Close)
		pauses[w.subscribe(t, endpoint{url: server.URL}, drafted)] = pause
	}
	w.command(t, "Tidy up")
	for hook, pause := range pauses {
		var sent timedDelivery
		hubtest.Eventually(t, "an attempt is logged", func() bool {
			listed := w.outsider.Get(t, w.path("/webhooks/"+hook.ID+"/deliveries")).Is(http.StatusOK)
			sent = hubtest.Decode[[]timedDelivery](t, listed.Body)[0]
			return len(sent.Attempts) == 1
		})
		attempt := sent.Attempts[0]
		assert.WithinDuration(t, attempt.At.Add(time.Duration(attempt.DurationMs)*time.Millisecond+pause), sent.NextAttemptAt, time.Second)
	}
}
