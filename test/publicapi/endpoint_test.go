package publicapi_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// hang is the status of an endpoint that never answers.
const hang = 0

// endpoint is a webhook's receiver.
type endpoint struct {
	url      string
	received chan received
}

type received struct {
	header http.Header
	body   []byte
}

// newEndpoint answers its nth request, counting from 1, with status(n).
func newEndpoint(t *testing.T, status func(n int) int) endpoint {
	e := endpoint{received: make(chan received, 1000)}
	var requests atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		code := status(int(requests.Add(1)))
		e.received <- received{r.Header, body}
		if code == hang {
			select {
			case <-r.Context().Done():
			case <-t.Context().Done():
			}
			return
		}
		w.Header().Set("Location", "/elsewhere")
		w.WriteHeader(code)
	}))
	t.Cleanup(server.Close)
	e.url = server.URL + "/hook?key=private"
	return e
}

func always(status int) func(int) int { return func(int) int { return status } }

// inTurn answers with the statuses one after the other, and then with 200.
func inTurn(statuses ...int) func(int) int {
	return func(n int) int {
		if n > len(statuses) {
			return http.StatusOK
		}
		return statuses[n-1]
	}
}

func (e endpoint) next(t *testing.T) (request received) {
	t.Helper()
	select {
	case request = <-e.received:
	case <-time.After(hubtest.Patience):
		require.FailNow(t, "no webhook arrived")
	}
	return request
}

func (r received) id() string { return r.header.Get("Webhook-Id") }

func (r received) verified(t *testing.T, secret string) event {
	t.Helper()
	verifier, err := standardwebhooks.NewWebhook(secret)
	require.NoError(t, err)
	require.NoError(t, verifier.Verify(r.body, r.header))
	return hubtest.Decode[event](t, r.body)
}

type webhook struct {
	ID, Secret string
	Enabled    bool
}

type delivery struct {
	ID, Status string
	Attempts   []struct {
		StatusCode int
		Error      string
	}
}

func (d delivery) codes() (codes []int) {
	for _, attempt := range d.Attempts {
		codes = append(codes, attempt.StatusCode)
	}
	return codes
}

func (w tenant) subscribe(t *testing.T, to endpoint, eventTypes ...string) webhook {
	t.Helper()
	return created[webhook](w.outsider.Post(t, w.path("/webhooks"), `{"url":?,"eventTypes":?}`, to.url, append([]string{}, eventTypes...)))
}

func (w tenant) deliveries(t *testing.T, hook webhook, status string) []delivery {
	t.Helper()
	path := w.path("/webhooks/" + hook.ID + "/deliveries?limit=100")
	if status != "" {
		path += "&status=" + status
	}
	return ok[[]delivery](w.outsider.Get(t, path))
}

// settled waits until count of the webhook's deliveries have the status.
func (w tenant) settled(t *testing.T, hook webhook, status string, count int) (list []delivery) {
	t.Helper()
	hubtest.Eventually(t, "the deliveries are "+status, func() bool {
		list = w.deliveries(t, hook, status)
		return len(list) == count
	})
	return list
}
